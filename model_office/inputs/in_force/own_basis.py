"""The table and the rate on which an extract says that each row is valued."""

import re
from collections.abc import Iterator

import numpy as np

from model_office.arrays import Integers
from model_office.inputs.families import family_names
from model_office.inputs.reader import quoted
from model_office.inputs.reader.batch import Batch, Parse
from model_office.inputs.reader.columns import Columns
from model_office.inputs.reader.layout import heading_key
from model_office.model_points import MILLIONTHS, NOT_GIVEN
from model_office.names import plain
from model_office.notices import Cure, Notice, assumed

HIGHEST_RATE = 0.25
NOT_A_TABLE = (
    "is not a family of tables. Enter one such as 80CSO or 2017-cso, or map the code in "
    "in_force.valuation_tables."
)
_LIKELY = {
    "valuation_interest": "(value|valn|valuation|status|reserve)(int(erest)?(rate)?|rate)",
    "valuation_table": "(value|valn|valuation|status|reserve)(mort(ality)?|table|tbl)+(code)?"
    "|mort(ality)?(table|tbl)(code)?",
}


def family_of(code: str) -> int | None:
    """Its place among the families. The century may be left out, and the year come last.

    >>> [family_names()[family_of(code)] for code in ("80CSO", "CSO 2017", "2001-cso")]
    ['1980-cso', '2017-cso', '2001-cso']
    """
    words = sorted(re.findall(r"\d+|[a-z]+", plain(code[:100])))
    for place, family in enumerate(family_names()):
        year, *name = sorted(family.split("-"))
        if words in ([year, *name], [year[2:], *name]):
            return place
    return None


def own_basis(batch: Batch, parse_table: Parse) -> dict[str, Integers]:
    """A blank leaves the row on the scenario's."""
    found = {}
    if "valuation_table" in batch.table:
        table = batch.coded("valuation_table", parse_table, NOT_A_TABLE, blank=NOT_GIVEN)
        found["own_table"] = np.maximum(table, NOT_GIVEN)
    if "valuation_interest" in batch.table:
        rate = batch.read("valuation_interest")
        is_percent = (rate > HIGHEST_RATE) & ~batch.percentages("valuation_interest")
        rate = np.where(is_percent, rate / 100, rate)
        # No reserve is held at 0%, so a 0 is a filler, and to value at it would be far out.
        is_rate = (rate > 0) & (rate <= HIGHEST_RATE)
        reason = "is not a valuation rate. Enter one such as 4.5, 4.5% or 0.045, or leave it blank."
        batch.mark(~is_rate & ~np.isnan(rate), "valuation_interest", reason)
        found["own_interest"] = np.where(is_rate, rate * MILLIONTHS, NOT_GIVEN).round().astype(int)
    return found


def likely_columns(table: Columns) -> Iterator[Notice]:
    """They would move every figure, so they are only suggested."""
    for name, pattern in _LIKELY.items():
        for heading in (one.text for one in table.others.values() if name not in table):
            if re.fullmatch(pattern, heading_key(heading)):
                what = name.replace("_", " ")
                fact = f"{quoted(heading)} may give each row's own {what}, and is not used."
                cure = Cure("If it does, say so", f"in_force.columns.{name}", quoted(heading))
                yield assumed("likely_basis", fact, cure=cure)
