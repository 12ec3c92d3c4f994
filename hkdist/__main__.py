"""`python -m hkdist` is the `hkdist` command."""

import sys

from hkdist.cli import main

sys.exit(main())
