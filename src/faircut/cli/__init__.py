"""The `faircut` command: arguments and exit codes only."""

import os
import sys

INTERRUPTED = 130


def main() -> None:
    """Run the command."""
    try:
        from faircut.cli.commands import app

        app(prog_name="faircut")
    except KeyboardInterrupt:
        stop_now()


def stop_now() -> None:
    """Leave after Ctrl-C, without waiting for a thread that is still in compiled code."""
    print("faircut: interrupted", file=sys.stderr, flush=True)
    os._exit(INTERRUPTED)
