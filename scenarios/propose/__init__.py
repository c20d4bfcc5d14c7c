"""Proposes a scenario from a street map, a list of containers, or nothing at all."""
