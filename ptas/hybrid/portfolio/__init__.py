"""The hybrid as an algorithm portfolio: which of its methods runs when and for how long."""
