"""The console script, which hands its process over to the program."""
import os
import signal
import sys


def main() -> None:
    for number in (signal.SIGPIPE, signal.SIGXFSZ):  # Python ignores these, and the program would inherit that
        signal.signal(number, signal.SIG_DFL)
    os.execv(os.path.join(os.path.dirname(__file__), "patchray"), ["patchray", *sys.argv[1:]])


if __name__ == "__main__":
    main()
