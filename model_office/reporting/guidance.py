"""What a reader who was not there needs first, and what can wait until the end."""

from model_office.reporting.description import Report

CAUTION = "A projection on the stated assumptions, and not tax advice."
CAVEATS = "Before you rely on this answer"


def advice(report: Report) -> str:
    """Invented inputs are named by their keys, and so at the end, but must be known of at once."""
    first = ["Some inputs are invented, so replace them first."] if report.invented else []
    return " ".join([*first, report.advice]).strip()
