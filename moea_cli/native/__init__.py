"""What Numba code is built from: decorators, function pointers, random numbers, vector arithmetic."""
