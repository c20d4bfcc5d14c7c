"""Readers that turn users' files into the model, or into a list of faults."""
