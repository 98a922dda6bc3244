"""The trade's shorthand in plain words. Each document explains a term where it first uses it."""

import re
from dataclasses import dataclass

from model_office.reporting import chart_kinds as kinds
from model_office.reporting.description import Report, Table


@dataclass(frozen=True)
class Term:
    name: str
    pattern: str
    meaning: str
    command: str = ""
    """The only command in whose reports it has this meaning."""


TERMS = (
    Term(
        "Statutory reserve",
        r"(statutory|statement) reserve",
        "What the company holds for its policies in its accounts for the state regulators.",
    ),
    Term(
        "Tax reserve", r"tax reserve", "The reserve whose growth is deducted from taxable income."
    ),
    Term(
        "Approximate revaluation",
        r"approximate",
        "Raising reserves for tax by a fixed sum per $1,000 of cover, as the 1959 Act allowed.",
    ),
    Term(
        "Exact revaluation",
        r"exact\b",
        "Raising reserves for tax by working out each policy's net level reserve.",
    ),
    Term(
        "Net level",
        r"net level",
        "A reserve method with no allowance for first-year expenses, and so a higher reserve.",
    ),
    Term(
        "CRVM, or preliminary term",
        r"CRVM|preliminary term",
        "A reserve method that allows for first-year expenses, and so starts lower than net level.",
    ),
    Term("VM-20", r"VM-20", "The reserve rules for life policies issued from 2020 at the latest."),
    Term("CSO", r"CSO\b", "The regulators' standard tables of death rates for life insurance."),
    Term(
        "Deficiency reserve",
        r"deficiency reserve",
        "An extra reserve, held where the premium charged is below what the reserve assumes.",
    ),
    Term(
        "Mean reserve",
        r"mean reserve",
        "The average of the reserves at the start and end of a policy year.",
    ),
    Term(
        "Deferred premium",
        r"deferred premium",
        "Installments of this policy year that a mean reserve counts as paid, but are not yet due.",
    ),
    Term(
        "Deferred tax asset",
        r"deferred tax asset",
        "Tax paid early, which comes back in later years.",
    ),
    Term(
        "Office", r"(?<!model-)office\b(?!:)", "All the business modeled, over all years of issue."
    ),
    Term("Block", r"block\b", "The policies issued in one year, followed on their own."),
    Term("Mix", r"mix\b", "A year's new business, by plan and age at issue."),
    Term("Cell", r"cells?\b", "One plan at one age at issue.", "criteria"),
    Term("In force", r"(amount|business|policies) in force", "Coverage that has not yet ended."),
    Term(
        "Run-off",
        r"run-off|runs off",
        "The years after sales stop, until the last policy ends.",
    ),
    Term(
        "Present value",
        r"present value",
        "Future sums, discounted for interest to what they are worth at the start.",
    ),
    Term(
        "Surplus strain",
        r"strain\b",
        "The company's own money that is tied up in holding higher reserves.",
    ),
    Term(
        "Full deduction",
        r"full deduction",
        "A measuring point that no company may take: deducting all of the statutory reserve.",
    ),
    Term("Baseline", r"baseline", "The case against which each strategy is measured."),
    Term("Strengthening", r"strengthen", "Moving policies already issued to a higher reserve."),
    Term(
        "NAIC", r"NAIC", "The state insurance regulators' association, which sets reserve methods."
    ),
    Term(
        "DAC (section 848)",
        r"DAC\b",
        "For tax, a set share of premiums, whose deduction is spread over later years.",
    ),
    Term(
        "Aging",
        r"aging\b",
        "What a year's passing does to an unchanged policy's reserve.",
        "movement",
    ),
    Term("Margin", r"its margin", "Profit as a share of premiums, both at present value."),
    Term(
        "Select",
        r"select\b",
        "On tables with lower death rates just after underwriting.",
        "strategies",
    ),
    Term("Preferred", r"preferred\b", "On a separate table for each class of risk.", "strategies"),
    Term("Composite", r"composite\b", "On one table for smokers and nonsmokers.", "strategies"),
    Term(
        "Exempt",
        r"(?<!-)exempt\b(?! interest)",
        "Kept off VM-20, as a small company may be.",
        "strategies",
    ),
    Term(
        "Tax situation",
        r"tax situation",
        "Whether investment income or operating gain sets the tax under the 1959 Act.",
    ),
    Term(
        "Phase 2 negative",
        r"Phase 2 negative",
        "Taxed on its operating gain alone, because that is below its investment income.",
    ),
    Term("Phase 1", r"Phase 1\b", "Taxed, in effect, on its investment income alone."),
    Term(
        "Between the phases",
        r"between the phases",
        "On the border between Phase 1 and Phase 2 positive.",
    ),
    Term(
        "Phase 2 positive",
        r"Phase 2 positive",
        "Taxed on its investment income, and on half of its operating gain above that.",
    ),
    Term(
        "R",
        r"(?-i:R) (for|at|=)",
        "What approximate revaluation adds, as a share of the cover less the reserve.",
    ),
    Term(
        "K",
        r"(?<![\d$])(?-i:K)\b",
        "What approximate revaluation adds, divided by what exact adds. Above 1, it adds more.",
        "criteria",
    ),
    Term("C", r"(?-i:C)\b", "The approximate reserve divided by the exact one.", "criteria"),
    Term(
        "Break-point age",
        r"break-point",
        "The oldest age at issue at which approximate is sure to win on the dearer plans.",
    ),
    Term(
        "Draw", r"draws?\b", "One trial, with the uncertain figures picked at random.", "outcomes"
    ),
)


class Glossary:
    """Follows a reader through one document."""

    def __init__(self, report: Report) -> None:
        self._unexplained = [term for term in TERMS if term.command in ("", report.command)]

    def new_in(self, *parts: str | Table | kinds.Chart) -> list[Term]:
        """The terms that these parts are the first to use, in the order of their use."""
        text = "\n".join(word for part in parts for word in _words(part))
        uses = {
            term: use.start()
            for term in self._unexplained
            if (use := re.search(rf"\b(?:{term.pattern})", text, re.IGNORECASE))
        }
        self._unexplained = [term for term in self._unexplained if term not in uses]
        return sorted(uses, key=uses.__getitem__)


def _words(part: str | Table | kinds.Chart) -> list[str]:
    if isinstance(part, str):
        return [part]
    if isinstance(part, Table):
        cells = (column.texts() for column in part.columns if column.unit == "text")
        headings = (column.heading for column in part.columns)
        return [part.title, *headings, *("\n".join(texts) for texts in cells), part.note]
    # Whatever its kind, a chart's words are its fields, and the labels of what they hold.
    fields = [
        each
        for name, field in vars(part).items()
        if name != "name"
        for each in (field if isinstance(field, list | tuple) else [field])
    ]
    return [word for each in fields if isinstance(word := getattr(each, "label", each), str)]
