"""Shows where the user's code has failed, in an evaluation that goes on past failures."""

import logging

from hkdist.distributed.worker import Failure

_log = logging.getLogger(__name__)


class FirstTraceback:
    """A fault in a model tends to repeat on every instance, so only the first is shown."""

    def __init__(self) -> None:
        self._is_shown = False

    def show(self, failure: Failure) -> None:
        """Logs the failure's traceback, if it is the first that has one."""
        if failure.traceback and not self._is_shown:
            _log.warning("%s", failure.traceback)
            self._is_shown = True
