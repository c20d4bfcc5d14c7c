"""The haul as kernels. Each file mirrors the one of the same name in `twin.haul`."""
