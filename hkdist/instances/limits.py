"""The largest inputs that hkdist accepts."""

from hkdist.errors import InputError

MAX_POINTS = 100_000
MAX_MATRIX_CITIES = 10_000
MAX_ASYMMETRIC_CITIES = 5_000
MAX_PROOF_CITIES = 10_000  # the checker lists every edge
MAX_FILE_BYTES = 1 << 30  # after decompression
MAX_DOCUMENT_BYTES = 1 << 28  # JSON, XML and workbooks, whose parsers need many times as much
MAX_NESTING = 100
MAX_ROWS = 2_000_000
MAX_WORKBOOK_CELLS = 10_000_000
MAX_INTEGER_COST = 10**12
MAX_FLOAT = 1e100


def check_city_count(cities: int, limit: int, kind: str) -> None:
    """Refuses an instance with no cities, or with more than `limit`."""
    if cities < 1:
        raise InputError("there are no cities")
    if cities > limit:
        raise InputError(f"{cities:,} cities is over the limit of {limit:,} for {kind}")


def check_asymmetric_size(cities: int) -> None:
    """Refuses an instance that is too large for costs that differ by direction."""
    check_city_count(cities, MAX_ASYMMETRIC_CITIES, "asymmetric costs")


def check_proof_size(cities: int, directed: bool) -> None:
    """Refuses an instance that is too large for a proof."""
    kind = "a proof with asymmetric costs" if directed else "a proof"
    check_city_count(cities, MAX_PROOF_CITIES // (2 if directed else 1), kind)
