"""Turns public routing benchmarks into ordinary scenarios."""
