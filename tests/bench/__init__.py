"""Measurements on real trees. `make bench` runs them; docs/performance.md gives the method."""
