"""The moves of both phases. Each makes a trial and returns its energy, or FAILED."""
