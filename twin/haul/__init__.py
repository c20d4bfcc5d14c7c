"""The haul as SimPy processes, driven by what the crews really tip."""
