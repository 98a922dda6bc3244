"""The rankings, the figures by year, and the search's table of years to elect."""

from collections.abc import Iterable, Iterator

from model_office.analysis.strategies import Strategies
from model_office.analysis.strategies.ranking import Ranking
from model_office.reporting.description import Column, Table
from model_office.reporting.figures import columns_of, heading_of
from model_office.reporting.reports.strategies.words import (
    SITUATIONS,
    against,
    effect_of,
    in_words,
    named,
)
from model_office.reporting.wording import dollars, label, percent, sentence
from model_office.tax.regime import BASELINE

BY_YEAR = (
    "statement",
    "deficiency",
    "cash_value",
    "tax_reserve",
    "adjustment",
    "not_deductible",
    "surplus_strain",
    "capital_charge",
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
        *(_ranking(result, ranking, suffix) for ranking, suffix in outlooks),
        _meanings(result),
        *(_by_year(result, name, is_one and by_year_in_terminal) for name in outlooks[0][0].order),
        *(table for pair in outlooks for table in _years_to_elect(result, *pair)),
    ]


def _ranking(result: Strategies, ranking: Ranking, suffix: str) -> Table:
    regime, summary = result.regime, ranking.summary
    if regime.has_yardstick:
        summary = summary.drop_sel(strategy=BASELINE)
    effect = effect_of(
        summary[["present_value", "present_value_to_horizon"]].to_dataarray(), result
    )
    later = "Still deferred" if effect.sign > 0 else "To come back"
    signed = effect.sign * summary[["present_value", "present_value_to_horizon", "tax_deferred"]]
    headings = {
        "present_value": "Present value, with run-off",
        "present_value_to_horizon": f"Present value, to {regime.last_year}",
        "tax_deferred": f"{later}, undiscounted",
    }
    columns = [_strategy_column(summary["strategy"].to_numpy()), *columns_of(signed, headings)]
    columns += columns_of(summary, ["peak_strain"])
    if summary["peak_release"].max() >= 1:
        columns += columns_of(summary, {"peak_release": "Surplus freed"})
    reverses = "falls due" if effect.sign > 0 else "was paid early, and comes back"
    note = f'Tax is {against(result)}. "{later}" is tax that {reverses} after {regime.last_year}.'
    if regime.company.cost_of_capital is not None:
        net = effect_of(summary["net_value"], result)
        columns += [
            *columns_of(summary, {"capital_charge": "Charge for surplus, present value"}),
            Column(
                f"Net {net.words}, present value", "dollars", net.sign * summary["net_value"].values
            ),
        ]
        note += (
            f" Surplus is charged at {percent(regime.cost_of_capital)} a year, or credited where it"
            " is freed, and the net figure sets the order."
        )
    title = f"{effect.heading}, best first{suffix}"
    if (limit := regime.company.strain_limit) is not None:
        is_within = ["yes" if within else "no" for within in summary["within_limit"].to_numpy()]
        columns.append(Column("Within limit", "text", is_within))
        note += f" Strategies whose strain passes {dollars(limit)} rank last."
    is_last = ranking is list(result.outlooks.values())[-1]
    return Table(
        title, columns, note if is_last else "", sheet=f"Ranking{suffix.replace(':', ',')}"
    )


def _meanings(result: Strategies) -> Table:
    regime = result.regime
    meanings = {name: in_words(one, result) for name, one in result.strategies.items()}
    if regime.has_yardstick:
        meanings[BASELINE] = "a yardstick only: deduct all that the statement holds"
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
    year = Column("Year", "year", years["calendar_year"].to_numpy(), key=True)
    columns = [year, *columns_of(years, {key: HEADINGS.get(key, heading_of(key)) for key in shown})]
    for situation, cube in by_situation.items():
        effect = effect_of(cube["tax_saved"], result)
        tax = effect.sign * cube["tax_saved"].to_numpy()
        if len(by_situation) > 1:
            columns.append(Column(f"{effect.heading}: {SITUATIONS[situation]}", "dollars", tax))
        else:
            to_date = effect.sign * cube["present_value_to_date"].to_numpy()
            columns += [
                Column(effect.heading, "dollars", tax),
                Column("To date", "dollars", tax.cumsum()),
                Column("To date, present value", "dollars", to_date),
            ]
    in_terminal &= name == ranking.recommended != BASELINE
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
        f"{effect.heading}, at present value with run-off, on the best statement basis.",
        in_terminal=False,
        sheet=f"Year to elect{suffix.replace(':', ',')}",
    )
