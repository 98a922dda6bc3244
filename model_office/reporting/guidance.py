"""What a reader who was not there needs first, and what can wait until the end."""

import re
from collections.abc import Iterable

from model_office.reporting.description import Report

CAUTION = "A projection on the stated assumptions, and not tax advice."
ILLUSTRATIVE = "These figures rest on illustrative inputs"
USUAL_ADVICE = {
    "project": "Check that the plans, ages and volumes are the company's own. Then rank the "
    "strategies, to see what these reserves mean for tax.",
    "strategies": "Confirm the company's tax rate, discount rate and present basis, which are "
    "listed at the end. Then take this answer to its tax adviser before acting.",
    "value": "Agree the control totals with the policy system before anyone uses these reserves.",
    "movement": "Agree the opening and closing figures with the ledger, and look into the largest "
    "change.",
    "profit": "Check the premiums, expenses and earned rate against the company's own, since "
    "profit is a small difference between them.",
    "profit-test": "Test other ages and sizes before setting a price on this one policy.",
    "compare": "Look first at the largest part of the difference, and decide which case is the "
    "more likely.",
    "sweep": "Firm up the assumption that moves the answer most before relying on the answer.",
    "outcomes": "Plan on the middle of the range, and check that either end could be borne.",
    "criteria": "Weigh the plans and ages that the company expects to sell. Then rank the "
    "strategies, to see what the choice is worth in tax.",
    "reserves": "Check one of these figures against the company's own factors for the same plan.",
    "split-interest": "Value the company's own policies on both bases before choosing one.",
}
_TECHNICAL = re.compile(
    r"\b[a-z_]{2,}(\.[a-z_]{2,})+"  # a key, or a file's name
    r"|(?<!\S)(--[a-z]|/\w|[A-Z]:\\)"  # an option, or a path
    r"|\b[a-z_]+ = "
)


def advice(report: Report) -> str:
    """Invented inputs are named by their keys, and so at the end, but must be known of at once."""
    usual = report.advice or USUAL_ADVICE.get(report.command.replace("_", "-"), "")
    return (
        f"Some inputs are invented, so replace them first. {usual}" if invented(report) else usual
    )


def invented(report: Report) -> list[str]:
    return [detail for detail in report.details if detail.startswith(ILLUSTRATIVE)]


def plain_and_technical(sentences: Iterable[str]) -> tuple[list[str], list[str]]:
    """Those for any reader, and those that name a key, a file or an option.

    >>> plain_and_technical(["It saves $1.5 million.", "Defaults taken: company.tax_rate = 21%."])
    (['It saves $1.5 million.'], ['Defaults taken: company.tax_rate = 21%.'])
    """
    parts: tuple[list[str], list[str]] = [], []
    for sentence in sentences:
        parts[bool(_TECHNICAL.search(sentence))].append(sentence)
    return parts
