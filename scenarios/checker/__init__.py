"""Prices a plan on mean values and lists what it violates, apart from the search."""
