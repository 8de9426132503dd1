"""Asking teachers when they can teach."""
