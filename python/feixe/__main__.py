"""The `feixe` command."""

import signal
import sys

from . import _native


def main() -> int:
    """Run the program on this process's arguments, and give its exit status."""
    # The program handles Ctrl-C itself, and Python would only hear of it afterwards.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.program(["feixe", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
