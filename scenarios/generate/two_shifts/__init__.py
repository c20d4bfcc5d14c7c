"""The test problems of Rabbani et al. (2016). docs/studies.md tells how its tables are read."""
