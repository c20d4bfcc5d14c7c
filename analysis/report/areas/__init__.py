"""The parts of the page of `areas`."""
