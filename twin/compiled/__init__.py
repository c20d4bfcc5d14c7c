"""The compiled engine: the rules of the SimPy model as kernels, for studies of many days."""
