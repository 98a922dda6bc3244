"""Keeps one way to give each thing in an extract, and says what is taken for granted."""

import re
from collections.abc import Iterator
from datetime import date

from model_office.inputs.in_force.columns import AGE, AMOUNT, ISSUE, SINCE_1_2
from model_office.inputs.in_force.own_basis import likely_columns
from model_office.inputs.in_force.settings import InForce
from model_office.inputs.in_force.statuses import take_signs_of_ending
from model_office.inputs.reader import quoted
from model_office.inputs.reader.cells import STORED
from model_office.inputs.reader.layout import heading_key
from model_office.inputs.reader.table import InputTable
from model_office.inputs.reader.units import multiple_in, per_in
from model_office.names import plain
from model_office.notices import Cure, Notice, assumed, changes_the_answer, for_the_record

_MISSED = {
    "reinsurance|ceded|cession": ("reinsurance", "ceded_share", "ceded", "ceded_reserve", "treaty"),
    "cash.*value|surr.*value|csv": ("cash values", "cash_value"),
}
"""By the words of a heading: what it may hold, and the columns that would give that."""
_NONE = ("", "n", "no", "none", "false")


def settle_columns(table: InputTable, settings: InForce, as_of: date | None) -> None:
    for ways in (AMOUNT, AGE, ISSUE):
        present = sorted(
            (way for way in ways if way in table), key=lambda w: w not in settings.columns
        )
        for spare in present[1:]:
            del table.positions[spare]
    for amount in filter(table.__contains__, AMOUNT):
        _settle_amount(table, settings, amount)
    if "ceded" in table and "ceded" not in settings.columns and _holds_shares(table):
        table.positions["ceded_share"] = table.positions.pop("ceded")
        heading = quoted(table.heading("ceded_share").text)
        table.say(
            assumed("ceded_as_share", f"{heading} is read as the share of each row that is ceded.")
        )
    table.find_smokers_by_class()
    if as_of:
        take_signs_of_ending(table)
    on_terms = (
        ()
        if settings.reserves == "reported"
        else (*_on_terms(table, as_of), *likely_columns(table))
    )
    on_unread = (*_on_unread(table, settings), *_on_its_date(table, as_of)) if as_of else ()
    for notice in (*on_terms, *_on_guesses(table, settings), *on_unread):
        table.say(notice)


def _holds_shares(table: InputTable) -> bool:
    """Only 0 and 1 may as well say no and yes."""
    cells = {cell.removeprefix(STORED) for cell in table.first_cells(table.positions["ceded"])}
    are_fractions = [
        re.fullmatch(r"0?[.,]\d*[1-9]\d*|.*%", c)
        for c in cells
        if not re.fullmatch(r"[01]([.,]0+)?", c)
    ]
    is_free = "ceded_share" in table.fields and "ceded_share" not in table
    is_headed = per_in(table.heading("ceded").text) == 100
    return is_free and (is_headed or (bool(are_fractions) and all(are_fractions)))


def _settle_amount(table: InputTable, settings: InForce, amount: str) -> None:
    heading = table.heading(amount).text
    if settings.unit:
        table.multiples[amount] = settings.unit
    elif re.search(r"(?i)units?\b", heading) and not multiple_in(heading):
        raise table.heading_fault(
            f"{quoted(heading)} is a number of units. Give the dollars in each, as in "
            "in_force.unit = 1000."
        )
    is_plain = "amount" in settings.columns or heading_key(heading) == amount
    if "policies" in table and amount == "amount" and not is_plain:
        fact = f"The column {quoted(heading)} is taken as the total for all a row's policies."
        cure = Cure(
            "If it is for each, say so", "in_force.columns.amount_per_policy", quoted(heading)
        )
        table.say(assumed("amount_is_total", fact, cure=cure))


def _on_terms(table: InputTable, as_of: date | None) -> Iterator[Notice]:
    is_year_end = as_of is None or (as_of.month, as_of.day) == (12, 31)
    if "issue_year" in table and ("birth_date" in table or not is_year_end):
        fact = "There are only years of issue, so each policy is taken as issued on 1 July."
        yield assumed("issued_mid_year", fact)
    if "policy_year" in table:
        fact = "There are only policy years, so each policy is taken as halfway through its own."
        yield assumed("issued_mid_year", fact)
    if "age" in table:
        fact = f"The column {quoted(table.heading('age').text)} is taken as the age at issue."
        yield assumed("age_at_issue", fact)
    if "premium_mode" in table and "gross_premium" in table:
        premium = table.heading("gross_premium").text
        if not re.search(r"(?i)ann|year|\byr|^gross_premium$", premium):
            fact = f"{quoted(premium)} is taken as a year's premium, whatever the mode."
            yield assumed("yearly_premium", fact)


def _on_guesses(table: InputTable, settings: InForce) -> Iterator[Notice]:
    if "end_date" in table:
        ending = quoted(table.heading("end_date").text)
        yield assumed("ended_by_date", f"A policy whose {ending} has come is taken as ended.")
    guesses = [
        f"{quoted(heading)} as {name}"
        for name in sorted(table.positions, key=table.positions.__getitem__)
        if name not in settings.columns and plain(heading := table.heading(name).text) != name
        if name in SINCE_1_2 or re.fullmatch(r"[A-Z\d]+(_[A-Z\d]+)+", heading)
    ]
    if guesses:
        fact = f"Columns are known by their headings: {', '.join(guesses)}."
        cure = Cure("If one is wrong, name the right column", "in_force.columns")
        yield for_the_record("guessed_columns", fact, cure=cure)


def _on_unread(table: InputTable, settings: InForce) -> Iterator[Notice]:
    for words, (what, *names) in _MISSED.items():
        if not any(name in table or name in settings.ignore for name in names):
            for at, heading in table.others.items():
                has_any = any(plain(c).strip("0_") not in _NONE for c in table.first_cells(at))
                if has_any and re.search(words, heading_key(heading.text)):
                    name = quoted(heading.text)
                    fact = f"The column {name} is not used, and no other gives {what}."
                    cure = Cure("If it does, say so", f"in_force.columns.{names[0]}", name)
                    yield changes_the_answer("column_missed", fact, cure=cure)
                    break


def _on_its_date(table: InputTable, as_of: date) -> Iterator[Notice]:
    """Only the year is taken, which reads the same in any order. A file may be run in January."""
    for at, heading in table.others.items():
        if re.fullmatch("(valuation|value|asof|extract)date", heading_key(heading.text)):
            years = {*re.findall(r"(?<!\d)(?:19|20)\d\d", " ".join(table.first_cells(at)))}
            is_extract = heading_key(heading.text) == "extractdate"
            if len(years) == 1 and not 0 <= int(*years) - as_of.year <= is_extract:
                fact = (
                    f"{table.name} is valued at {as_of}, but its column {quoted(heading.text)} "
                    f"is dated {years.pop()}."
                )
                yield changes_the_answer("dated_otherwise", fact, cure=Cure("Check the date"))
