"""`hkdist solve`."""

import argparse
import json
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from hkdist.api.solve import solve
from hkdist.api.writing import MAP_SUFFIXES, PLOT_SUFFIXES, TABLE_SUFFIXES, write_plot, write_table
from hkdist.cli import output
from hkdist.cli.arguments import reading_options
from hkdist.cli.files import Destination, save_tour
from hkdist.cli.streams import stdout_error
from hkdist.errors import InputError, RunError, prefixed
from hkdist.formats.basics import guesses
from hkdist.formats.basics.options import ReadOptions
from hkdist.formats.documents.places import check_on_globe
from hkdist.formats.reading import file_and_part, read_all, read_tour
from hkdist.instances.instance import Instance
from hkdist.learning.loading import load_model
from hkdist.solver.hooks import NO_MODEL
from hkdist.solver.idle_switches import checked
from hkdist.solver.options import SolverOptions
from hkdist.solver.result import Result, Status


def find_city(instance: Instance, name: str | None) -> int | None:
    """The position of the city that the command line names."""
    if name is None:
        return None
    # Where the names are numbers, a position would be mistaken for one.
    is_position = name.isdecimal() and not any(map(str.isdecimal, instance.names or ()))
    return int(name) if is_position and int(name) < instance.size else instance.position(name)


def solver_options(arguments: argparse.Namespace) -> SolverOptions:
    """The preset, with the limit and the tolerance of the command line."""
    preset = SolverOptions.preset(arguments.solver)
    tolerance = preset.tolerance if arguments.tolerance is None else arguments.tolerance
    return replace(preset, time_limit=arguments.time_limit, tolerance=tolerance)


def chosen_model(arguments: argparse.Namespace) -> Any:
    """The model that the command line names, as `solve` takes it."""
    if arguments.model in (None, NO_MODEL):
        return arguments.model
    return load_model(arguments.model, model_class=arguments.model_class)


def _destination(
    flag: str, path: Path | None, suffixes: Sequence[str], inputs: Sequence[Path]
) -> Destination | None:
    """The first suffix is the default. If there are several, no other is allowed."""
    if path is None:
        return None
    if len(suffixes) > 1 and not path.is_dir() and path.suffix.lower() not in ("", *suffixes):
        raise InputError(f"{flag}: {path} must end in one of {', '.join(suffixes)}")
    return Destination(flag, path, suffixes[0], inputs)


def _save_table(instance: Instance, result: Result, path: Path) -> None:
    write_table(path, instance, result)


def _save_plot(instance: Instance, result: Result, path: Path) -> None:
    write_plot(path, instance, result)


class _Command:
    def __init__(self, arguments: argparse.Namespace) -> None:
        self._arguments = arguments
        ReadOptions(**reading_options(arguments))
        self._options = replace(solver_options(arguments), threads=arguments.threads)
        self._model = chosen_model(arguments)
        self._options = checked(self._options, self._model)
        seconds = filter(None, (arguments.costs, arguments.times))
        inputs = [*arguments.files, *(file_and_part(name)[0] for name in seconds)]
        self._tours = _destination("--tour", arguments.tour, [".tour"], inputs)
        self._tables = _destination("--table", arguments.table, TABLE_SUFFIXES, inputs)
        self._plots = _destination("--plot", arguments.plot, PLOT_SUFFIXES, inputs)
        self._proofs = _destination("--proof", arguments.proof, [".proof"], inputs)
        self.guesses: list[str] = []  # about the file at hand
        self._live = output.LiveLine(not arguments.quiet)
        self.saves_files = any((self._tours, self._tables, self._plots, self._proofs))
        self.status = 0

    def fail(self, error: Exception) -> None:
        self.status = max(self.status, output.report_error(error))

    def _proof_file(self, instance: Instance, alone: bool) -> Path | None:
        try:
            return self._proofs.file_for(instance, alone) if self._proofs else None
        except RunError as error:  # the tour is still worth finding
            self.fail(error)
            return None

    def solve(self, instance: Instance, alone: bool) -> Result:
        arguments = self._arguments

        if arguments.tour and arguments.tour.suffix.lower() in MAP_SUFFIXES:
            check_on_globe(instance)

        def edges(pairs: list[list[str]]) -> list[list[int]]:
            return [[find_city(instance, name) or 0 for name in pair] for pair in pairs]

        try:
            return solve(
                instance,
                solver=self._options,
                model=self._model,
                upper_bound=arguments.upper_bound,
                initial_tour=arguments.initial_tour and read_tour(arguments.initial_tour, instance),
                seed=arguments.seed,
                cluster=arguments.cluster,
                workers=arguments.workers,
                on_progress=self._live.update,
                start=find_city(instance, arguments.start),
                end=find_city(instance, arguments.end),
                closed=False if arguments.open else None,
                mandatory=edges(arguments.mandatory),
                forbidden=edges(arguments.forbidden),
                revisit=arguments.revisit,
                objective=arguments.objective,
                proof=self._proof_file(instance, alone),
            )
        finally:
            self._live.clear()

    def report(
        self, file: Path, index: int, instance: Instance, result: Result, alone: bool
    ) -> None:
        """Tries every output, whichever of them fail."""
        if self._arguments.json:
            names = [instance.label(city) for city in result.tour] if result.tour else None
            facts = {
                "file": str(file),
                "index": index,
                "name": instance.name,
                "cities": instance.size,
                "reading": instance.describe(),
                "warnings": self.guesses,
            }
            text = json.dumps(facts | result.to_dict() | {"tour_names": names})
        else:
            text = output.summary(instance, result)
        print(text)
        lost = stdout_error()

        def save(where: Destination, write: Callable[[Instance, Result, Path], None]) -> bool:
            try:
                write(instance, result, where.file_for(instance, alone))
            except (InputError, RunError) as error:
                self.fail(error)
            except OSError as error:  # from a library's own scratch files
                self.fail(RunError(f"{where.flag}: cannot write the file: {error}"))
            else:
                return True
            return False

        if result.tour:
            writers = ((self._tours, save_tour), (self._tables, _save_table))
            saved = [save(where, write) for where, write in writers if where]
            is_printed = not lost and output.CUT_SHORT not in text
            # A reader that closes the pipe, such as head, has seen all that it wants.
            is_wanted = saved or (lost and not isinstance(lost, BrokenPipeError))
            if is_wanted and not is_printed and not any(saved):
                output.report_unsaved(instance, result)
        if self._plots:
            save(self._plots, _save_plot)


def solve_files(arguments: argparse.Namespace) -> int:
    """Solves every instance of every file, and returns the exit status."""
    command = _Command(arguments)
    for file in arguments.files:
        try:
            with guesses.collected() as command.guesses:
                instances = read_all(file, **reading_options(arguments))
        except InputError as error:
            command.fail(error)
            continue
        for message in command.guesses:
            output.report_guess(message)
        alone = len(arguments.files) == len(instances) == 1
        for index, instance in enumerate(instances):
            try:
                with prefixed(str(file)):
                    result = command.solve(instance, alone)
            except (InputError, RunError) as error:
                command.fail(error)
                if not isinstance(error, RunError) or not error.result:
                    continue
                result = error.result
            command.report(file, index, instance, result, alone)
            if result.status == Status.INTERRUPTED:
                return output.INTERRUPTED
            if stdout_error() and not command.saves_files:  # further answers would go nowhere
                return command.status
    return command.status
