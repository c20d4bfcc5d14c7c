"""The routing search."""
