"""The `rohf` command."""

import signal
import sys

from rohf import _core


def main() -> None:
    # Python's own handlers would wait for the whole command to return.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    sys.exit(_core.main(sys.argv[1:]))


if __name__ == "__main__":
    main()
