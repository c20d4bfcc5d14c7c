"""Collection led by fill sensors: each morning's bins and routes are chosen together."""
