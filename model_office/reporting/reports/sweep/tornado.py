"""The words, chart and table for a sweep of the usual assumptions."""

from collections.abc import Iterator

from model_office.analysis.leads import side_of
from model_office.analysis.sweep import Run, Sensitivity, Sweep
from model_office.reporting import chart_kinds
from model_office.reporting.description import Column, Table
from model_office.reporting.reports.leads import LEAD, LEAD_AXIS, setting, standing, year_named
from model_office.reporting.wording import dollars, listed


def findings(result: Sweep) -> Iterator[str]:
    base, widest = result.runs[0], _widest_first(result)[0]
    flips = [
        f"{_in_a_sentence(swing)} at {_setting(result, swing, end)}"
        for swing in result.swings
        for end in (swing.low, swing.high)
        if side_of(end.lead) != side_of(base.lead)
    ]
    verdict = "the answer does not flip when any one usual assumption is set low or high"
    if flips:
        verdict = f"the answer flips with {listed(flips, most=4)}"
    yield f"In {year_named(base.year, result.scenario)}, {standing(base.lead)}, and {verdict}."
    if side_of(_reach(result, widest)):
        yield (
            f"The widest swing is for {_in_a_sentence(widest)}: approximate less exact is "
            f"{dollars(widest.low.lead)} at {_setting(result, widest, widest.low)}, and "
            f"{dollars(widest.high.lead)} at {_setting(result, widest, widest.high)}."
        )


def charts(result: Sweep) -> Iterator[chart_kinds.Chart]:
    base, widest = result.runs[0], _widest_first(result)[0]
    yield chart_kinds.Tornado(
        name="tornado",
        title=f"The answer moves most with {_in_a_sentence(widest)}"
        if side_of(_reach(result, widest))
        else "None of the usual assumptions moves the answer",
        subtitle=f"The office in {year_named(base.year, result.scenario)}, one change at a time",
        axis=LEAD_AXIS,
        base=base.lead,
        swings=[
            chart_kinds.Swing(
                s.label,
                s.low.lead,
                s.high.lead,
                _setting(result, s, s.low),
                _setting(result, s, s.high),
            )
            for s in result.swings
        ],
    )


def tables(result: Sweep) -> Iterator[Table]:
    base, swings = result.runs[0], _widest_first(result)
    yield Table(
        f"{LEAD} in {year_named(base.year, result.scenario)}, in dollars",
        [
            Column("Assumption", "text", [swing.label for swing in swings], key=True),
            Column("Low", "text", [_setting(result, swing, swing.low) for swing in swings]),
            Column("High", "text", [_setting(result, swing, swing.high) for swing in swings]),
            Column("At low", "dollars", [swing.low.lead for swing in swings]),
            Column("At high", "dollars", [swing.high.lead for swing in swings]),
            Column("Swing", "dollars", [_reach(result, swing) for swing in swings], total=True),
        ],
        note=f"As the scenario stands, it is {base.lead:z,.0f}.",
        sheet="Swings",
    )


def _reach(result: Sweep, swing: Sensitivity) -> float:
    leads = (result.runs[0].lead, swing.low.lead, swing.high.lead)
    return max(leads) - min(leads)


def _widest_first(result: Sweep) -> list[Sensitivity]:
    return sorted(result.swings, key=lambda swing: -_reach(result, swing))


def _in_a_sentence(swing: Sensitivity) -> str:
    first_word = swing.label.split()[0]
    return swing.label if first_word.isupper() else swing.label.lower()


def _setting(result: Sweep, swing: Sensitivity, run: Run) -> str:
    value = run.values[swing.key]
    if swing.key.endswith("age_shift"):
        return f"{value:+} years"
    if swing.key.endswith("growth"):  # a step, since dials may give other rates in some years
        return f"{(value - result.runs[0].values[swing.key]) * 100:+.4g} points"
    if swing.key.endswith(("multiple", "scale")):
        return f"{value:.0%}"
    if isinstance(value, list):
        return ", then ".join(setting(swing.key, period["rate"]) for period in value)
    return setting(swing.key, value)
