"""Planning again from existing routes, with pins and a charge for each stop moved."""
