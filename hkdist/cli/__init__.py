"""The `hkdist` command."""

import io
import signal
import sys
from collections.abc import Sequence

from hkdist.cli.arguments import build_parser, with_optional_values
from hkdist.cli.output import INTERRUPTED, printing_guesses, report_error
from hkdist.cli.solve import solve_files
from hkdist.cli.solve_all import solve_set
from hkdist.cli.streams import guarded_streams, stdout_error
from hkdist.cli.verify import verify_file
from hkdist.errors import InputError, RunError


def _run(argv: Sequence[str] | None) -> int:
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


def _report_lost_output() -> int:
    error = stdout_error()
    if error is None:
        return 0
    status = report_error(RunError(f"cannot write to standard output: {error.strerror or error}"))
    return 128 + signal.SIGPIPE if isinstance(error, BrokenPipeError) else status


def main(argv: Sequence[str] | None = None) -> int:
    """Runs the command, and returns its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # names may not fit the terminal
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    with guarded_streams():
        try:
            status = _run(argv)
        except SystemExit:  # as after --help
            if lost := _report_lost_output():
                return lost
            raise
        finally:
            signal.signal(signal.SIGTERM, previous)
        lost = _report_lost_output()
    return status or lost
