"""The words, chart and table for a sweep of the usual assumptions."""

from collections.abc import Iterator
from dataclasses import replace

from model_office.analysis.leads import side_of
from model_office.analysis.sweep import Run, Sensitivity, Sweep
from model_office.reporting.chart_kinds import Chart, Swing, Tornado
from model_office.reporting.description import Column, Table
from model_office.reporting.figures import LEAD
from model_office.reporting.reports.leads import LEAD_AXIS, setting, standing, year_named
from model_office.reporting.wording import dollars, listed


def findings(result: Sweep) -> Iterator[str]:
    tornado = _tornado(result)
    widest = tornado.widest_first()[0]
    flips = [
        f"{_in_a_sentence(swing)} at {value}"
        for swing in tornado.swings
        for lead, value in ((swing.low, swing.low_label), (swing.high, swing.high_label))
        if side_of(lead) != side_of(tornado.base)
    ]
    verdict = "the answer does not flip when any one usual assumption is set low or high"
    if flips:
        verdict = f"the answer flips with {listed(flips, most=4)}"
    yield f"In {_when(result)}, {standing(tornado.base)}, and {verdict}."
    if side_of(tornado.reach(widest)):
        yield (
            f"The widest swing is for {_in_a_sentence(widest)}: approximate less exact is "
            f"{dollars(widest.low)} at {widest.low_label}, and "
            f"{dollars(widest.high)} at {widest.high_label}."
        )


def charts(result: Sweep) -> Iterator[Chart]:
    tornado = _tornado(result)
    if side_of(tornado.reach(widest := tornado.widest_first()[0])):
        tornado = replace(tornado, title=f"The answer moves most with {_in_a_sentence(widest)}")
    yield tornado


def tables(result: Sweep) -> Iterator[Table]:
    tornado = _tornado(result)
    swings = tornado.widest_first()
    columns = [
        Column("Assumption", "text", [swing.label for swing in swings], key=True),
        Column("Low", "text", [swing.low_label for swing in swings]),
        Column("High", "text", [swing.high_label for swing in swings]),
        Column("At low", "dollars", [swing.low for swing in swings]),
        Column("At high", "dollars", [swing.high for swing in swings]),
        Column("Swing", "dollars", [tornado.reach(swing) for swing in swings], total=True),
    ]
    note = f"As the scenario stands, it is {tornado.base:z,.0f}."
    yield Table(f"{LEAD} in {_when(result)}, in dollars", columns, note, sheet="Swings")


def _tornado(result: Sweep) -> Tornado:
    swings = []
    for each in result.swings:
        low, high = (_setting(result, each, end) for end in (each.low, each.high))
        swings.append(Swing(each.label, each.low.lead, each.high.lead, low, high))
    return Tornado(
        name="tornado",
        title="None of the usual assumptions moves the answer",
        subtitle=f"The office in {_when(result)}, one change at a time",
        axis=LEAD_AXIS,
        base=result.runs[0].lead,
        swings=swings,
    )


def _when(result: Sweep) -> str:
    return year_named(result.runs[0].year, result.scenario)


def _in_a_sentence(swing: Swing) -> str:
    return swing.label if swing.label.split()[0].isupper() else swing.label.lower()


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
