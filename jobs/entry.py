"""The one file that `ray submit` copies to the head: `entry.py train|evaluate [KEY=VALUE...]`."""

import runpy
import sys

COMMANDS = ("train", "evaluate")

if __name__ == "__main__":
    if len(sys.argv) < 2 or sys.argv[1] not in COMMANDS:
        print(f"usage: entry.py {'|'.join(COMMANDS)} [KEY=VALUE...]", file=sys.stderr)
        sys.exit(2)
    command = sys.argv[1]
    sys.argv[1] = "ray=cluster"
    runpy.run_module(f"hkdist.{command}", run_name="__main__", alter_sys=True)
