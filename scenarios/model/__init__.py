"""The frozen scenario that the checker, the search, the twin and the reports share."""
