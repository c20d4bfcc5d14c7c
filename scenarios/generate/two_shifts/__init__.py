"""The test problems of Rabbani et al. (2016). docs/genetic.md tells how its tables are read."""
