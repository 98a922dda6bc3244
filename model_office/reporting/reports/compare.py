"""The report of `compare`."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from model_office.analysis.compare import Comparison
from model_office.analysis.compare.pair import ScenarioPair
from model_office.analysis.leads import side_of
from model_office.analysis.measures import LEAD
from model_office.analysis.measures.asking import asked
from model_office.reporting.assumptions import assumptions, invented_keys, mix_in_words
from model_office.reporting.chart_kinds import Lines, Series, Step, Waterfall
from model_office.reporting.description import Assumption, Column, Report, Table
from model_office.reporting.figures import columns_of
from model_office.reporting.reports.answers import Wording, course_of, stated
from model_office.reporting.reports.leads import key_in_words, reserve_columns, setting, year_named
from model_office.scenario.saving import to_toml
from model_office.scenario.values import as_text
from model_office.wording import counted, dollars, label, listed, percent, ranges, sentence

MOST_KEYS_SHOWN = 20
MOST_MIX_CELLS_SHOWN = 8
MOST_KEYS_SAID = 3
MIX_KEY = "issues.mix"
SALES_KEYS = ("issues", "dials", "in_force", "first_year")


def describe(result: Comparison) -> Report:
    first, *others = result.projections
    scenarios = [each.scenario for each in result.projections.values()]
    words = Wording(result.asked, year_named(result.year, *scenarios))
    finding = _on_the_lead(result, words) if words.measure is LEAD else _on_a_sum(result, words)
    earnings = _earnings(result)
    if earnings and len(others) == 1:
        finding = _on_both(words, earnings)
    return Report(
        command="compare",
        title=f"Comparison: {listed([first, *others], most=2)}",
        finding=f"{result.asked.caveat} {finding}".strip(),
        details=[
            *_on_changes(result),
            *_on_strategies(result),
            *(_account(result, words, name) for name in others),
            words.definition,
        ],
        invented=invented_keys(scenarios, words.unused),
        charts=[
            *(_waterfall(result, words, name) for name in _split(result)),
            _over_time(result, words),
        ],
        tables=[*_profit_and_tax(words, earnings), *_tables(result, words)],
        data={
            "results": result.to_frame(),
            **_parts_as_rows(result),
            "differences": result.differences.map(as_text, na_action="ignore").reset_index(),
        },
        assumptions=list(_assumptions(result)),
        notices=result.notices,
        texts={
            f"scenario-{number}-{name}.toml": partial(to_toml, projection.scenario)
            for number, (name, projection) in enumerate(result.projections.items(), start=1)
        },
    )


def _earnings(result: Comparison) -> dict[str, dict[str, float]]:
    """Profit and tax, by scenario. Tax alone would make the case that earns more look worse."""
    asked_for, cases = result.asked, result.projections
    if not asked_for.measure.of_profit:
        return {}
    scenarios = [each.scenario for each in cases.values()]
    year = None if asked_for.with_run_off else result.year
    other = asked("tax" if asked_for.measure.name == "profit" else "profit", scenarios, year)
    others = {name: other.answer(other.read(each)[1], result.year) for name, each in cases.items()}
    found = {asked_for.measure.name: result.answers, other.measure.name: others}
    return {line: found[line] for line in ("profit", "tax")}


def _on_both(words: Wording, earnings: dict[str, dict[str, float]]) -> str:
    def moved(line: str) -> str:
        before, after = earnings[line].values()
        share = (
            f" ({percent(abs(after / before - 1))})"
            if min(abs(before), abs(after - before)) >= 0.5
            else ""
        )
        return f"{_moved(after - before)}{share}, at {dollars(after)}"

    first, name = earnings["tax"]
    return (
        f"Under {name}, profit after tax is {moved('profit')}, and tax is {moved('tax')}. "
        f"Both are {words.when}, and are set against {first}."
    )


def _profit_and_tax(words: Wording, earnings: dict[str, dict[str, float]]) -> Iterator[Table]:
    columns = []
    for line, by_name in earnings.items():
        first, *others = by_name.values()
        changes = [each - first for each in others]
        shares = [change / abs(first) if abs(first) >= 0.5 else None for change in changes]
        heading = "Profit after tax" if line == "profit" else "Tax"
        columns += [
            Column(heading, "dollars", [first, *others], total=True),
            Column(f"Change in {line}", "dollars", [None, *changes]),
            Column(f"Change in {line}, %", "percent", [None, *shares], decimals=1),
        ]
    if columns:
        names = Column("Scenario", "text", list(earnings["tax"]), key=True)
        title = f"Profit and tax {words.when}, in dollars"
        yield Table(title, [names, *columns], leads=True, sheet="Profit and tax")


def _parts_as_rows(result: Comparison) -> dict[str, pd.DataFrame]:
    cubes = {"parts": (result.causes, result.asked.measure)}
    if result.parts is not result.causes:
        cubes = {"parts": (result.parts, LEAD), "causes": cubes["parts"]}
    return {
        name: cube.to_dataframe("change").reset_index().assign(measure=measure.name)
        for name, (cube, measure) in cubes.items()
    }


def _split(result: Comparison) -> list[str]:
    return list(result.causes["scenario"].values.tolist())


def _parts(result: Comparison, name: str) -> dict[str, float]:
    causes = result.causes.sel(scenario=name)
    by_part = zip(causes["part"].values.tolist(), causes.values, strict=True)
    names = _part_names(result)
    return {
        names.get(part) or label(part): result.asked.answer(by_year, result.year)
        for part, by_year in by_part
    }


def _part_names(result: Comparison) -> dict[str, str]:
    """Some parts hold more than their names in the rows say."""
    first, *others = (each.scenario for each in result.projections.values())
    keys = result.differences.index
    names = {"persistency": "Deaths and lapses"}
    if any(ScenarioPair((first, other)).has_new_terms for other in others):
        sells_alike = not any(key.startswith(SALES_KEYS) for key in keys)
        names["plan_mix"] = "Premiums and terms" if sells_alike else "Plan mix, premiums and terms"
    if any(key.startswith("nonforfeiture") or ".cash_values" in key for key in keys):
        names["valuation_basis"] = "Valuation basis and cash values"
    return names


def _unlike(result: Comparison, name: str) -> list[tuple[str, str, str]]:
    """Each key in which it differs from the first, with both values in words."""
    pairs = result.differences[[next(iter(result.projections)), name]].itertuples()
    return [
        (str(key), setting(str(key), old), setting(str(key), new))
        for key, old, new in pairs
        if old != new
    ]


def _on_changes(result: Comparison) -> Iterator[str]:
    """A slide is read without the table of keys."""
    _, name, *more = result.projections
    changes = dict.fromkeys(
        "the mix"
        if key.startswith(MIX_KEY)
        else key_in_words(key)
        if " = " in old + new
        else f"{key_in_words(key)} from {old} to {new}"
        for key, old, new in _unlike(result, name)
    )
    if changes and not more:
        yield f"Changed in {name}: {listed(changes, most=MOST_KEYS_SAID)}."


def _on_the_lead(result: Comparison, words: Wording) -> str:
    (first, base), *others = result.answers.items()
    side = int(side_of(base))
    flips = [name for name, lead in others if side_of(lead) != side]
    sizes = [abs(lead) for _, lead in others]
    if len(others) == 1:
        name, lead = others[0]
        then = words.standing(lead) if flips else f"by {dollars(abs(lead))}" if side else "also"
        rest = f"{first}, and {then} under {name}"
    elif flips:
        rest = f"{first}, but not under {listed(flips, most=4)}"
    elif side:
        span = f"{dollars(min(sizes))} to {dollars(max(sizes))}"
        rest = f"{first}, and by {span} under the other {len(others)} scenarios"
    else:
        rest = "every scenario"
    said = f"{words.when}, {words.standing(base)} under {rest}."
    if flips:
        return f"The answer changes: {said}"
    sides = side_of(result.figures.values)
    against = ((sides != side) & (sides != 0)).sum(axis=1)
    if (against <= (sides == side).sum(axis=1)).all():
        return f"The answer holds: {said}"
    worst = int(against.argmax())
    other = -side or int(np.sign(sides[worst].sum())) or 1
    return (
        f"The answer depends on the year: {said} But under {list(result.answers)[worst]}, "
        f"{words.verdict(other)} in {(sides[worst] == other).sum()} of the {sides.shape[1]} years."
    )


def _on_a_sum(result: Comparison, words: Wording) -> str:
    (first, base), *others = result.answers.items()
    start = f"{sentence(words.when)}, {words.standing(base)} under {first}"
    if len(others) == 1:
        name, answer = others[0]
        if abs(answer - base) < 0.5:
            return f"{start}, and the same under {name}."
        if side_of(answer) != side_of(base):
            return f"{start}, but {words.standing(answer)} under {name}."
        more = "more" if abs(answer) > abs(base) else "less"
        return f"{start}, and {dollars(abs(answer - base))} {more} under {name}."
    (low, least), (high, most) = (pick(others, key=lambda each: each[1]) for pick in (min, max))
    return (
        f"{start}. Under the others {words.measure.subject} runs from {words.amount(least)}, "
        f"under {low}, to {words.amount(most)}, under {high}."
    )


def _on_strategies(result: Comparison) -> Iterator[str]:
    bests = {
        name: calculator.best for name, calculator in result.calculators.items() if calculator.best
    }
    courses = [
        (listed([name for name in bests if bests[name] == best], most=4), course_of(best))
        for place, best in enumerate(bests.values())
        if best not in list(bests.values())[:place]
    ]
    if len(courses) == 1:
        yield f"The best strategy does not change: {courses[0][1]}."
    elif courses:
        each = (f"Under {names}, {course}." for names, course in courses)
        yield " ".join(["The best strategy changes.", *each])


def _account(result: Comparison, words: Wording, name: str) -> str:
    answers = result.answers
    change = answers[name] - next(iter(answers.values()))
    said = f"Under {name}, {words.measure.subject} is {_moved(change)} {words.when}"
    if name in _split(result):
        parts = sorted(_parts(result, name).items(), key=lambda part: -abs(part[1]))
        causes = [_effect(part, size) for part, size in parts if abs(size) >= 0.5]
        said += f": {listed(causes)}" if causes else ""
    if words.measure is not LEAD:
        return f"{said}."
    behind = np.flatnonzero(side_of(result.figures.sel(scenario=name)) < 0) + 1
    return f"{said}. Exact is {f'ahead in {ranges(behind)}' if len(behind) else 'never ahead'}."


def _moved(change: float) -> str:
    if abs(change) < 0.5:
        return "unchanged"
    return f"{dollars(abs(change))} {'higher' if change > 0 else 'lower'}"


def _effect(part: str, change: float) -> str:
    return f"{dollars(abs(change))} {'more' if change > 0 else 'less'} from {part.lower()}"


def _waterfall(result: Comparison, words: Wording, name: str) -> Waterfall:
    answers, parts = result.answers, _parts(result, name)
    first, (part, size) = next(iter(answers)), max(parts.items(), key=lambda part: abs(part[1]))
    title = f"The largest part is {_effect(part, size)}" if abs(size) >= 0.5 else "Nothing changes"
    return Waterfall(
        name=f"waterfall-{name}" if len(answers) > 2 else "waterfall",
        title=title,
        subtitle=f"From {first} to {name}, {words.when}",
        axis=words.axis,
        start=Step(first, answers[first]),
        changes=[Step(part, round(size, 2)) for part, size in parts.items()],
        end=Step(name, answers[name]),
    )


def _over_time(result: Comparison, words: Wording) -> Lines:
    figures = zip(result.projections, result.figures.values, strict=True)
    series = [Series(name, own, strong=not place) for place, (name, own) in enumerate(figures)]
    return words.by_year(words.measure.name, "All business, year by year", series, "scenario")


def _tables(result: Comparison, words: Wording) -> Iterator[Table]:
    yield from _differences(result)
    totals = [each.office.sel(year=result.year).sum("plan") for each in result.projections.values()]
    shared = [name for name in totals[0] if all(name in total for total in totals)]
    figures = {name: [float(total[name]) for total in totals] for name in shared}
    columns = columns_of(figures, {"in_force": "In force", "statement": "Statutory reserve"})
    if words.measure is LEAD or not any("tax_reserve" in total for total in totals):
        columns += reserve_columns(figures)
    elif "tax_reserve" in figures:
        columns += columns_of(figures, ("tax_reserve", "deferred_tax_asset"))
    names = Column("Scenario", "text", list(result.projections), key=True)
    if words.measure.discounted and not words.measure.of_profit:
        answers = np.array(list(result.answers.values()))
        yield Table(
            f"{words.label} {words.when}, in dollars",
            [
                names,
                words.column(answers),
                Column("Change from the first", "dollars", [None, *(answers[1:] - answers[0])]),
            ],
            sheet="Present value",
        )
    is_ceded = any(each.scenario.settings.treaties for each in result.projections.values())
    direct = ", before reinsurance" if is_ceded else ""
    yield Table(
        f"All business in {words.year}{direct}, in dollars, not discounted",
        [names, *columns],
        sheet="Side by side",
    )
    if parts := {name: _parts(result, name) for name in _split(result)}:
        yield Table(
            f"Why {words.measure.subject} changes {words.when}, in dollars",
            [
                Column("Part", "text", [*next(iter(parts.values())), "Whole change"], key=True),
                *(Column(n, "dollars", [*p.values(), sum(p.values())]) for n, p in parts.items()),
            ],
            note="Each part is its average effect over every order in which they could change. "
            "Age mix is that within each plan, and takes in sex, smoking and size.",
            total_row=True,
            sheet="Parts",
        )
    by_name = zip(result.projections, result.figures.values, strict=True)
    yield Table(
        f"{words.axis_by_year.label}, year by year, in dollars",
        [
            Column("Year", "year", result.figures["year"].values, key=True),
            *(Column(name, "dollars", by_year) for name, by_year in by_name),
        ],
        in_terminal=False,
        sheet="By year",
    )


def _differences(result: Comparison) -> Iterator[Table]:
    first, *others = result.projections
    rows, more = [], 0
    for name in others:
        shown = unlike = _unlike(result, name)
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
                *([Column("Scenario", "text", names, key=True)] if len(others) > 1 else []),
                Column("Key", "text", keys, key=True),
                Column(first, "text", before),
                Column("Changed to" if len(others) > 1 else others[0], "text", after),
            ],
            note=f"compare-differences.csv also lists {counted(more, 'more key')}." if more else "",
            sheet="Keys",
        )


def _mix(result: Comparison, name: str) -> str:
    scenario = result.projections[name].scenario
    return setting(MIX_KEY, None) if scenario.mix is None else mix_in_words(scenario, scenario.mix)


def _assumptions(result: Comparison) -> Iterator[Assumption]:
    """The first scenario's in full, and then what each other one puts in their place."""
    base, *others = (
        [*stated(result.asked, each.scenario), *assumptions(each.scenario)]
        for each in result.projections.values()
    )
    yield from base
    for name, own in zip(list(result.projections)[1:], others, strict=True):
        yield from (
            replace(each, label=f"{each.heading} ({name})", part="")
            for each in own
            if each not in base
        )
