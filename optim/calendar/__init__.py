"""Chooses the days of each stop's visits together with the routes of every day."""
