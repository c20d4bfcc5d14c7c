"""The hybrid genetic algorithm of Rabbani et al. (2016), as a baseline: see docs/genetic.md."""
