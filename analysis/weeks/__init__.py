"""A calendar over weeks, and what fill sensors would be worth beside it."""
