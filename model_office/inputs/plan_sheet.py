"""Plans from a spreadsheet: a row for each, and a column for each key."""

import re
from collections.abc import Collection, Iterator, Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from model_office.inputs.reader import Field, Layout, quoted
from model_office.inputs.reader.batch import Batch
from model_office.inputs.reader.cells import DASHES, NOT_GIVEN, is_error
from model_office.inputs.reader.layout import heading_key
from model_office.inputs.reader.table import InputTable, open_table
from model_office.inputs.reader.units import multiple_in, per_in
from model_office.inputs.reader.vocabulary import PLAN, TERMS
from model_office.inputs.source import Source
from model_office.names import plain
from model_office.notices import Notice

Holds = Literal["number", "text"]
FOR_THE_READER = ("policies", "amount", "description", "notes")
"""Columns that help people to fill in the sheet, and say nothing of the plan."""

_PAYING = "(premiums?|premiumpay(ing|ment)?|pay(ing|ment)?)"
_COVER = "(cover(age)?|benefit|policy|term)"
_HEADINGS = {
    "kind": "(plan)?(kind|type)",
    "premium_years": f"{_PAYING}(period|term|years|duration)(in)?(years)?|yearsofpremiums?|ppt",
    "premium_to_age": f"({_PAYING}|paidup)(to|at|ceas(e|ing)|end)?age",
    "cover_years": f"{_COVER}(period|term|years|length|duration)(in)?(years)?|term(inyears)?",
    "cover_to_age": f"({_COVER}(to|end)|expiry|expiration|maturity|endowment)age",
    "level_years": "level(premium|term)?(period|years)(years)?",
    "policy_fee": "(annual)?(policy)?fee",
}
_DECIDING = f"{TERMS}|premium|rate|fee|^(unit|per)|mode|freq|cash|benefit|reins|ceded|joint"
# Words for a kind, and the keys of which they need one, lest they say more than the row does.
_KINDS = {
    r"(ordinary|whole|straight|permanent|traditional)( whole)?( life)?|wl|life": ("life", ()),
    r"(\d+|limited|single) (pay(ment)?|premium)( whole)?( life)?": (
        "life",
        ("premium_years", "premium_to_age"),
    ),
    r"(\d+ year )?(level )?(premium )?term( life)?": ("term", ()),
    r"(decreasing|mortgage)( term)?": ("term", ("death_benefits",)),
    r"(\d+ year )?endow(ment)?": ("endowment", ()),
    r"(payout|immediate) annuity|spia": ("payout_annuity", ()),
    r"(fixed )?deferred annuity|spda|myga": ("deferred_annuity", ()),
}


class PlanRow(NamedTuple):
    name: str
    where: str
    cells: dict[str, float | str]
    """Those that are filled. A figure is a number, unless it is a percentage."""


class PlanSheet(NamedTuple):
    name: str
    rows: list[PlanRow]
    notices: list[Notice]
    record: str


def read_plan_sheet(
    source: Source, keys: Mapping[str, Holds], of_annuities: Collection[str] = ()
) -> PlanSheet:
    """In a sheet with no annuity, a column such as "Life" or "Payments" means something else."""
    table = _opened(source, keys)
    if not any(re.search("(?i)annuity|sp[id]a|myga", k) for k in table.whole().texts("kind")):
        keys = {key: holds for key, holds in keys.items() if key not in of_annuities}
    table = _opened(source, keys)
    if slips := [*_slips(table, keys), *_other_units(table, keys)]:
        raise table.heading_fault(*slips)
    batch = table.whole()
    names = batch.texts("plan").to_list()
    batch.mark(np.array(names) == "", "plan", "is blank. Name the plan.")
    batch.mark(
        batch.read("kind") == "", "kind", "is blank. Enter life, endowment, term or reported."
    )
    columns = {key: _cells(batch, key) for key in keys if key in table}
    # Between commas, a comma in a cell may as well part the figures of a list.
    may_mark = source.decimal or table.header.grid.separator in (";", "\t", "|")
    for key, cells in columns.items() if may_mark else ():
        for at, cell in enumerate(map(str, cells)):
            is_figures = "," in cell and re.fullmatch(r"(\$? ?\d[\d.]*(,\d+)?([; ]+|$))+", cell)
            is_clear = not source.decimal and re.search(r",\d\d?\b", cell)
            if is_figures and (is_clear or table.conventions.decimal(key) == ","):
                cells[at] = cell.replace(".", "").replace(",", ".")
    batch.refuse_repeats(map(plain, names), "plan", "plan")
    rows = [
        PlanRow(
            name.removeprefix("'"),
            f"{table.name}, {table.row(batch.rows[at])}",
            _with_kind({key: cells[at] for key, cells in columns.items() if cells[at] != ""}),
        )
        for at, name in enumerate(names)
    ]
    return PlanSheet(table.name, rows, table.notices, table.record)


def _opened(source: Source, keys: Mapping[str, Holds]) -> InputTable:
    fields = {key: _field(key, holds) for key, holds in keys.items()}
    fields |= {"plan": Field("text", *PLAN.headings, "name|code")}
    fields |= dict.fromkeys(FOR_THE_READER, Field("text"))
    layout = Layout(fields, [("plan",), ("kind",)], deciding=_DECIDING, has_wordy_rows=True)
    return open_table(Path(source.file), source, layout)


def _field(key: str, holds: Holds) -> Field:
    is_dollars = key in ("average_size", "policy_fee")
    return Field(
        "dollars" if is_dollars else holds,
        _HEADINGS.get(key, ""),
        least=-np.inf,
        blank=np.nan,
        percentages=not is_dollars,
        apart=is_dollars,
        adds_up=False,
        dash_is_zero=False,
    )


def _with_kind(cells: dict[str, float | str]) -> dict[str, float | str]:
    """With "Whole Life" as life. A number in the words must be among the row's terms."""
    said = re.sub(r"_(insurance|assurance|plan)$", "", plain(str(cells.get("kind")))).replace(
        "_", " "
    )
    is_told = all(float(number) in cells.values() for number in re.findall(r"\d+", said))
    for words, (kind, needs) in _KINDS.items():
        if re.fullmatch(words, said) and is_told and (not needs or cells.keys() & needs):
            return cells | {"kind": kind}
    return cells


def _text(key: str, text: str) -> str:
    if text.lower().strip("$ ") in (*DASHES, *NOT_GIVEN) and key != "kind":
        return "no" if (key, text.lower()) == ("cash_values", "none") else ""
    return text


def _cells(batch: Batch, key: str) -> list[float | str]:
    texts = [batch.text(key, at) for at in range(len(batch))]
    if not batch.table.fields[key].is_numeric:
        batch.mark(np.array(list(map(is_error, texts))), key, "is a formula with no result.")
        return [_text(key, text) for text in texts]
    if per_in(batch.table.heading(key).full) == 100:
        is_bare = np.isfinite(figures := batch.read(key)) & (figures != 0) & ~batch.percentages(key)
        batch.mark(is_bare, key, "may or may not be per cent. Write it with a percent sign.")
    figures = batch.read(key).copy()
    for at, text in enumerate(texts if key in ("premium_years", "cover_years") else ()):
        if found := re.fullmatch(
            r"(\d+)_?(years?|yrs?|pay)|(for_|whole_)?life(time)?", plain(text)
        ):
            figures[at] = float(found[1] or "nan")  # a blank means for life
            batch.excuse(np.arange(len(texts)) == at, [key])
    return [
        text if "%" in text else "" if np.isnan(figure) else figure
        for text, figure in zip(texts, figures.tolist(), strict=True)
    ]


def _slips(table: InputTable, keys: Mapping[str, Holds]) -> Iterator[str]:
    """A misspelt key would leave every plan without it."""
    free = {heading_key(key): key for key in keys if key not in table}
    for heading in table.others.values():
        for key in get_close_matches(heading_key(heading.text), free, n=1, cutoff=0.8):
            yield f'{quoted(heading.text)} is not a key of a plan. Did you mean "{free[key]}"?'


def _other_units(table: InputTable, keys: Mapping[str, Holds]) -> Iterator[str]:
    """A heading's unit cannot be applied to a list or a file, so it must be the key's own."""
    for key in (key for key in keys if key in table and table.fields[key].holds != "dollars"):
        heading = table.heading(key).full
        is_share = table.fields[key].is_numeric and "%" in heading
        if multiple_in(heading) not in (None, 1) or not (
            is_share or per_in(heading) in (None, 1000)
        ):
            yield f'{quoted(heading)} is in another unit. Give rates per 1,000, under "{key}".'
