"""The hybrid as an algorithm portfolio: which of its methods run when, and for how long."""
