"""Settles the unit of a column of dollars, from its heading or else from titles and footnotes."""

import math
import re

from model_office.errors import InputError
from model_office.inputs.reader.columns import Columns
from model_office.inputs.reader.text import quoted
from model_office.inputs.reader.units import multiple_in, per_in, without_units
from model_office.notices import for_the_record

_GENERAL = re.compile(
    r"(?i)\b(notes?|all|are|is|shown|stated|expressed)\b|^\W*amounts?\b(?! in force)"
)


def multiple_of(table: Columns, name: str) -> float:
    """What each 1 in a column stands for."""
    multiple, words, holds = table.multiples.get(name, 1), "", table.fields[name].holds
    is_count = holds == "number" and table.layout.is_streamed
    if name not in table.multiples and (holds == "dollars" or is_count):
        multiple, words = _stated_multiple(table, name)
    if holds == "dollars" and ("premium" in name or not table.layout.is_streamed):
        table.refuse_short_period(name)
    if words:
        fact = f"Figures are multiplied by {multiple:,.15g}, as {quoted(words)} says."
        table.say(for_the_record("unit", fact))
    if multiple != 1:
        table.units[name] = f"times {multiple:,.15g}"
    elif holds == "dollars":
        table.units[name] = "dollars"
    return multiple


def _stated_multiple(table: Columns, name: str) -> tuple[float, str]:
    """What each 1 in the column stands for, and the words that say so."""
    field, heading = table.fields[name], table.heading(name)
    if per_in(heading.text) and multiple_in(heading.text) is None and not field.percentages:
        raise InputError(
            f"{table.name}: the column {quoted(heading.text)} is a rate or a percentage, where "
            f"{name} is in {'dollars' if field.holds == 'dollars' else 'whole'}. Give the "
            "figures themselves."
        )
    said = {heading.text: multiple_in(heading.text)}
    if field.holds == "dollars" and said[heading.text] is None:
        said = _said_elsewhere(table, name)
    multiples = {multiple for multiple in said.values() if multiple is not None}
    words = next((text for text, multiple in said.items() if multiple not in (None, 1)), "")
    if len(multiples) > 1 or any(map(math.isnan, multiples)):
        bare = without_units(heading.text).strip()
        raise InputError(
            f"{table.name}: {quoted(words)} leaves the unit of {quoted(heading.text)} unclear. Put "
            f'it in the heading, as in "{bare} ($)" or "{bare} (thousands)".'
        )
    if words and table.positions[name] in table.header.grid.rescaled:
        fact = f"{quoted(words)} tells how figures are shown. The cells hold whole dollars."
        table.say(for_the_record("unit", fact))
        return 1, ""
    return max(multiples, default=1), words


def _said_elsewhere(table: Columns, name: str) -> dict[str, float | None]:
    """Each clause that bears on the column, with its multiple: NaN if it may or may not."""
    field, above = table.fields[name], table.heading(name).above
    is_apart = field.apart and not table.multiples
    if (multiple := multiple_in(above)) is not None:
        return {above: math.nan if is_apart and multiple != 1 else multiple}
    said: dict[str, float | None] = {}
    dollars = {other for other in table.positions if table.fields[other].holds == "dollars"}
    groups = {table.heading(other).above for other in dollars} - {*table.titles}
    for line in table.titles:
        for clause in re.split(
            r";|(?<!\.[A-Za-z])\. |, (?=\w+ .*\bin\b)|\band\b(?<=s and)(?=.*\bin\b)", line
        ):
            if (multiple := multiple_in(clause)) is None:
                # "Cash values are per $1,000" may mean in thousands, or a rate.
                if (per_in(clause) or 0) > 100 and name in _subjects(table, without_units(clause)):
                    return {clause: math.nan}
                continue
            if subjects := _subjects(table, clause):
                if name in subjects or (name not in table.layout.fields and "amount" in subjects):
                    return {clause: multiple}
            elif multiple == 1 or not field.apart or is_apart:
                is_partial = (
                    is_apart
                    or re.search(r"(?i)\bexcept\b", line)
                    or _names_another(table, name, clause)
                )
                said[clause] = math.nan if is_partial and multiple != 1 else multiple
    if not said and not field.apart:
        return {group: math.nan for group in groups if multiple_in(group) not in (None, 1)}
    return said


def _subjects(table: Columns, clause: str) -> dict[str, float]:
    """The field that "Face amounts in thousands" speaks of."""
    subject = _GENERAL.sub(" ", clause).strip()
    singular = re.sub(
        r"(?i)^premium\b", "gross premium", re.sub(r"(?i)(?<=amount|remium|.value)s\b", "", subject)
    )
    return table.layout.fields_called(subject) or table.layout.fields_called(singular)


def _names_another(table: Columns, name: str, clause: str) -> bool:
    """Whether a clause such as "Assets at year end, in millions" may speak of another column."""
    telling = set(
        re.findall(r"premium|asset|reserve|dividend|ceded|count\b|policies in", clause.lower())
    )
    return bool(telling) and not any(word in name for word in telling)
