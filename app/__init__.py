"""A digital twin of municipal waste collection."""
