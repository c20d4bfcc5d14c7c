"""The other solvers. Each module's `solve(problem, seconds, seed, cores)` returns tours."""


class InexpressibleError(Exception):
    """The peer has no way to state this problem; the message says which rule."""
