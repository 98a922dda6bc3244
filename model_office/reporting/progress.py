"""A bar for long runs: redrawn on a terminal, and a few plain lines in a log."""

from __future__ import annotations

import sys
from collections.abc import Callable
from time import monotonic
from typing import TYPE_CHECKING, TextIO

from model_office.reporting.wording import printable

if TYPE_CHECKING:
    import rich.progress

QUIET_SECONDS = 1.0
SECONDS_BETWEEN_LINES = 2.0


class Progress:
    """Gives a function of (done, total). Nothing shows unless the work takes over a second."""

    def __init__(self, label: str, stream: TextIO | None = None) -> None:
        self._label, self._stream = printable(label), stream or sys.stderr
        self._next_due = monotonic() + QUIET_SECONDS
        self._bar: rich.progress.Progress | None = None

    def update(self, done: float, total: float) -> None:
        if monotonic() < self._next_due or not total:
            return
        if self._stream.isatty():
            self._bar = self._bar or self._started()
            self._bar.update(self._bar.task_ids[0], completed=done, total=total)
        else:
            print(f"{self._label}: {min(done / total, 1):.0%}", file=self._stream, flush=True)
            self._next_due = monotonic() + SECONDS_BETWEEN_LINES

    def __enter__(self) -> Callable[[float, float], None]:
        return self.update

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.stop()

    def _started(self) -> rich.progress.Progress:
        from rich import progress
        from rich.console import Console

        bar = progress.Progress(
            progress.TextColumn("{task.description}", markup=False),
            progress.BarColumn(),
            progress.TaskProgressColumn(),
            progress.TimeRemainingColumn(),
            console=Console(file=self._stream),
            transient=True,
        )
        bar.add_task(self._label)
        bar.start()
        return bar
