"""A Problem as arrays."""
