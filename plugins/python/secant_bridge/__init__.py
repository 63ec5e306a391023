"""Runs a problem or a solver in the user's own interpreter, for the Python plugins."""
