"""Random days, and the engines that play a plan through them."""
