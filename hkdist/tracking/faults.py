"""Tells an outage of MLflow from a refusal, and words either in one line."""

import re
from http.client import BadStatusLine, HTTPException
from ssl import SSLError
from traceback import walk_tb

_BUSY_STATUSES = (408, 429, 502, 503, 504)
_UNKNOWN_HOST = "Invalid Host header"
_BUSY = re.compile(rf"too many ({'|'.join(map(str, _BUSY_STATUSES))}) error|database is locked")


def redacted(text: str) -> str:
    """Without the user name and password of any URL in it."""
    return re.sub(r"://[^/]*@", "://", text)


def _causes(error: BaseException) -> list[BaseException]:
    chain = [error]
    for outer in chain:
        wrapped = (outer.__cause__, outer.__context__, *outer.args)
        chain += [one for one in wrapped if isinstance(one, BaseException) and one not in chain][:1]
    return chain


def _is_network_fault(error: BaseException) -> bool:
    if hasattr(error, "response"):  # the HTTP library's own errors are OSErrors too
        return False
    return isinstance(error, HTTPException) or (isinstance(error, OSError) and not error.filename)


def _status(error: BaseException) -> int | None:
    """MLflow's errors drop the HTTP status, but the frame that raised one still has the reply."""
    for frame, _ in walk_tb(error.__traceback__):
        if status := getattr(frame.f_locals.get("response"), "status_code", None):
            return int(status)
    return None


def is_busy(error: Exception) -> bool:
    """Whether the store has answered that it cannot serve just now."""
    return any(
        _status(cause) in _BUSY_STATUSES or _BUSY.search(str(cause)) for cause in _causes(error)
    )


def is_outage(error: Exception) -> bool:
    """Whether the same call may well succeed later. Any other error is a refusal."""
    causes = _causes(error)
    database_is_down = any(type(cause).__name__ == "OperationalError" for cause in causes)
    return is_busy(error) or database_is_down or _is_network_fault(causes[-1])


def brief(error: Exception) -> str:
    """One short line, without passwords. A network fault's cause lies several errors deep."""
    if _UNKNOWN_HOST in str(error):
        return (
            "the server answers 403, as it does not know itself by this name; "
            "start it with `mlflow server --allowed-hosts HOST:PORT`, as they stand in the URI"
        )
    root = _causes(error)[-1]
    if isinstance(root, SSLError):
        return f"TLS failed: {root}"
    if isinstance(root, BadStatusLine) and not isinstance(root, OSError):
        return "what listens there does not speak HTTP"
    if isinstance(root, OSError) and _is_network_fault(root):
        return (root.strerror or str(root)).lower()
    return redacted(" ".join(str(error).split()))[:200]
