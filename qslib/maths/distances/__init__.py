"""Distances from the master sequence within long genes: Eqs. 9 to 11 and 22 to 36."""
