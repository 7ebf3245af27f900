"""The threads and the progress bar of a long call."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TextIO, TypeAlias

from . import _native

PATIENCE_S = 0.4
"""Quick work shows no bar at all."""


@dataclass(frozen=True)
class Stage:
    """How far a step of a job has come. As text it is a bar."""

    name: str
    """What is being done, such as "tracing"."""
    done: int
    total: int
    """The number of items, or zero if that is not known."""
    elapsed_s: float
    _bar: str = field(repr=False)

    def __str__(self) -> str:
        return self._bar


Progress: TypeAlias = bool | Callable[[Stage], object] | None


class Bar:
    """One line that is written over."""

    def __init__(self, stream: TextIO) -> None:
        self.stream, self.line, self.began_s = stream, "", time.monotonic()

    def __call__(self, stage: Stage) -> None:
        if str(stage) != self.line and time.monotonic() - self.began_s > PATIENCE_S:
            self.write(str(stage))

    def write(self, line: str) -> None:
        print("\r" + line.ljust(len(self.line)), end="" if line else "\r", file=self.stream, flush=True)
        self.line = line


def bar_for(progress: Progress) -> Bar | None:
    # A notebook paints standard error red.
    is_notebook = "ipykernel" in sys.modules
    is_seen = is_notebook or (sys.stderr is not None and sys.stderr.isatty())
    return Bar(sys.stdout if is_notebook else sys.stderr) if progress or (progress is None and is_seen) else None


@contextmanager
def running(progress: Progress = None, threads: int | None = None) -> Iterator[_native.Run]:
    """What a long call takes. Its bar is gone when the call ends."""
    bar = None if callable(progress) else bar_for(progress)
    show = progress if callable(progress) else bar
    try:
        yield _native.Run(threads, None if show is None else lambda *stage: show(Stage(*stage)))
    finally:
        if bar and bar.line:
            bar.write("")
