"""Ruin and recreate under simulated annealing, compiled. docs/search.md describes the method."""
