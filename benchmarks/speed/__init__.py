"""The speed benchmark, `make bench`: the time to a proven gap, side by side with other solvers."""
