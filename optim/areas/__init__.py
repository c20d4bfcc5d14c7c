"""Service areas: which depot serves which stop, over a calendar."""
