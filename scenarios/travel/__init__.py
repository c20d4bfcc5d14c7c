"""Distances and driving times between a scenario's places."""
