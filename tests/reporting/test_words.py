"""Under present law, every report speaks as an American tax planner does."""

import re
from dataclasses import replace
from functools import partial
from html import unescape
from importlib import import_module

import pytest

import model_office as mo
from model_office.reporting import html
from model_office.reporting.chart_tables import chart_table
from model_office.reporting.description import Rank
from model_office.reporting.glossary import _words

OLD = re.compile(
    r"(?i)\bstatement\b|(?<!model-)\boffice\b|\bblock\b|withdraw|\blimbs?\b|yardstick|\bmend"
    r"|acquisition cost|(?<!face )\bamounts?\b(?! of| at risk)|(strategy|under|than) \W?Section 807"
    r"|\w(is|ys)(ed|ing|ation)\b(?<!raised)(?<!raising)(?<!rising)(?<!precised)|modell|ageing"
)
COMPANY = mo.load_scenario("company-2026", changes={"years": 5})
SIMPLE = mo.load_scenario("todays-rule", changes={"years": 5})


def lower(scenario):
    return scenario.with_changes({"experience.withdrawal_multiple": 0.5})


RUNS = {
    "project company": partial(mo.project, COMPANY),
    "project simple": partial(mo.project, SIMPLE),
    "profit company": partial(mo.profit, COMPANY),
    "profit policy": partial(mo.profit, COMPANY, plan="whole_life", age=40, smoker="nonsmoker"),
    "strategies company": partial(mo.strategies, COMPANY),
    "strategies simple": partial(mo.strategies, SIMPLE),
    "compare company": partial(mo.compare, COMPANY, lower(COMPANY)),
    "compare simple": partial(mo.compare, SIMPLE, lower(SIMPLE)),
    "sweep grid": partial(mo.sweep, SIMPLE, {"issues.growth": [0, 0.1]}),
    "sweep usual": partial(mo.sweep, SIMPLE),
    "outcomes simple": partial(mo.outcomes, SIMPLE, draws=20),
    "reserves policy": partial(mo.reserves, SIMPLE, "whole_life", 40),
    "reserves methods": partial(
        mo.reserves, SIMPLE, "whole_life", 40, methods=["crvm", "net_level"]
    ),
}


def all_words(report):
    """Keys and files keep their released names, so those are left out."""
    stated = [each for each in report.assumptions if each.rank is not Rank.RECORD]
    report = replace(report, assumptions=stated)  # what was read quotes the file's own headings
    page = re.sub(r"(?s)<style.*</style>|<[^>]*>", "\n", html.render(report, drawn=[]))
    parts = [*report.charts, *map(chart_table, report.charts), *report.workings]
    words = [unescape(page), *(word for part in parts for word in _words(part))]
    words += [table.sheet for table in (*report.tables, *report.workings)]
    return re.sub(r"[\w/-]+([._/][\w/-]+)+", "", "\n".join(words)).split("\n")


@pytest.mark.parametrize("run", RUNS)
def test_no_report_on_present_law_has_the_old_words(run):
    report = import_module(f"model_office.reporting.reports.{run.split()[0]}").describe(RUNS[run]())
    lines = all_words(report)
    assert sorted({line for line in lines if OLD.search(line) or line == "Section 807(d)"}) == []
    assert "Deferred tax asset" not in lines  # alone, it could be that on reserves or on all causes
