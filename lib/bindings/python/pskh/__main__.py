"""Runs the `pskh` command as `python -m pskh`."""

import sys

from .command import main

if __name__ == "__main__":
    sys.exit(main())
