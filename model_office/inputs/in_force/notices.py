"""What a user should know about how a file's columns were taken."""

from collections.abc import Iterator
from datetime import date

from model_office.inputs.in_force.layout import Layout
from model_office.inputs.in_force.settings import InForce
from model_office.inputs.reader.header import heading_key
from model_office.inputs.reader.text import quoted

MOST_COLUMNS_LISTED = 12


def column_notices(layout: Layout, settings: InForce, as_of: date) -> list[str]:
    return [f"{layout.name}: {notice}" for notice in _notices(layout, settings, as_of)]


def _notices(layout: Layout, settings: InForce, as_of: date) -> Iterator[str]:
    keys = layout.keys
    if "issue_year" in keys and ("birth_date" in keys or (as_of.month, as_of.day) != (12, 31)):
        yield "there are only years of issue, so each policy is taken as issued on 1 July."
    if "age" in keys:
        yield f"the column {quoted(layout.heading('age'))} is taken as the age at issue."
    if "policies" in keys and "amount" in keys and "amount" not in settings.columns:
        heading = layout.heading("amount")
        if heading_key(heading) != "amount":
            yield (
                f"the column {quoted(heading)} is taken as the total for all a row's policies. "
                f"If it is for each, set in_force.columns.amount_per_policy = {quoted(heading)}."
            )
    unused = [
        quoted(heading)
        for position, heading in enumerate(layout.stream.header.headings)
        if heading.strip() and str(position) not in keys.values()
    ]
    if unused:
        more = ", ..." if len(unused) > MOST_COLUMNS_LISTED else "."
        yield f"columns not used: {', '.join(unused[:MOST_COLUMNS_LISTED])}{more}"
    for heading in unused:
        if "status" in heading.lower():
            yield f"rows are valued whatever their {heading}. Take out policies that have ended."
