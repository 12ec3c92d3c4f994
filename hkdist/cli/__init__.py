"""The `hkdist` command."""

import io
import os
import signal
import sys
from collections.abc import Sequence

from hkdist.cli.arguments import build_parser, with_optional_values
from hkdist.cli.output import INTERRUPTED, printing_guesses, report_error
from hkdist.cli.solve import solve_files
from hkdist.cli.solve_all import solve_set
from hkdist.cli.verify import verify_file
from hkdist.errors import InputError, RunError


def main(argv: Sequence[str] | None = None) -> int:
    """Runs the command, and returns its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # names may not fit the terminal
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        words = with_optional_values(sys.argv[1:] if argv is None else argv)
        arguments = build_parser().parse_args(words)
        commands = {"solve": solve_files, "solve-all": solve_set, "verify": verify_file}
        with printing_guesses():
            return commands[arguments.command](arguments)
    except (InputError, RunError) as error:
        return report_error(error)
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:  # the reader, such as head, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 128 + signal.SIGPIPE
    finally:
        signal.signal(signal.SIGTERM, previous)
