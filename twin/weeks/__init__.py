"""Weeks on end: bins fill, overflow and keep what was missed, under some policy of collection."""
