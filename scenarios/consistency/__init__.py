"""Checks a scenario whose values are each valid: do its tables and its stops fit together?"""
