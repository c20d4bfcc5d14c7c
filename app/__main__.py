"""`python -m wastetwin`."""

import sys

from wastetwin.cli import main

if __name__ == "__main__":
    sys.exit(main())
