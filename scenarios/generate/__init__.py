"""Generators of synthetic scenarios."""
