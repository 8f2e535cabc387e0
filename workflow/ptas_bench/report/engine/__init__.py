"""The engine: tables and plots of any values of the runs, by any of their columns."""
