"""The rankings, the figures by year, and the search's table of years to elect."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from model_office.analysis.strategies import Strategies
from model_office.analysis.strategies.ranking import Ranking
from model_office.reporting.description import Column, Table
from model_office.reporting.figures import heading_of
from model_office.reporting.reports.strategies.words import (
    SITUATIONS,
    Effect,
    against,
    effect_of,
    in_words,
    named,
)
from model_office.reporting.reports.strategies.workings import part_of, yearly_lines
from model_office.tax.regime import BASELINE
from model_office.wording import dollars, label, percent, sentence

BY_YEAR = (
    "statement",
    "deficiency",
    "cash_value",
    "tax_reserve",
    "adjustment",
    "not_deductible",
    "surplus_strain",
    "capital_charge",
    "profit",
)
IF_ANY = ("deficiency", "adjustment", "surplus_strain", "capital_charge")
HEADINGS = {"adjustment": "Change of basis, deducted", "capital_charge": "Charge for surplus"}


def tables(result: Strategies, *, by_year_in_terminal: bool) -> list[Table]:
    is_one = len(result.outlooks) == 1
    suffixes = {
        situation: "" if is_one else f": {SITUATIONS[situation]}" for situation in result.outlooks
    }
    outlooks = [(ranking, suffixes[situation]) for situation, ranking in result.outlooks.items()]
    return [
        *(_ranking(result, situation, suffix) for situation, suffix in suffixes.items()),
        _meanings(result),
        *(_by_year(result, name, is_one and by_year_in_terminal) for name in outlooks[0][0].order),
        *(table for pair in outlooks for table in _years_to_elect(result, *pair)),
    ]


def _ranking(result: Strategies, situation: str, suffix: str) -> Table:
    regime, summary = result.regime, result.outlooks[situation].summary
    if regime.has_yardstick:
        summary = summary.drop_sel(strategy=BASELINE)
    names, lines = summary["strategy"].values, yearly_lines(result)

    def column(heading: str, figure: str, live: Callable[[int], str], sign: int = 1) -> Column:
        formulas = [
            ("-" if sign < 0 else "") + live(part_of(result, situation, name)) for name in names
        ]
        return Column(heading, "dollars", sign * summary[figure].values, formulas=formulas)

    def worth(line: str, stop: int | None = None) -> Callable[[int], str]:
        return lambda part: lines.present_value(line, part, stop)

    def most(sign: str, of: str) -> Callable[[int], str]:
        return lambda part: f"MAX(0,{sign}{of}({lines.cells('surplus_strain', part)}))"

    effect = effect_of(
        summary[["present_value", "present_value_to_horizon"]].to_dataarray(), result
    )
    later, title = "Still deferred" if effect.sign > 0 else "To come back", effect.heading
    reverses = "falls due" if effect.sign > 0 else "was paid early, and comes back"
    note = f'Tax is {against(result)}. "{later}" is tax that {reverses} after {regime.last_year}.'
    to_horizon = f"Present value, to {regime.last_year}", "present_value_to_horizon"
    columns = [
        column("Present value, with run-off", "present_value", worth("tax_saved"), effect.sign),
        column(*to_horizon, worth("tax_saved", regime.horizon), effect.sign),
        Column(f"{later}, undiscounted", "dollars", effect.sign * summary["tax_deferred"].values),
    ]
    gained, net = "tax_saved", effect_of(summary["net_value"], result)
    if result.by_profit:
        title, gained, net = "Profit after tax", "profit", Effect(1, "profit")
        note = f"With run-off. Tax on reserves is {against(result)}. Profit is after it."
        columns = [
            column("Profit, present value", "profit", worth("profit")),
            replace(columns[0], heading=f"Tax on reserves: {effect.words}, present value"),
        ]
    columns.append(column("Peak strain", "peak_strain", most("", "MAX")))
    if summary["peak_release"].max() >= 1:
        columns.append(column("Surplus freed", "peak_release", most("-", "MIN")))
    if regime.company.cost_of_capital is not None:
        columns += [
            column("Charge for surplus, present value", "capital_charge", worth("capital_charge")),
            column(
                f"Net {net.words}, present value",
                "net_value",
                lambda part: f"({worth(gained)(part)}-{worth('capital_charge')(part)})",
                net.sign,
            ),
        ]
        note += (
            f" Surplus is charged at {percent(regime.cost_of_capital)} a year, or credited where it"
            " is freed, and the net figure sets the order."
        )
    if (limit := regime.company.strain_limit) is not None:
        is_within = ["yes" if within else "no" for within in summary["within_limit"].to_numpy()]
        columns.append(Column("Within limit", "text", is_within))
        note += f" Strategies whose strain passes {dollars(limit)} rank last."
    return Table(
        f"{title}, best first{suffix}",
        [_strategy_column(names), *columns],
        note if situation == list(result.outlooks)[-1] else "",
        sheet=f"Ranking{suffix.replace(':', ',')}",
    )


def _meanings(result: Strategies) -> Table:
    regime = result.regime
    meanings = {name: in_words(one, result) for name, one in result.strategies.items()}
    if regime.has_yardstick:
        meanings[BASELINE] = "for comparison only: deduct all of the statutory reserve"
    actions = Column("What the company does", "text", [*map(sentence, meanings.values())])
    return Table("The strategies", [_strategy_column(meanings), actions], sheet="Strategies")


def _strategy_column(names: Iterable[str]) -> Column:
    return Column("Strategy", "text", [named(name) for name in names], key=True)


def _by_year(result: Strategies, name: str, in_terminal: bool) -> Table:
    """Only the tax saved differs from one situation to another."""
    regime = result.regime
    by_situation = {
        situation: ranking.to_end.sel(strategy=name).isel(year=regime.decided)
        for situation, ranking in result.outlooks.items()
    }
    years, ranking = next(iter(by_situation.values())), next(iter(result.outlooks.values()))
    shown = [key for key in BY_YEAR if key in years and (key not in IF_ANY or years[key].any())]
    lines, places = yearly_lines(result), range(regime.horizon)[regime.decided]
    columns = [Column("Year", "year", years["calendar_year"].to_numpy(), key=True)]
    for key in shown:
        part = part_of(result, next(iter(by_situation)), name)
        live = [lines.cell(key, part, n) * (key in ("capital_charge", "profit")) for n in places]
        heading = HEADINGS.get(key, heading_of(key))
        columns.append(Column(heading, "dollars", years[key].values, formulas=live))
    for situation, cube in by_situation.items():
        effect, part = effect_of(cube["tax_saved"], result), part_of(result, situation, name)
        tax, sign = effect.sign * cube["tax_saved"].values, "-" if effect.sign < 0 else ""
        heading = f"Tax on reserves: {effect.words}" if result.by_profit else effect.heading
        heading += f": {SITUATIONS[situation]}" if len(by_situation) > 1 else ""
        live = [sign + lines.cell("tax_saved", part, n) for n in places]
        columns.append(Column(heading, "dollars", tax, formulas=live))
        if len(by_situation) == 1:
            live = [f"{sign}SUM({lines.cells('tax_saved', part, stop=n + 1)})" for n in places]
            columns.append(Column("To date", "dollars", tax.cumsum(), formulas=live))
            live = [sign + lines.present_value("tax_saved", part, n + 1) for n in places]
            to_date = effect.sign * cube["present_value_to_date"].values
            columns.append(Column("To date, present value", "dollars", to_date, formulas=live))
    in_terminal &= name == ranking.recommended != BASELINE and not result.by_profit
    note = "Undiscounted, unless a heading says otherwise."
    return Table(f"{named(name)}, by year", columns, note, in_terminal, sheet=named(name))


def _years_to_elect(result: Strategies, ranking: Ranking, suffix: str) -> Iterator[Table]:
    if ranking.best is None or (worth := ranking.best.by_election_year) is None:
        return
    effect = effect_of(worth, result)
    columns = [
        Column("Elect from", "year", worth["elect_from"].to_numpy(), key=True),
        *(
            Column(label(row["election"].item()), "dollars", row.to_numpy())
            for row in effect.sign * worth
        ),
    ]
    yield Table(
        f"The year to elect{suffix}",
        columns,
        f"{effect.heading}, at present value with run-off, on the best statutory basis.",
        in_terminal=False,
        sheet=f"Year to elect{suffix.replace(':', ',')}",
    )
