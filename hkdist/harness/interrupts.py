"""Lets a scheduler's SIGTERM end a run as gracefully as Ctrl-C."""

import signal
import threading


def terminate_like_ctrl_c() -> None:
    """Ray installs a handler of its own when it starts, so call this after that too."""
    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGTERM, signal.default_int_handler)
