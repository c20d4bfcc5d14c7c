"""What drives a result: factors, the experiment that varies them, and four ways to read it."""
