"""`python -m e04compat`."""

import sys

from ._cli import main

sys.exit(main())
