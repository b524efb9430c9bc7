"""The functions on sequences of items in order, and their results."""
