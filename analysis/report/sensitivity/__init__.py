"""The pieces of the sensitivity report."""
