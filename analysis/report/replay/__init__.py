"""The page of one replayed day, and the account of why it left the plan."""
