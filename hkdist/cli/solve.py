"""`hkdist solve`."""

import argparse
import json
from dataclasses import replace
from pathlib import Path

from hkdist.api.solve import solve
from hkdist.cli import output
from hkdist.cli.arguments import reading_options
from hkdist.cli.files import PLOT_SUFFIXES, Destination, save_tour
from hkdist.errors import InputError, RunError, prefixed
from hkdist.formats.options import ReadOptions
from hkdist.formats.reading import read_all, read_tour
from hkdist.instances.instance import Instance
from hkdist.learning.loading import load_model
from hkdist.solver.options import SolverOptions
from hkdist.solver.result import Result, Status


def find_city(instance: Instance, name: str | None) -> int | None:
    """The position of the city that the command line names."""
    if name is None:
        return None
    names = instance.names or ()
    if names.count(name) > 1:
        raise InputError(f"{names.count(name)} cities are called {name!r}")
    if name in names:
        return names.index(name)
    # Where the names are numbers, a position would be mistaken for one.
    if name.isdecimal() and int(name) < instance.size and not any(map(str.isdecimal, names)):
        return int(name)
    raise InputError(f"there is no city {name!r}; the first is {instance.label(0)!r}")


class _Command:
    def __init__(self, arguments: argparse.Namespace) -> None:
        self._arguments = arguments
        ReadOptions(**reading_options(arguments))
        preset = SolverOptions.preset(arguments.solver)
        self._options = replace(
            preset,
            time_limit=arguments.time_limit,
            threads=arguments.threads,
            tolerance=preset.tolerance if arguments.tolerance is None else arguments.tolerance,
        )
        self._model = None
        if arguments.model != "none":
            self._model = load_model(arguments.model, model_class=arguments.model_class)
        plot = arguments.plot
        if plot and not plot.is_dir() and plot.suffix.lower() not in ("", *PLOT_SUFFIXES):
            raise InputError(f"--plot: {plot} must end in one of {', '.join(PLOT_SUFFIXES)}")
        self._tours = arguments.tour and Destination(
            "--tour", arguments.tour, ".tour", arguments.files
        )
        self._plots = plot and Destination("--plot", plot, ".png", arguments.files)
        self._live = output.LiveLine(not arguments.quiet)

    def solve(self, instance: Instance) -> Result:
        arguments = self._arguments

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
            )
        finally:
            self._live.clear()

    def report(
        self, file: Path, index: int, instance: Instance, result: Result, alone: bool
    ) -> None:
        if self._arguments.json:
            names = [instance.label(city) for city in result.tour] if result.tour else None
            facts = {
                "file": str(file),
                "index": index,
                "name": instance.name,
                "cities": instance.size,
            }
            print(json.dumps(facts | result.to_dict() | {"tour_names": names}), flush=True)
        else:
            print(output.summary(instance, result), flush=True)
        if self._tours and result.tour:
            save_tour(instance, result, self._tours.file_for(instance, alone))
        if self._plots:
            from hkdist.reports.tour_plot import plot_result  # Matplotlib loads slowly

            plot_result(instance, result, self._plots.file_for(instance, alone))


def solve_files(arguments: argparse.Namespace) -> int:
    """Solves every instance of every file, and returns the exit status."""
    command = _Command(arguments)
    status = 0
    for file in arguments.files:
        try:
            instances = read_all(file, **reading_options(arguments))
        except InputError as error:
            status = output.report_error(error)
            continue
        alone = len(arguments.files) == len(instances) == 1
        for index, instance in enumerate(instances):
            result = None
            try:
                try:
                    with prefixed(str(file)):
                        result = command.solve(instance)
                except RunError as error:
                    status = max(status, output.report_error(error))
                    if error.result:
                        command.report(file, index, instance, error.result, alone)
                    continue
                command.report(file, index, instance, result, alone)
            except (InputError, RunError) as error:
                status = max(status, output.report_error(error))
            if result and result.status == Status.INTERRUPTED:
                return output.INTERRUPTED
    return status
