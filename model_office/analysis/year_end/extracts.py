"""What a year end takes from its two extracts. Each is read once for each basis that it is on."""

from dataclasses import replace
from datetime import date

import pandas as pd

from model_office.analysis.movement import Movement, bridge, can_be_matched, part_of
from model_office.analysis.movement.side import Side
from model_office.analysis.value.extract import Extract, Policies
from model_office.analysis.year_end.dates import IssueDates, check_dates
from model_office.analysis.year_end.run_off import RunOff
from model_office.contracts.rate_book import RateBook
from model_office.errors import InputError
from model_office.notices import Weight, of_weight
from model_office.office.at_date import SeriatimValuation
from model_office.progress import OnProgress
from model_office.scenario.scenario import Scenario
from model_office.tax.net import cap_net, deferred_tax_asset_net, tax_reserve_net
from model_office.tax.tax_reserve import tax_reserve
from model_office.tax.year_end.schedule_f import LINE_OF_CLASS
from model_office.valuation.quantities import in_force, policies, statement
from model_office.valuation.reinsurance import statement_net

CHANGE_OF_BASIS = "change of basis"
_QUANTITIES = (
    *(policies, in_force, statement, statement_net),
    *(tax_reserve, tax_reserve_net, deferred_tax_asset_net, cap_net),
)
_FIGURES = [each.name for each in _QUANTITIES]
_BY_PLAN = {"statement": "statement", "cap": "cap_net", "tax_reserve": "tax_reserve_net"}
_ABOUT_MATCHING = ("missing_policies", "matched_by_plan", "not_aged", "set_aside_in_one")


class Extracts:
    """`movement` opens on the earlier scenario, if there is one, and closes on this year's."""

    def __init__(
        self,
        files: tuple[Policies, Policies],
        year: int,
        scenario: Scenario,
        earlier: Scenario | None,
        progress: OnProgress | None,
        *,
        with_run_off: bool,
    ) -> None:
        rate_book, ends = RateBook(scenario), (date(year - 1, 12, 31), date(year, 12, 31))
        opening_book = RateBook(earlier) if earlier else rate_book
        old, new = Extract(files[0], ends[0], opening_book), Extract(files[1], ends[1], rate_book)
        if old.path and new.path and old.path.samefile(new.path):
            raise InputError(f"{old.path.name} is given twice. Give last year's extract first.")
        issued = [IssueDates(each.file.table.name) for each in (old, new)]
        self.run_off = RunOff(rate_book, new.file.table.name)
        by_coverage = all("coverage" in each.file.table for each in (old, new))

        def side(which: int, extract: Extract) -> Side:
            def watch(valuation: SeriatimValuation) -> None:
                issued[which].add(valuation.cells)
                if with_run_off and extract is new:
                    self.run_off.add(valuation)

            other_date, part = ends[which == 0], part_of(progress, which, 3 if earlier else 2)
            watcher = watch if which < len(issued) else None
            return Side(extract, other_date, _QUANTITIES, by_coverage, part, watcher)

        before, after = side(0, old), side(1, new)
        if scenario.settings.year_end.check_dates:
            check_dates(issued[0], issued[1], year)
        self.movement, self.is_matched = bridge(before, after), can_be_matched(before, after)
        self.control = pd.concat(
            [before.control.assign(date=ends[0]), after.control.assign(date=ends[1])],
            ignore_index=True,
        )
        parts = [
            _on_its_line(self.movement.lines.query("step == @end"), on)
            .filter(["plan", "line", *_BY_PLAN.values()])
            .rename(columns={theirs: f"{ours}_{end}" for ours, theirs in _BY_PLAN.items()})
            for end, on in (("opening", earlier or scenario), ("closing", scenario))
        ]
        if earlier:
            unchanged = bridge(before, side(2, Extract(files[1], ends[1], opening_book)))
            change = pd.concat(
                [
                    _on_its_line(_older(self.movement, 1), scenario),
                    _on_its_line(_older(unchanged, -1), earlier),
                ]
            )
            parts.append(change[["plan", "line"]].assign(basis_change=change["tax_reserve_net"]))
            self.movement = _with_change(unchanged, change, self.movement)
        self.by_plan = pd.concat(parts).groupby(["plan", "line"], as_index=False).sum()
        self.notices = [
            notice
            for notice in self.movement.notices
            if self.is_matched or notice.kind not in _ABOUT_MATCHING
        ]


def _on_its_line(rows: pd.DataFrame, scenario: Scenario) -> pd.DataFrame:
    """A code that stands as a plan is taxed as life insurance."""
    lines = {name: LINE_OF_CLASS[plan.tax_class] for name, plan in scenario.settings.plans.items()}
    return rows.assign(line=[lines.get(plan, LINE_OF_CLASS["life"]) for plan in rows["plan"]])


def _older(movement: Movement, sign: int) -> pd.DataFrame:
    """By plan, the closing figures of what was issued before the year."""
    lines = movement.lines.set_index("plan")
    closing, issued = (
        lines[_FIGURES][kept] for kept in (lines["step"] == "closing", _is_new(lines))
    )
    return (sign * closing.sub(issued, fill_value=0)).reset_index()


def _is_new(lines: pd.DataFrame) -> pd.Series:
    return lines["cause"] == "issued"


def _with_change(unchanged: Movement, change: pd.DataFrame, changed: Movement) -> Movement:
    """Older business moves on the earlier basis and then changes. New issues take the new one."""
    earlier, later = unchanged.lines, changed.lines
    step = change.groupby("plan", as_index=False)[_FIGURES].sum()
    lines = [
        earlier[(earlier["step"] != "closing") & ~_is_new(earlier)],
        step.assign(step="changed", cause=CHANGE_OF_BASIS),
        later[(later["step"] == "closing") | _is_new(later)],
    ]
    said = {(notice.kind, notice.number) for notice in changed.notices}
    more = (
        notice.of("On the earlier scenario")
        for notice in of_weight(Weight.CHANGES, unchanged.notices)
        if (notice.kind, notice.number) not in said
    )
    notices = (*changed.notices, *more)
    return replace(changed, lines=pd.concat(lines, ignore_index=True), notices=notices)
