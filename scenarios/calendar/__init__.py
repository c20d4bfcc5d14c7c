"""A calendar is a row of one-day scenarios. This says what falls due on which of them."""
