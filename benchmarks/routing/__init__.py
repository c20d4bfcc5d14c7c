"""Runs the search beside other open solvers on public routing sets. See docs/solvers.md."""
