"""Stress tests: plans replayed on the same many random days. docs/stress.md describes them."""

from wastetwin.analysis.stress.summary import RouteRisk, StressSummary, stress_plans

__all__ = ["RouteRisk", "StressSummary", "stress_plans"]
