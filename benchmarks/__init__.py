"""The project's checks on itself, `make soundness` and `make bench`. They are not installed with it."""
