"""The rankings, the figures by year, and the search's table of years to elect."""

from collections.abc import Iterable, Iterator

from model_office.analysis.strategies import Strategies
from model_office.analysis.strategies.ranking import Ranking
from model_office.reporting.description import Column, Table
from model_office.reporting.figures import columns_of
from model_office.reporting.reports.strategies.words import SITUATIONS, in_words, named
from model_office.reporting.wording import dollars, label, sentence
from model_office.tax.regime import BASELINE

BY_YEAR = (
    "statement",
    "deficiency",
    "cash_value",
    "tax_reserve",
    "not_deductible",
    "surplus_strain",
)
IF_ANY = ("deficiency", "surplus_strain")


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
        *(table for pair in outlooks for table in _years_to_elect(*pair)),
    ]


def _ranking(result: Strategies, ranking: Ranking, suffix: str) -> Table:
    regime, summary = result.regime, ranking.summary
    title = f"Present value of tax saved, best first{suffix}"
    headings = {
        "present_value": "With run-off",
        "present_value_to_horizon": f"To {regime.last_year}",
        "tax_deferred": "Still deferred",
        "peak_strain": "Peak strain",
    }
    note = f'"Still deferred" is tax that falls due after {regime.last_year}, undiscounted.'
    if regime.has_yardstick:
        note += " It is negative, because this tax is paid early and comes back."
        title = "Present value of tax saved, against deducting the whole statement reserve"
        summary = summary.drop_sel(strategy=BASELINE)
    names = summary["strategy"].to_numpy().tolist()
    if summary["peak_release"].max() >= 1:
        headings["peak_release"] = "Surplus freed"
    columns = [_strategy_column(names), *columns_of(summary, headings)]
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
        meanings[BASELINE] = "a yardstick only: deduct the whole statement reserve"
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
    if regime.has_yardstick:
        years = years.assign(not_deductible=years["statement"] - years["tax_reserve"])
    shown = [key for key in BY_YEAR if key in years and (key not in IF_ANY or years[key].any())]
    year = Column("Year", "year", years["calendar_year"].to_numpy(), key=True)
    columns = [year, *columns_of(years, shown)]
    if len(by_situation) > 1:
        for situation, cube in by_situation.items():
            columns += columns_of(cube, {"tax_saved": f"Saved, {SITUATIONS[situation]}"})
    else:
        to_date = Column("Saved to date", "dollars", years["tax_saved"].to_numpy().cumsum())
        columns += [*columns_of(years, ["tax_saved"]), to_date]
    in_terminal &= name == ranking.recommended != BASELINE
    return Table(f"{named(name)}, by year", columns, in_terminal=in_terminal, sheet=named(name))


def _years_to_elect(ranking: Ranking, suffix: str) -> Iterator[Table]:
    if ranking.best is None or (worth := ranking.best.by_election_year) is None:
        return
    columns = [
        Column("Elect from", "year", worth["elect_from"].to_numpy(), key=True),
        *(Column(label(row["election"].item()), "dollars", row.to_numpy()) for row in worth),
    ]
    yield Table(
        f"The year to elect{suffix}",
        columns,
        "Present value of tax saved with run-off, on the best statement basis.",
        in_terminal=False,
        sheet=f"Year to elect{suffix.replace(':', ',')}",
    )
