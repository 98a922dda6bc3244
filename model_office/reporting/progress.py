"""A bar for long runs: redrawn on a terminal, and a few plain lines in a log."""

from __future__ import annotations

import sys
from threading import Timer
from time import monotonic
from typing import TYPE_CHECKING, TextIO

from model_office.progress import OnProgress
from model_office.wording import printable

if TYPE_CHECKING:
    import rich.progress

QUIET_SECONDS = 0.5
"""Starting the program has already taken most of a second."""
SECONDS_BEFORE_A_LINE = 1.0
SECONDS_BETWEEN_LINES = 2.0


class Progress:
    """Gives a function of (done, total). Nothing shows for quick work.

    On a terminal the bar then shows even if the work has told it nothing, with the time so far.
    """

    def __init__(self, label: str, stream: TextIO | None = None) -> None:
        self._label, self._stream = printable(label), stream or sys.stderr
        self._next_due = monotonic() + SECONDS_BEFORE_A_LINE
        self._bar = self._drawn() if self._stream.isatty() else None
        self._waiting = Timer(QUIET_SECONDS, self._bar.start) if self._bar else None

    def update(self, done: float, total: float) -> None:
        if self._bar:
            # A bar that is full stops its clock, and there is often more to do.
            self._bar.update(
                self._bar.task_ids[0], completed=min(done, 0.99 * total), total=total or None
            )
        elif total and monotonic() >= self._next_due:
            print(f"{self._label}: {min(done / total, 1):.0%}", file=self._stream, flush=True)
            self._next_due = monotonic() + SECONDS_BETWEEN_LINES

    def __enter__(self) -> OnProgress:
        if self._waiting:
            self._waiting.start()
        return self.update

    def __exit__(self, *_: object) -> None:
        if self._waiting and self._bar:
            self._waiting.cancel()
            self._waiting.join()
            self._bar.live.stop()

    def _drawn(self) -> rich.progress.Progress:
        from rich import progress
        from rich.console import Console

        bar = progress.Progress(
            progress.TextColumn("{task.description}", markup=False),
            progress.BarColumn(),
            progress.TaskProgressColumn(),
            progress.TimeElapsedColumn(),
            console=Console(file=self._stream),
            transient=True,
            redirect_stdout=False,
        )
        bar.add_task(self._label, total=None)
        return bar
