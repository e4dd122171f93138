"""Small files that a customer might upload."""

ARCH = b"""0 An arch with a lamp hanging under it
1 4 -40 -24 0 1 0 0 0 1 0 0 0 1 3003.dat
1 4 80 -24 0 1 0 0 0 1 0 0 0 1 3003.dat
1 4 -40 -48 0 1 0 0 0 1 0 0 0 1 3003.dat
1 4 80 -48 0 1 0 0 0 1 0 0 0 1 3003.dat
1 14 20 -48 0 1 0 0 0 1 0 0 0 1 3003.dat
1 1 20 -72 0 1 0 0 0 1 0 0 0 1 3007.dat
"""

CART = b"""0 Two bricks, and two wheels that no robot can place
1 4 0 -24 0 1 0 0 0 1 0 0 0 1 3001.dat
1 1 0 -48 0 1 0 0 0 1 0 0 0 1 3001.dat
1 0 -20 -12 30 1 0 0 0 1 0 0 0 1 4624.dat
1 0 20 -12 30 1 0 0 0 1 0 0 0 1 4624.dat
"""
