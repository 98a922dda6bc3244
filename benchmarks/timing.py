"""Runs contenders in turn, and reports their medians and peak memory."""

import gc
import json
import shutil
import subprocess
import sys
import tracemalloc
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import Any

from numpy.testing import assert_allclose

MEBIBYTE = 2**20
PRODUCT = ("-m", "model_office")

# A small process starts each command, since a child's peak memory begins at its parent's.
_LAUNCHER = """
import json, resource, subprocess, sys, time
start = time.perf_counter()
done = subprocess.run(sys.argv[1:], capture_output=True, text=True)
seconds = time.perf_counter() - start
if done.returncode:
    sys.exit(done.stderr)
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(json.dumps([seconds, peak * (1 if sys.platform == "darwin" else 1024), done.stdout]))
"""


@dataclass
class Contender:
    name: str
    times: list[float] = field(default_factory=list, kw_only=True)
    peak: int = field(default=0, kw_only=True)
    result: Any = field(default=None, kw_only=True)

    @property
    def seconds(self) -> float:
        return median(self.times)

    def warm_up(self) -> None:
        self.run()

    def run(self) -> float:
        raise NotImplementedError


@dataclass
class Call(Contender):
    """Work in this process. Its memory is what it allocates, traced in a run that is not timed."""

    work: Callable[[], Any]

    def warm_up(self) -> None:
        self.run()
        tracemalloc.start()
        self.run()
        self.peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()

    def run(self) -> float:
        gc.collect()
        start = perf_counter()
        self.result = self.work()
        return perf_counter() - start


@dataclass
class Process(Contender):
    """A whole Python process. Its memory is its peak resident size."""

    arguments: Sequence[str]
    folder: Path
    writes: str = ""
    """A folder, which is emptied first so that no run pays to replace the last one's files."""

    def run(self) -> float:
        if self.writes:
            shutil.rmtree(self.folder / self.writes, ignore_errors=True)
            (self.folder / self.writes).mkdir()
        launch = [sys.executable, "-c", _LAUNCHER, sys.executable, *self.arguments]
        seconds, peak, self.result = json.loads(subprocess.check_output(launch, cwd=self.folder))
        self.peak = max(self.peak, peak)
        return float(seconds)


@dataclass(frozen=True)
class Run:
    shrink: int
    rounds: int
    folder: Path

    def size(self, full: int) -> int:
        return max(full // self.shrink, 20)


def agree(*contenders: Contender) -> None:
    for other in contenders[1:]:
        assert_allclose(other.result, contenders[0].result, rtol=1e-9, err_msg=other.name)


def race(title: str, contenders: Sequence[Contender], rounds: int, *, warm_up: bool = True) -> None:
    """The order is reversed each round, so that none gains by its place."""
    for contender in contenders if warm_up else ():
        contender.warm_up()
    for number in range(rounds):
        for contender in reversed(contenders) if number % 2 else contenders:
            contender.times.append(contender.run())
    print(f"\n{title}")
    for each in contenders:
        print(f"  {each.name:44}{each.seconds:10.4f} s{each.peak / MEBIBYTE:9,.0f} MiB", flush=True)


def verdict(what: str, ratio: float, *, at_most: float = 0, at_least: float = 0) -> None:
    target = f"at most {at_most:g}" if at_most else f"at least {at_least:g}"
    is_met = ratio <= at_most if at_most else ratio >= at_least
    outcome = f"  ({target}: {'met' if is_met else 'MISSED'})" if at_most or at_least else ""
    print(f"  -> {what}: {ratio:,.2f}{outcome}", flush=True)
