"""Travel on the streets of an OpenStreetMap file, with a network for each type of vehicle."""
