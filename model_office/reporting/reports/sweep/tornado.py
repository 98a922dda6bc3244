"""The words, chart and table for a sweep of the usual assumptions."""

from collections.abc import Iterator
from dataclasses import replace

from model_office.analysis.leads import side_of
from model_office.analysis.measures import LEAD
from model_office.analysis.sweep import Sensitivity, Sweep
from model_office.analysis.sweep.runner import Run
from model_office.reporting.chart_kinds import Chart, Swing, Tornado
from model_office.reporting.description import Column, Table
from model_office.reporting.reports.answers import Wording, course_of
from model_office.reporting.reports.leads import setting
from model_office.wording import listed, sentence

ANY_ONE = "any one usual assumption"


def findings(result: Sweep, words: Wording) -> Iterator[str]:
    tornado = _tornado(result, words)
    widest = tornado.widest_first()[0]
    flips = [
        f"{_in_a_sentence(swing)} at {value}"
        for swing in tornado.swings
        for lead, value in ((swing.low, swing.low_label), (swing.high, swing.high_label))
        if side_of(lead) != side_of(tornado.base)
    ]
    start = f"{sentence(words.when)}, {words.standing(tornado.base)}"
    if flips:
        yield f"{start}, and the answer flips with {listed(flips, most=4)}."
    elif words.measure is LEAD:
        yield f"{start}, and the answer does not flip when {ANY_ONE} is set low or high."
    else:
        least, most = (words.amount(pick(run.answer for run in result.runs)) for pick in (min, max))
        yield f"{start}; with {ANY_ONE} set low or high, from {least} to {most}."
    if side_of(tornado.reach(widest)):
        yield (
            f"The widest swing is for {_in_a_sentence(widest)}: {words.measure.subject} is "
            f"{words.amount(widest.low)} at {widest.low_label}, and "
            f"{words.amount(widest.high)} at {widest.high_label}."
        )
    if best := result.runs[0].best:
        changes = [
            f"With {_in_a_sentence(each)} at {_setting(result, each, end)}, it changes: "
            f"{course_of(end.best)}."
            for each in result.swings
            for end in (each.low, each.high)
            if end.best and end.best != best
        ]
        yield f"The best strategy is to {course_of(best)}."
        yield from changes or ["None of these settings changes it."]


def charts(result: Sweep, words: Wording) -> Iterator[Chart]:
    tornado = _tornado(result, words)
    if side_of(tornado.reach(widest := tornado.widest_first()[0])):
        tornado = replace(tornado, title=f"The answer moves most with {_in_a_sentence(widest)}")
    yield tornado


def tables(result: Sweep, words: Wording) -> Iterator[Table]:
    tornado = _tornado(result, words)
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
    yield Table(
        f"{words.heading([run.answer for run in result.runs])} {words.when}, in dollars",
        columns,
        note,
        sheet="Swings",
    )


def _tornado(result: Sweep, words: Wording) -> Tornado:
    swings = []
    for each in result.swings:
        low, high = (_setting(result, each, end) for end in (each.low, each.high))
        swings.append(Swing(each.label, each.low.answer, each.high.answer, low, high))
    return Tornado(
        name="tornado",
        title="None of the usual assumptions moves the answer",
        subtitle=f"All business {words.when}, one change at a time",
        axis=words.axis,
        base=result.runs[0].answer,
        swings=swings,
    )


def _in_a_sentence(swing: Swing | Sensitivity) -> str:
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
