"""The small and large numbers that several solvers share.

The paper works with exact numbers, so none of these is in it. A *tie* is two nodes with the
same κ_eff. A float holds about 16 digits, and sizes from 2.2e-308 to 1.8e308.
"""

# Two ln κ_eff this close count as a tie. A choice: it is some 4,500 rounding errors of
# 2.2e-16. Where ln κ_eff is more than 1 below the largest ln κ, it grows in proportion.
TIE_TOLERANCE = 1e-12

# Stands in for μ → 0+ where the limit is a ratio of small terms. A choice: an error of
# this order is lost in rounding beside 1.
MU_NEAR_ZERO = 1e-20

# Round numbers just inside the range of a float. Each has a finite reciprocal above 0.
NEAR_UNDERFLOW = 1e-300
NEAR_OVERFLOW = 1e300
