"""The parts of the page of a stress test."""
