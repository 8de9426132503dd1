"""The index list, trials on it, and all that touches Numba's insides."""
