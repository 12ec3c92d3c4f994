"""`python -m hkdist.sync RUN_FOLDER...`: delivers what MLflow missed while it was down."""

import argparse
from pathlib import Path

from hkdist.cli.hydra_app import reporting_errors
from hkdist.errors import RunError
from hkdist.runs.folder import locked, read_record
from hkdist.tracking.client import resolve_uri
from hkdist.tracking.tracker import Tracker


def sync(folder: Path, uri: str | None = None) -> None:
    """Sends the rest of a run's journal to MLflow. `uri` is the store, if it has moved."""
    record = read_record(folder)
    with locked(folder):
        tracker = Tracker(
            resolve_uri(uri or record["config"]["tracking"]["uri"]), record["run_id"], folder
        )
        if not tracker.close(wait_seconds=0):
            raise RunError(f"MLflow still lacks results of {folder}: {tracker.last_error}")
        if tracker.refusals:
            raise RunError(f"MLflow refuses part of {folder}: {tracker.refusals[0]}")


def main() -> None:
    """Runs the command."""
    parser = argparse.ArgumentParser(prog="python -m hkdist.sync", description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path, metavar="RUN_FOLDER")
    parser.add_argument("--uri", help="the store's new address, if it has moved")
    arguments = parser.parse_args()
    with reporting_errors():
        for folder in arguments.folders:
            sync(folder, arguments.uri)
            print(f"{folder} is up to date in MLflow")


if __name__ == "__main__":
    main()
