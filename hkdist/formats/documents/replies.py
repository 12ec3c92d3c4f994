"""What routing services report beside their costs: errors, remarks and each element's fate."""

from typing import Any

from hkdist.errors import InputError
from hkdist.formats.basics.text import printable
from hkdist.instances import limits

_SUCCESS = ("ok", "success", "finished")
_UNFINISHED = ("waiting", "waiting_in_queue", "processing")
_SIDES = (
    ("sources", "destinations"),
    ("sources", "targets"),
    ("origin_addresses", "destination_addresses"),
)
# Google's client libraries spell the fields with underscores, and may number the conditions.
_ORIGIN = ("originIndex", "origin_index")
_DESTINATION = ("destinationIndex", "destination_index")
_METRES = ("distanceMeters", "distance_meters")
_DURATIONS = ("duration", "staticDuration", "static_duration")
_ROUTE_EXISTS, _ROUTE_NOT_FOUND = ("ROUTE_EXISTS", 1), ("ROUTE_NOT_FOUND", 2)


def _text(report: Any) -> str:
    """A service's own words."""
    if isinstance(report, dict):
        keys = ("message", "error_message", "text", "error", "title", "status", "code")
        return next((_text(report[key]) for key in keys if report.get(key)), "no reason is given")
    return printable(str(report))[:300]


def _reports_error(value: dict[str, Any]) -> bool:
    error = value.get("error")
    if isinstance(error, dict):
        return bool({"message", "code"} & error.keys())
    return isinstance(error, str) and bool(error)


def _is_empty(value: Any) -> bool:
    return isinstance(value, list | dict) and not value


def is_error(value: Any) -> bool:
    """Whether this is a service's error, in place of any data."""
    if not isinstance(value, dict):
        return False
    if _reports_error(value):
        return True
    others = [own for key, own in value.items() if key not in ("hints", "details", "errors")]
    has_data = any(not isinstance(own, str | int | None) and not _is_empty(own) for own in others)
    return isinstance(value.get("message"), str) and not has_data


def check_reply(value: Any) -> None:
    """Refuses a reply that reports an error, or whose rows and columns are different places."""
    if isinstance(value, list):  # a stream of elements ends in its error
        last = value[-1] if value else None
        if isinstance(last, dict) and len(last) == 1 and _reports_error(last):
            raise InputError(f"this reply reports an error: {_text(last)}")
    if not isinstance(value, dict):
        return
    status = value.get("code", value.get("status"))
    status = status.lower() if isinstance(status, str) else "ok"
    if status in _UNFINISHED:
        raise InputError(f"this reply's status is {status}; fetch it again when it is finished")
    if is_error(value) or status not in _SUCCESS:
        raise InputError(f"this reply reports an error: {_text(value)}")

    def spots(side: Any) -> Any:
        if not isinstance(side, list):
            return side
        return [one.get("location", one) if isinstance(one, dict) else one for one in side]

    for origins, destinations in _SIDES:
        has_both = origins in value and destinations in value
        if has_both and spots(value[origins]) != spots(value[destinations]):
            raise InputError(f"its {origins} and {destinations} differ; ask for all stops to all")


def remarks(value: Any) -> list[str]:
    """The warnings that came with a successful reply."""
    warnings = value.get("warnings") if isinstance(value, dict) else None
    return list(map(_text, warnings[:3])) if isinstance(warnings, list) else []


def check_element(element: Any, origin: int, destination: int) -> None:
    """Refuses an element that the service failed to work out. A road may well be there."""
    if origin == destination or not isinstance(element, dict):
        return
    status = element.get("status")
    if isinstance(status, dict):
        has_failed = bool(status.get("code") or status.get("message"))
    else:
        has_failed = isinstance(status, str) and status.lower() not in (*_SUCCESS, "zero_results")
    if has_failed and element.get("condition") not in _ROUTE_NOT_FOUND:
        raise InputError(
            f"the service failed on the element from {origin} to {destination} ({_text(status)}), "
            "which does not mean that there is no road; ask for it again"
        )


def is_routes_matrix(value: Any) -> bool:
    """Whether this is the list of elements that Google's Routes service returns."""
    keys = {*_ORIGIN, *_DESTINATION}
    elements = value if isinstance(value, list) else []
    return any(isinstance(one, dict) and not keys.isdisjoint(one) for one in elements)


def _index(element: dict[str, Any], keys: tuple[str, ...]) -> int:
    index = next((element[key] for key in keys if key in element), 0)  # 0 is left out
    digits = str(index).removesuffix(".0")
    if not digits.isdecimal():
        raise InputError(f"an element has {str(index)[:30]!r} for its {keys[0]}")
    return int(digits)


def _completed(element: Any, origin: int, destination: int, metres: list[str]) -> Any:
    """The element with the zero distance that the service leaves out; None for no road."""
    if origin == destination:
        return element
    check_element(element, origin, destination)
    condition = element.get("condition")
    if condition in _ROUTE_NOT_FOUND:
        return None
    if condition not in _ROUTE_EXISTS and element.keys().isdisjoint((*_METRES, *_DURATIONS)):
        raise InputError(
            f"the element from {origin} to {destination} has neither a cost nor a condition; "
            "ask for status and condition in the field mask"
        )
    return element | {key: 0 for key in metres if key not in element}


def routes_elements(elements: list[Any]) -> list[list[Any]]:
    """The Routes service's elements, which come in any order, as a square table."""
    listed: dict[tuple[int, int], Any] = {}
    for element in elements:
        if _reports_error(element):
            raise InputError(f"this reply reports an error: {_text(element['error'])}")
        ends = _index(element, _ORIGIN), _index(element, _DESTINATION)
        if listed.setdefault(ends, element) != element and ends[0] != ends[1]:
            raise InputError(
                f"the element from {ends[0]} to {ends[1]} is listed twice; "
                "if you join several replies, number the stops throughout"
            )
    origins, destinations = (1 + max(ends[side] for ends in listed) for side in (0, 1))
    if origins != destinations:
        raise InputError(
            f"the reply leads from {origins} origins to {destinations} destinations; "
            "ask for all stops to all"
        )
    limits.check_city_count(origins, limits.MAX_MATRIX_CITIES, "a matrix")
    stops = range(origins)
    if absent := origins * (origins - 1) - sum(u != v for u, v in listed):
        u, v = next((u, v) for u in stops for v in stops if u != v and (u, v) not in listed)
        raise InputError(
            f"the reply lacks {absent:,} of its elements, such as the one from {u} to {v}; "
            "it may have been cut short, so ask again"
        )
    metres = [key for key in _METRES if any(key in element for element in elements)]
    return [[_completed(listed.get((u, v)), u, v, metres) for v in stops] for u in stops]
