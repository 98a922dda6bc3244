"""The report of `compare`."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from model_office.analysis.compare import Comparison
from model_office.analysis.leads import side_of
from model_office.analysis.rows import FIGURES
from model_office.reporting.assumptions import assumptions, mix_in_words
from model_office.reporting.chart_kinds import Lines, Series, Step, Waterfall
from model_office.reporting.description import Assumption, Column, Report, Table
from model_office.reporting.figures import LEAD, columns_of
from model_office.reporting.reports.leads import (
    LEAD_AXIS,
    leads_by_year,
    reserve_columns,
    setting,
    standing,
    year_named,
)
from model_office.reporting.wording import counted, dollars, label, listed, ranges
from model_office.scenario.saving import to_toml
from model_office.scenario.values import as_text

MOST_KEYS_SHOWN = 20
MOST_MIX_CELLS_SHOWN = 8
MIX_KEY = "issues.mix"


def describe(result: Comparison) -> Report:
    first, *others = result.projections
    split = result.parts["scenario"].values.tolist()
    return Report(
        command="compare",
        title=f"Comparison: {listed([first, *others], most=2)}",
        finding=_finding(result),
        details=[_account(result, name) for name in others],
        charts=[*(_waterfall(result, name) for name in split), _over_time(result)],
        tables=list(_tables(result)),
        data={
            "results": result.to_frame(),
            "parts": result.parts.to_dataframe("change").reset_index(),
            "differences": result.differences.map(as_text, na_action="ignore").reset_index(),
        },
        assumptions=list(_assumptions(result)),
        notices=result.notices,
        texts={
            f"scenario-{number}-{name}.toml": partial(to_toml, projection.scenario)
            for number, (name, projection) in enumerate(result.projections.items(), start=1)
        },
    )


def _when(result: Comparison) -> str:
    return year_named(result.year, *(each.scenario for each in result.projections.values()))


def _leads(result: Comparison) -> dict[str, float]:
    return dict(zip(result.projections, result.lead.values[:, result.year - 1], strict=True))


def _parts(result: Comparison, name: str) -> dict[str, float]:
    parts = result.parts.sel(scenario=name, year=result.year)
    return dict(zip(map(label, parts["part"].values.tolist()), parts.values.tolist(), strict=True))


def _finding(result: Comparison) -> str:
    (first, base), *others = _leads(result).items()
    flips = [name for name, lead in others if side_of(lead) != side_of(base)]
    start = f"The answer {'changes' if flips else 'holds'}: in {_when(result)}, {standing(base)}"
    if len(others) == 1:
        name, lead = others[0]
        then = standing(lead) if flips else f"by {dollars(abs(lead))}" if side_of(lead) else "also"
        return f"{start} under {first}, and {then} under {name}."
    if flips:
        return f"{start} under {first}, but not under {listed(flips, most=4)}."
    leads = [abs(lead) for _, lead in others]
    if not side_of(base):
        return f"{start} under every scenario."
    return (
        f"{start} under {first}, and by {dollars(min(leads))} to {dollars(max(leads))} "
        f"under the other {len(others)} scenarios."
    )


def _account(result: Comparison, name: str) -> str:
    leads = _leads(result)
    change = leads[name] - next(iter(leads.values()))
    words = f"Under {name}, approximate less exact is {_moved(change)} in {_when(result)}"
    if name in result.parts["scenario"]:
        parts = sorted(_parts(result, name).items(), key=lambda part: -abs(part[1]))
        causes = [f"{part.lower()} {_effect(size)}" for part, size in parts if abs(size) >= 0.5]
        words += f": {listed(causes)}" if causes else ""
    behind = np.flatnonzero(side_of(result.lead.sel(scenario=name)) < 0) + 1
    return f"{words}. Exact is {f'ahead in {ranges(behind)}' if len(behind) else 'never ahead'}."


def _moved(change: float) -> str:
    if abs(change) < 0.5:
        return "unchanged"
    return f"{dollars(abs(change))} {'higher' if change > 0 else 'lower'}"


def _effect(change: float) -> str:
    return f"{'adds' if change > 0 else 'takes off'} {dollars(abs(change))}"


def _waterfall(result: Comparison, name: str) -> Waterfall:
    leads, parts = _leads(result), _parts(result, name)
    first, (part, size) = next(iter(leads)), max(parts.items(), key=lambda part: abs(part[1]))
    title = f"{part} matters most: it {_effect(size)}" if abs(size) >= 0.5 else "Nothing changes"
    return Waterfall(
        name=f"waterfall-{name}" if len(leads) > 2 else "waterfall",
        title=title,
        subtitle=f"From {first} to {name}, in {_when(result)}",
        axis=LEAD_AXIS,
        start=Step(first, leads[first]),
        changes=[Step(part, round(size, 2)) for part, size in parts.items()],
        end=Step(name, leads[name]),
    )


def _over_time(result: Comparison) -> Lines:
    names = list(result.projections)
    behind = int((side_of(result.lead.values) < 0).any(axis=1).sum())
    at_times = f"Exact is ahead at some time in {behind} of {counted(len(names), 'scenario')}"
    title = at_times if behind else "Exact is never ahead, in any scenario"
    leads = zip(names, result.lead.values, strict=True)
    series = [Series(name, by_year, strong=name == names[0]) for name, by_year in leads]
    return leads_by_year("lead", title, "The whole office, year by year", series)


def _tables(result: Comparison) -> Iterator[Table]:
    yield from _differences(result)
    totals = [each.office.sel(year=result.year).sum("plan") for each in result.projections.values()]
    figures = {name: [float(total[name]) for total in totals] for name in FIGURES}
    yield Table(
        f"The office in {_when(result)}, in dollars",
        [
            Column("Scenario", "text", list(result.projections), key=True),
            *columns_of(figures, {"in_force": "In force", "statement": "Statement"}),
            *reserve_columns(figures),
        ],
        sheet="Side by side",
    )
    parts = {name: _parts(result, name) for name in result.parts["scenario"].values.tolist()}
    if parts:
        yield Table(
            f"Why approximate less exact changes in {_when(result)}, in dollars",
            [
                Column("Part", "text", [*next(iter(parts.values())), "Whole change"], key=True),
                *(Column(n, "dollars", [*p.values(), sum(p.values())]) for n, p in parts.items()),
            ],
            note="Each part is its average effect over every order in which the five could change. "
            "Age mix is that within each plan.",
            total_row=True,
            sheet="Parts",
        )
    leads = zip(result.projections, result.lead.values, strict=True)
    yield Table(
        f"{LEAD}, year by year, in dollars",
        [
            Column("Year", "year", result.lead["year"].values, key=True),
            *(Column(name, "dollars", by_year) for name, by_year in leads),
        ],
        in_terminal=False,
        sheet="By year",
    )


def _differences(result: Comparison) -> Iterator[Table]:
    first, *others = result.projections
    rows, more = [], 0
    for name in others:
        pairs = result.differences[[first, name]].itertuples()
        unlike = [(str(key), old, new) for key, old, new in pairs if old != new]
        shown = [(key, setting(key, old), setting(key, new)) for key, old, new in unlike]
        if sum(key.startswith(f"{MIX_KEY}.") for key, _, _ in shown) > MOST_MIX_CELLS_SHOWN:
            shown = [row for row in shown if not row[0].startswith(f"{MIX_KEY}.")]
            rows.append((name, MIX_KEY, _mix(result, first), _mix(result, name)))
        rows += [(name, *row) for row in shown[:MOST_KEYS_SHOWN]]
        more += len(unlike) - len(shown[:MOST_KEYS_SHOWN])
    if rows:
        names, keys, before, after = zip(*rows, strict=True)
        yield Table(
            "The keys that differ",
            [
                *[Column("Scenario", "text", names, key=True)] * (len(others) > 1),
                Column("Key", "text", keys, key=True),
                Column(first, "text", before),
                Column("Changed to" if len(others) > 1 else others[0], "text", after),
            ],
            note=f"compare-differences.csv also lists {counted(more, 'more key')}." if more else "",
            sheet="Keys",
        )


def _mix(result: Comparison, name: str) -> str:
    mix = result.projections[name].scenario.mix
    return setting(MIX_KEY, None) if mix is None else mix_in_words(mix)


def _assumptions(result: Comparison) -> Iterator[Assumption]:
    """The first scenario's in full, and then what each other one puts in their place."""
    (_, first), *others = result.projections.items()
    base = assumptions(first.scenario)
    yield from base
    for name, projection in others:
        for each in assumptions(projection.scenario):
            if each not in base:
                yield replace(each, label=f"{each.label} ({name})")
