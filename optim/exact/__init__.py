"""The exact method: list every route worth driving, then choose among them in OR-Tools."""
