"""The benchmark: `python -m benchmarks [--tiny] [JOB ...]`."""

import argparse
import compileall
import io
import os
import platform
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from numpy.testing import assert_allclose

import model_office as mo
from benchmarks import admin_extract, gain, peers, real_book, work
from benchmarks.timing import MEBIBYTE, PRODUCT, Call, Process, Run, agree, race, verdict

STREAM_AND_GROUP = """
import sys, polars as pl
keys = ["plan", "issue_age", "sex", pl.col("issue_date").str.slice(0, 4)][: int(sys.argv[2])]
sums = pl.scan_csv(sys.argv[1]).group_by(keys).agg(pl.col("amount").sum())
print(sums.collect(engine="streaming")["amount"].sum())
"""


def common_job(run: Run) -> None:
    scenario, rates, policies = work.scenario(), work.rates(), work.policies(run.size(2_000_000))
    few, tenth = policies[: run.size(20_000)], policies[: len(policies) // 10]
    ours = Call("model-office", partial(peers.model_office, scenario, policies))
    floor = Call("NumPy floor", partial(peers.numpy_floor, peers.floor_factors(rates), policies))
    heavy = Call("heavylight", partial(peers.with_heavylight, rates, policies))
    grouped = Call(
        "heavylight, grouped first by hand", partial(peers.with_heavylight_grouped, rates, policies)
    )
    looped = Call(f"pyliferisk, on {len(few):,} only", partial(peers.with_pyliferisk, rates, few))
    smaller = Call("model-office, on a tenth", partial(peers.model_office, scenario, tenth))
    race(
        f"The common job, {len(policies):,} policies",
        [ours, floor, heavy, grouped, looped, smaller],
        run.rounds,
    )
    agree(ours, floor, heavy, grouped)
    assert_allclose(looped.result, peers.model_office(scenario, few), rtol=1e-9)
    verdict("times as fast as heavylight", heavy.seconds / ours.seconds, at_least=40)
    verdict("times as fast as heavylight, grouped", grouped.seconds / ours.seconds)
    verdict(
        "times as fast as pyliferisk, a policy",
        looped.seconds / len(few) * len(policies) / ours.seconds,
    )
    verdict("times the floor's time", ours.seconds / floor.seconds, at_most=2)
    verdict("times the time of a tenth", ours.seconds / smaller.seconds, at_most=12)


def different_cells(run: Run) -> None:
    cells = work.different_cells(run.size(20_000))
    office = work.scenario_for(cells)
    ours = Call("model-office", partial(peers.model_office, *office))
    three = Call("model-office, three quantities", partial(peers.model_office_on_three, *office))
    heavy = Call("heavylight", partial(peers.with_heavylight, work.rates(), cells))
    tenth = work.scenario_for(cells[: len(cells) // 10])
    smaller = Call("model-office, on a tenth", partial(peers.model_office, *tenth))
    race(f"{len(cells):,} cells, all different", [ours, three, heavy, smaller], 3 * run.rounds)
    agree(ours, three, heavy)
    verdict("times as fast as heavylight", heavy.seconds / ours.seconds)
    verdict("the same, for three quantities", heavy.seconds / three.seconds, at_least=1)
    verdict("times the time of a tenth", ours.seconds / smaller.seconds, at_most=12)


def valuing(run: Run, name: str, rows: int) -> tuple[Process, Process, Process]:
    file = run.folder / f"{rows}.csv"
    work.write_in_force_file(file, rows)
    command = [*PRODUCT, "value", str(file), "--as-of", work.AS_OF, "--format", "csv"]
    polars = ["-c", STREAM_AND_GROUP, str(file)]
    return (
        Process(name, command, run.folder),
        Process("polars, by plan, age, sex and issue year", [*polars, "4"], run.folder),
        Process("polars, by plan and age alone", [*polars, "2"], run.folder),
    )


def agree_on_amount(ours: Process, floor: Process) -> None:
    assert pd.read_csv(io.StringIO(ours.result))["in_force"].iloc[-1] == float(floor.result)


def large_file(run: Run) -> None:
    rows = run.size(10_000_000)
    ours, floor, coarse = valuing(run, "model-office value", rows)
    smaller, *_ = valuing(run, "model-office value, on a tenth", rows // 10)
    race(f"A file of {rows:,} rows, whole process", [ours, floor, coarse, smaller], run.rounds)
    agree_on_amount(ours, floor)
    verdict("times polars' time", ours.seconds / floor.seconds, at_most=2)
    verdict("times its time by plan and age alone", ours.seconds / coarse.seconds)
    verdict("GiB at the peak", ours.peak / 1024 / MEBIBYTE, at_most=1)
    verdict("times the time of a tenth", ours.seconds / smaller.seconds, at_most=12)


def huge_file(run: Run) -> None:
    rows = run.size(100_000_000)
    ours, floor, _ = valuing(run, "model-office value", rows)
    race(f"A file of {rows:,} rows, once", [ours, floor], 1, warm_up=False)
    agree_on_amount(ours, floor)


def start_up(run: Run) -> None:
    def process(name: str, *arguments: str) -> Process:
        return Process(name, arguments, run.folder)

    xarray = process("import xarray", "-c", "import xarray")
    pyplot = process("import xarray, matplotlib.pyplot", "-c", "import xarray, matplotlib.pyplot")
    rows = process("project --format csv", *PRODUCT, "project", "--format", "csv")
    report = process("project, with its full report", *PRODUCT, "project")
    usage = process("--help", *PRODUCT, "--help")
    race(
        "Short runs, whole process",
        [xarray, rows, usage, pyplot, report],
        run.rounds,
        warm_up=run.shrink == 1,
    )
    verdict("rows, times the xarray import", rows.seconds / xarray.seconds, at_most=1.5)
    verdict("report, times both imports", report.seconds / pyplot.seconds, at_most=3)
    verdict("help, times the xarray import", usage.seconds / xarray.seconds, at_most=0.5)


def what_ifs(run: Run) -> None:
    scenario = mo.load_scenario()
    own = mo.unit_results(scenario).block["amount"].values
    mixes = own * np.random.default_rng(0).uniform(0.5, 1.5, (run.size(10_000), len(own)))
    mixes[0] = own
    one = Call("one projection", lambda: mo.project(scenario))
    many = Call(f"{len(mixes):,} mixes", lambda: mo.unit_results(scenario).project(mixes))
    points = run.size(200)
    sweeps = [
        Call(
            f"a sweep of {count} points", partial(mo.sweep, scenario, {"valuation.interest": rates})
        )
        for count in (points, points // 10)
        for rates in [np.linspace(0.03, 0.04, count).tolist()]
    ]
    race("What-ifs on Rosser's office", [one, many, *sweeps], run.rounds)
    assert_allclose(
        many.result["exact"].sel(view="office")[0], one.result.office["exact"].sum("plan")
    )
    verdict("mixes, times one projection", many.seconds / one.seconds, at_most=50)
    last = sweeps[0].result.points.iloc[-1]
    alone = mo.project(scenario.with_changes({"valuation.interest": 0.04})).office["exact"]
    assert_allclose(last["exact"], alone.sum("plan")[-1])
    verdict("sweep, times one projection", sweeps[0].seconds / one.seconds, at_most=100)
    verdict("sweep, times the time of a tenth", sweeps[0].seconds / sweeps[1].seconds, at_most=12)


JOBS: dict[str, Callable[[Run], None]] = {
    "common": common_job,
    "cells": different_cells,
    "gain": gain.common_job_with_gain,
    "file": large_file,
    "book": partial(real_book.jobs, real_book.LEVEL),
    "renewing": partial(real_book.jobs, real_book.RENEWING),
    "reported": real_book.reported,
    "extract": admin_extract.jobs,
    "start": start_up,
    "what-ifs": what_ifs,
    "huge": huge_file,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    parser.add_argument("jobs", nargs="*", help=f"of {', '.join(JOBS)}; by default, all but huge")
    parser.add_argument("--tiny", action="store_true", help="only see that it runs and agrees")
    given = parser.parse_args()
    if unknown := set(given.jobs) - set(JOBS):
        parser.error(f"no such job: {', '.join(sorted(unknown))}")
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
    # As an installed package is, whatever PYTHONDONTWRITEBYTECODE says.
    compileall.compile_dir(Path(mo.__file__).parent, quiet=1)
    with TemporaryDirectory() as folder:
        run = Run(1000, 1, Path(folder)) if given.tiny else Run(1, 5, Path(folder))
        for job in given.jobs or [job for job in JOBS if job != "huge"]:
            JOBS[job](run)
    if given.tiny:
        print("\nAll totals agree. At this size the times mean nothing.")


main()
