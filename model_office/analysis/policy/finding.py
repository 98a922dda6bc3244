"""Finds one policy's rows in a file, or the ids nearest to one that is not there."""

import re
from difflib import get_close_matches

import numpy as np
import polars as pl

from model_office.errors import InputError
from model_office.inputs.reader.table import InputTable
from model_office.inputs.reader.text import quoted
from model_office.notices import Place, fault
from model_office.wording import listed

LONGEST_COMPARED, MOST_OFFERED = 60, 3


def own_cells(table: InputTable, policy_id: str) -> dict[int, list[str]]:
    """By row: every cell, as the file has it."""
    if "policy_id" not in table:
        raise table.heading_fault("a policy is found by its id. Add a column headed policy_id.")
    found, near, width = dict[int, list[str]](), list[str](), len(table.header.headings)
    for batch in table.body()[0]:
        ids = batch.texts("policy_id")
        if len(places := np.flatnonzero((ids == policy_id).to_numpy())):
            part = batch.part[places]
            cells = zip(*(part.texts(at) for at in range(width)), strict=True)
            found |= dict(zip(part.rows.tolist(), map(list, cells), strict=True))
        elif not found:
            near += _near(ids, policy_id[:LONGEST_COMPARED])
    if not found:
        offered = listed(map(quoted, _nearest(near, policy_id[:LONGEST_COMPARED])))
        detail = f"The nearest ids are {offered}." if offered else ""
        fact = f"No policy has the id {quoted(policy_id)}."
        raise InputError(fault("unknown_policy", fact, detail=detail, place=Place(table.name)))
    return found


def _near(ids: pl.Series, wanted: str) -> list[str]:
    """Those a slip of the fingers away, and its neighbors in order. A file has too many to rank."""
    bare = wanted.lstrip("0")
    slips = (
        f"{re.escape(bare[:at])}.{{0,2}}{re.escape(bare[at + 2 :])}" for at in range(len(bare))
    )
    ids = ids.filter(ids != "")
    return [
        *ids.filter(ids.str.strip_chars_start("0").str.to_lowercase() == bare.lower()).head(20),
        *ids.filter(ids.str.contains(f"(?i)^0*(?:{'|'.join(slips)})$")).head(200),
        *ids.filter(ids < wanted).top_k(MOST_OFFERED),
        *ids.filter(ids > wanted).bottom_k(MOST_OFFERED),
    ]


def _nearest(near: list[str], wanted: str) -> list[str]:
    """Excel drops leading zeros, so they count for nothing."""
    by_bare = {each[:LONGEST_COMPARED].lstrip("0").lower(): each for each in near}
    ranked = get_close_matches(wanted.lstrip("0").lower(), by_bare, MOST_OFFERED, cutoff=0)
    return [by_bare[each] for each in ranked]
