"""Lets Ctrl-C end a search without losing what it has found."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from wastetwin.scenarios.progress import Progress


@contextmanager
def interruption() -> Iterator[threading.Event]:
    """The first Ctrl-C sets the event; a second one raises KeyboardInterrupt as usual."""
    pressed = threading.Event()
    if threading.current_thread() is not threading.main_thread():
        yield pressed
        return

    def on_press(*_: object) -> None:
        if pressed.is_set():
            raise KeyboardInterrupt
        pressed.set()

    previous = signal.signal(signal.SIGINT, on_press)
    try:
        yield pressed
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler if previous is None else previous)


def goes_on(progress: Progress, stage: str, done: float | None, pressed: threading.Event) -> bool:
    """Tell the progress, which may itself raise KeyboardInterrupt. False once Ctrl-C is pressed."""
    try:
        progress(stage, None if done is None else min(done, 1.0))
    except KeyboardInterrupt:
        pressed.set()
    return not pressed.is_set()
