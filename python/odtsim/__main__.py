"""`python -m odtsim` is the `odtsim` command."""

import sys

from odtsim import main

sys.argv[0] = "odtsim"
main()
