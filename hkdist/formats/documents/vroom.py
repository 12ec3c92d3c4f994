"""A request to VROOM, for one vehicle. Its times are seconds, and its positions lon, lat."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hkdist.errors import InputError, prefixed
from hkdist.formats.basics import fleet
from hkdist.formats.basics.guesses import guess
from hkdist.formats.basics.options import ReadOptions
from hkdist.formats.structures import key_words, keyed, stop_columns
from hkdist.instances import checks, limits
from hkdist.instances.clock import Clock
from hkdist.instances.instance import Instance

_LABELS = {"id", "description"}
_OF_A_TASK = _LABELS | {"location", "location_index", "service", "time_windows"}
_OF_A_VEHICLE = _LABELS | {"start", "start_index", "end", "end_index", "time_window", "profile"}
_OF_A_REQUEST = {"vehicles", "jobs", "shipments", "matrices", "matrix", "options"}


@dataclass
class _Stop:
    name: str
    location: Any
    index: Any
    service: float = 0
    opens: float = -math.inf
    closes: float = math.inf


def is_request(value: Any) -> bool:
    """Whether this has vehicles, and jobs or shipments that are placed as VROOM's are."""
    if not isinstance(value, dict) or not isinstance(value.get("vehicles"), list):
        return False
    jobs, shipments = (value.get(key) or [None] for key in ("jobs", "shipments"))
    if not (isinstance(jobs, list) and isinstance(shipments, list)):
        return False
    task = shipments[0].get("pickup") if isinstance(shipments[0], Mapping) else jobs[0]
    if not isinstance(task, Mapping):
        return False
    return "location_index" in task or isinstance(task.get("location"), list | tuple)


def _numbers(values: Any, count: int, what: str) -> list[float]:
    try:
        found = [float(value) for value in values]
    except (TypeError, ValueError, OverflowError):
        found = []
    if len(found) != count or not all(map(math.isfinite, found)):
        wanted = "a number" if count == 1 else "two numbers"
        raise InputError(f"{what} must be {wanted}, not {str(values)[:40]}")
    return found


def _stop(name: str, location: Any, index: Any, service: Any, window: Any) -> _Stop:
    stop = _Stop(name, None, int(index) if isinstance(index, float) and index % 1 == 0 else index)
    with prefixed(name):
        [stop.service] = _numbers([service or 0], 1, "the service")
        if location is not None:
            stop.location = _numbers(location, 2, "the location")
        if window:
            stop.opens, stop.closes = _numbers(window, 2, "a window")
    return stop


def _task(task: Mapping[str, Any], kind: str) -> _Stop:
    name = task.get("description") or f"{kind} {task.get('id', '')}".strip()
    place = (task.get("location"), task.get("location_index"))
    return _stop(str(name), *place, task.get("service"), (task.get("time_windows") or [None])[0])


def _end(vehicle: Mapping[str, Any], role: str) -> _Stop | None:
    place = (vehicle.get(role), vehicle.get(f"{role}_index"))
    return None if place == (None, None) else _stop(role, *place, 0, vehicle.get("time_window"))


def _keep_to_shift(tasks: list[_Stop], vehicle: Mapping[str, Any]) -> None:
    """Without a start or an end to bear the vehicle's hours, each task has to."""
    opens, closes = vehicle.get("time_window") or (-math.inf, math.inf)
    for task in tasks:
        if _end(vehicle, "start") is None:
            task.opens = max(task.opens, opens)
        if _end(vehicle, "end") is None:
            task.closes = min(task.closes, closes - task.service)
        if task.opens > task.closes:
            raise InputError(f"{task.name} has no time within its window and the vehicle's")


def _warn_of_the_rest(request: dict[str, Any], tasks: list[Mapping[str, Any]]) -> None:
    vehicles = request["vehicles"]
    fleet.warn_of_vehicles(len(vehicles))
    parts = [
        (tasks, _OF_A_TASK),
        (request.get("shipments") or [], _LABELS | {"pickup", "delivery"}),
        (vehicles[:1], _OF_A_VEHICLE),
        ([request], _OF_A_REQUEST),
    ]
    left = {
        key: None
        for records, known in parts
        for record in records
        for key, value in record.items()
        if key not in known and keyed.says_something(value) and (key, value) != ("speed_factor", 1)
    }
    key_words.warn_of(list(left))
    if several := sum(len(task.get("time_windows") or ()) > 1 for task in tasks):
        guess(
            f"time_windows has a second window at {several:,} of the stops; "
            "only the first is kept, so a better tour may exist"
        )


def _matrices(request: dict[str, Any]) -> dict[str, Any]:
    """Those of the first vehicle's profile, with the one that VROOM minimises first."""
    if not request.get("matrices"):
        return {"durations": request["matrix"]} if "matrix" in request else {}
    profile = request["vehicles"][0].get("profile", "car")
    if profile not in request["matrices"]:
        raise InputError(f"matrices has nothing for the vehicle's profile {profile!r}")
    own = request["matrices"][profile]
    return {key: own[key] for key in ("costs", "durations", "distances") if key in own}


def _between(stops: list[_Stop], rows: Any, key: str) -> Any:
    """The matrix for the stops, of which several may share a place."""
    limits.check_city_count(len(stops), limits.MAX_MATRIX_CITIES, "a matrix")
    with prefixed(key):
        matrix, _ = checks.checked_matrix(rows)
    places = []
    for stop in stops:
        if stop.index is None:
            raise InputError(f"{stop.name} has no index into the matrix")
        places.append(checks.checked_city(stop.index, len(matrix), f"the index of {stop.name}"))
    return matrix[np.ix_(places, places)]


def _costs(stops: list[_Stop], matrices: dict[str, Any], options: ReadOptions) -> Instance:
    names = [stop.name for stop in stops]
    lacking = [stop.name for stop in stops if stop.location is None]
    if not matrices and lacking:
        raise InputError(f"{lacking[0]} has no location, and the request has no matrix")
    points = None if lacking else np.array([stop.location for stop in stops], float)
    if points is not None and options.degrees not in ("lat,lon", False):
        points = points[:, ::-1]
    if not matrices:
        metric = "euclidean" if options.degrees is False else "great_circle"
        placed = Instance.from_points(points, metric=metric, names=names)
        return replace(placed, reading="from a VROOM request")
    key = options.columns[0] if options.columns else next(iter(matrices))
    if key not in matrices:
        raise InputError(f"--columns names {key!r}, but the matrices are {', '.join(matrices)}")
    instance = replace(
        Instance.from_matrix(_between(stops, matrices[key], key), names=names),
        reading=f"from the {key} of a VROOM request",
        cost_unit={"durations": "s", "distances": "m"}.get(key),
    )
    return (
        instance
        if points is None
        else instance.located(points, degrees=options.degrees is not False)
    )


def _with_hours(
    instance: Instance, stops: list[_Stop], matrices: dict[str, Any], options: ReadOptions
) -> Instance:
    columns: dict[str, list[Any]] = {}
    if any(math.isfinite(stop.opens) or math.isfinite(stop.closes) for stop in stops):
        columns["time_windows (s)"] = [(stop.opens, stop.closes) for stop in stops]
    if any(stop.service for stop in stops):
        columns["service (s)"] = [stop.service for stop in stops]
    if columns and instance.cost_unit != "s" and "durations" in matrices:
        times = _between(stops, matrices["durations"], "durations")
        instance = replace(instance.scheduled(times=times), clock=Clock(1))
    return stop_columns.with_columns(instance, columns)


def read_request(request: dict[str, Any], options: ReadOptions) -> Instance:
    """The first vehicle's start, the jobs, each shipment's pickup and delivery, and its end."""
    if not request["vehicles"]:
        raise InputError("the request has no vehicle")
    vehicle = request["vehicles"][0]
    jobs, shipments = request.get("jobs") or [], request.get("shipments") or []
    kinds = [(job, "job") for job in jobs]
    kinds += [(own[kind], kind) for own in shipments for kind in ("pickup", "delivery")]
    tasks = [_task(task, kind) for task, kind in kinds]
    start, end = _end(vehicle, "start"), _end(vehicle, "end")
    is_closed = start is not None and end is not None and replace(end, name="start") == start
    stops = [stop for stop in (start, *tasks, None if is_closed else end) if stop]
    matrices = _matrices(request)
    instance = _costs(stops, matrices, options).routed(
        start=0 if start else None,
        end=len(stops) - 1 if end and not is_closed else None,
        closed=is_closed,
    )
    if options.constraints is False:
        return instance
    _keep_to_shift(tasks, vehicle)
    _warn_of_the_rest(request, [task for task, _ in kinds])
    first = bool(start) + len(jobs)
    pickups = range(first, first + 2 * len(shipments), 2)
    instance = instance.scheduled(before=[(stop, stop + 1) for stop in pickups])
    return _with_hours(instance, stops, matrices, options)
