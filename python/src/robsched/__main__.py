"""The robsched command, told where HiGHS is."""

import os
import signal
import subprocess
import sys

from ._command import BINARY, environment


def main() -> None:
    command = [str(BINARY), *sys.argv[1:]]
    if sys.platform == "win32":  # it cannot replace a process, and sends Ctrl-C to both
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        sys.exit(subprocess.call(command, env=environment()))
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it, and that would be inherited
    os.execve(BINARY, command, environment())


if __name__ == "__main__":
    main()
