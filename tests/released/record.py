"""What each release gave, and the corrections since. Run it from the top of the checkout.

    python -m tests.released.record [RUN ...]                  shows the figures that have moved
    python -m tests.released.record [RUN ...] --pin "REASON"   pins them in corrections.toml

A released figure may move only because it was wrong. Say why in the reason, and name the test that
shows the new one right. With two causes, pin each by itself: `--only "*: tax_reserve"` picks among
the lines shown.

To record a release, add it to RELEASES in runs.py, and run its own code from an empty FOLDER:

    git archive COMMIT model_office assumptions scenarios | tar -x -C FOLDER
    PYTHONPATH=FOLDER:. python -P -m tests.released.record --record COMMIT
"""

import argparse
import inspect
import json
import tomllib
import zlib
from fnmatch import fnmatchcase
from functools import cache
from math import isclose

import numpy as np
import pandas as pd
import tomli_w
import typer

import model_office as mo
from model_office import cli
from tests.released.runs import HERE, RELEASES, RUNS

CORRECTIONS = HERE / "corrections.toml"
HEADING = """\
# Released figures that were wrong: under each reason, "run: table: column" and the fingerprint of
# its right value. Written by `python -m tests.released.record --pin`.

"""
MEMBERS = {
    "CellReserves": "table summary",
    "Comparison": "parts lead differences answers figures causes",
    "Criteria": "break_point_age break_points ratios cells shares by_duration",
    "InForceValue": "by_plan by_basis differences control attained_age rejected_rows",
    "Movement": "lines control",
    "Outcomes": "lead planned share_staying_ahead figures planned_figures percentiles beaten_by",
    "Profit": "by_year to_end summary by_strategy",
    "ProfitTest": "by_year present_value margin rate_of_return payback_year",
    "Projection": "block office by_age movements quantities",
    "Scenario": "name title plan_names with_changes with_mix",
    "SplitInterest": "rows",
    "Strategies": "by_year to_end ranking computation strategies outlooks defaults",
    "Sweep": "points break_evens strategy_changes",
    "UnitResults": "block office project",
}
"""Those that the manual shows, beside `to_frame` and `notices`. The others are private."""


def fingerprint(column):
    """One number that moves with any cell, and with their order."""
    if not pd.api.types.is_numeric_dtype(column):
        return zlib.crc32("|".join(map(str, column)).encode())
    figures = column.astype(float).fillna(-1).to_numpy()
    return float(f"{figures @ (1 + np.arange(len(figures)) * 0.618034 % 1):.13g}")


def is_prose(column):
    return any(isinstance(cell, str) and cell.endswith(".") for cell in column)


@cache
def figures_of(run):
    return {
        f"{run}: {table}": {column: fingerprint(values) for column, values in frame.items()}
        for table, frame in RUNS[run](run)
    }


def interface():
    """Each public name and command, with its arguments: * is by name and = is optional."""

    def arguments(function):
        return list(map(written, inspect.signature(function).parameters.values()))

    def written(parameter):
        if parameter.kind is parameter.VAR_POSITIONAL:  # No caller sees its name.
            return "...="
        return (
            "*" * (parameter.kind is parameter.KEYWORD_ONLY) + parameter.name + default(parameter)
        )

    def default(parameter):
        if parameter.default is parameter.empty:
            return ""
        return "=" if callable(parameter.default) else f"={parameter.default!r}"

    def flags(command):
        for each in command.params:
            mark = "" if each.required else "="
            if each.param_type_name == "argument":
                yield f"argument{mark}"
            else:
                yield from (f"*{flag}{mark}" for flag in each.opts)

    found = {}
    for name in mo.__all__:
        public = getattr(mo, name)
        found[name] = arguments(public) if inspect.isfunction(public) else []
        for member in f"{MEMBERS[name]} to_frame notices".split() if name in MEMBERS else ():
            if inspect.isfunction(method := getattr(public, member, None)):
                found[f"{name}.{member}()"] = arguments(method)
            elif hasattr(public, member) or member in getattr(public, "__dataclass_fields__", ()):
                found[f"{name}.{member}"] = []
    program = typer.main.get_command(cli.program)
    found["model-office"] = list(flags(program))
    return found | {f"model-office {n}": list(flags(c)) for n, c in program.commands.items()}


@cache
def recorded(release, part="figures"):
    return json.loads((HERE / f"{release}-{part}.json").read_text("utf-8"))


def released(run):
    """Each release's tables of this run."""
    for release in RELEASES:
        for table, columns in recorded(release).items():
            if table.partition(": ")[0] == run:
                yield release, table, columns


def corrections():
    return tomllib.loads(CORRECTIONS.read_text("utf-8"))


def agree(one, other):
    return isclose(one, other, rel_tol=1e-11, abs_tol=1e-4)


def moved(run):
    """What was wanted and what is found, for each figure that is not as released or pinned."""
    pins = {key: pin for group in corrections().values() for key, pin in group.items()}
    changes = {}
    for _, table, columns in released(run):
        for column, figure in columns.items():
            key, found = f"{table}: {column}", figures_of(run).get(table, {}).get(column)
            wanted = pins.get(key, figure)
            if None not in (wanted, found) and not agree(wanted, found):
                changes[key] = wanted, found
    return changes


def pin(changes, reason):
    groups = {
        why: {key: figure for key, figure in group.items() if key not in changes}
        for why, group in corrections().items()
    }
    groups.setdefault(reason, {}).update({key: found for key, (_, found) in changes.items()})
    kept = {why: group for why, group in groups.items() if group}
    CORRECTIONS.write_text(HEADING + tomli_w.dumps(kept), "utf-8")


def record(release):
    """A column of sentences gets no fingerprint: it must stay, but may be reworded."""
    figures = {
        f"{run}: {table}": {
            column: None if is_prose(values) else fingerprint(values)
            for column, values in frame.items()
        }
        for run in RELEASES[release]
        for table, frame in RUNS[run](run)
    }
    for part, content in (("figures", figures), ("interface", interface())):
        lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in content.items())
        (HERE / f"{release}-{part}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")


def main(arguments=None):
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("runs", nargs="*", metavar="RUN", help="by default, all")
    parser.add_argument("--only", default="*", metavar="PATTERN", help='of "run: table: column"')
    parser.add_argument("--pin", metavar="REASON", help="why the released figures were wrong")
    parser.add_argument("--record", choices=RELEASES, help="write a release's record afresh")
    asked = parser.parse_args(arguments)
    if unknown := set(asked.runs) - set(RUNS):
        parser.error(f"no run is called {min(unknown)}. Choose from: {', '.join(RUNS)}.")
    if asked.record:
        if HERE.parent.parent.samefile(f"{mo.__path__[0]}/.."):
            parser.error("this is the working checkout. Put the release's first on PYTHONPATH.")
        record(asked.record)
        return
    changes = {
        key: change
        for run in asked.runs or RUNS
        for key, change in moved(run).items()
        if fnmatchcase(key, asked.only)
    }
    for key, (wanted, found) in changes.items():
        share = f" ({found / wanted - 1:+.4%})" if wanted and isinstance(found, float) else ""
        print(f"{key}: {wanted} -> {found}{share}")
    if asked.pin:
        pin(changes, asked.pin)
    print(f"{len(changes)} {'pinned' if asked.pin else 'moved'}.")


if __name__ == "__main__":
    main()
