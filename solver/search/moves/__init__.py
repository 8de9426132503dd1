"""The moves of phase 2. Each makes a trial and returns its change in cost, or FAILED."""
