"""What a reader who was not there needs first, and what can wait until the end."""

from model_office.reporting.description import Report

CAUTION = "A projection on the stated assumptions, and not tax advice."
CAVEATS = "Before you rely on this answer"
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


def advice(report: Report) -> str:
    """Invented inputs are named by their keys, and so at the end, but must be known of at once."""
    usual = report.advice or USUAL_ADVICE.get(report.command.replace("_", "-"), "")
    return f"Some inputs are invented, so replace them first. {usual}" if report.invented else usual
