"""Writes scenarios that a planner can read and edit."""
