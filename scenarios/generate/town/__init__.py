"""An invented town with its own street map. It is laid out in metres from its centre."""
