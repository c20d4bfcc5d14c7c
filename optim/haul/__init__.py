"""Plans the haul with OR-Tools."""
