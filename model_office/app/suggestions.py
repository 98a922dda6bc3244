"""What an extract's headings, codes and titles probably mean. The planner has the last word."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from datetime import date
from typing import Any

from model_office.app.survey import Code, FileColumn
from model_office.errors import InputError
from model_office.inputs.reader.dates import sure_date
from model_office.names import plain

Terms = dict[str, Any]
USUAL_RENEWAL_AGE = 95

_HEADINGS = {
    "valuation_interest": r"(val|re?se?r?v|stat).*(int|rate)",
    "valuation_table": r"(val|re?se?r?v|stat).*(mort|ta?bl)|mort.*ta?bl",
    "description": r"(pla?n|pro?d|form).*(desc|name|title)",
    "reported_tax_reserve": r"tax.*(res|rsv)",
    "reported_reserve": r"^(?!.*(tax|gaap|def|ced|rein)).*(reserve|rsv|(?<![a-z])res(?![a-z]))",
    "cash_value": r"cash|surr.*val",
    "plan": r"pla?n|pro?du?c?t|^form|^kind",
    "amount": r"face|^sum_|death_ben|^volume|^(ins|cov|ben).*am(oun)?t",
    "issue_age": r"(iss|ent).*age|age.*(iss|ent)",
    "issue_date": r"(iss|eff|incep).*(da?te?|on$)",
    "status": r"sta?tu?s",
}
_NOT_MODELED: dict[str, Terms] = {
    r"waiver|accident|insurability|\b(wpr?|wop|adb|gi[or])\b": {"supplemental": True},
    r"variable.*annuit": {"tax_class": "variable", "dac_category": "annuity"},
    r"variable|\bvul\b": {"tax_class": "variable"},
    r"div\w* (accum|on deposit)": {"tax_class": "deposit"},
    r"annuit|\b([sf]p[di]a|fia|myga)\b": {"dac_category": "annuity"},
    r"group": {"dac_category": "group_life"},
    r"universal|\b[gi]?ul\b|child|interest sensitive": {},
}
_BEYOND_A_NAME = r"decreas|mortgage|joint|survivor|second to|graded|modified|disab|health"
_CLASSES = {"sp|pp|pb": "super preferred", "p|pf": "preferred", "s|std?|r": "standard"}
_MONTHS = {1: "monthly", 3: "quarterly", 6: "semiannual", 12: "annual"}
_PAYMENTS = {12 // months: mode for months, mode in _MONTHS.items()}


def date_of(titles: str, file_name: str, today: date) -> tuple[date, str]:
    """The likeliest valuation date, and why.

    >>> date_of("Run 1/6/2026, as of 9/30/2025", "x.csv", date.today())[0].isoformat()
    '2025-09-30'
    """
    day = r"(\d{1,4}[-/.]\d\d?[-/.]\d{2,4}|[a-z]{3,9} \d\d?, \d{4}|(?<!\d)20\d{6}(?!\d))"
    for found, where in (
        (re.search(rf"(?i)(?:as (?:of|at)|valuation date|in force at)\W*{day}", titles), "title"),
        (re.search(rf"(?i){day}", file_name), "name"),
    ):
        with suppress(InputError):
            if found:
                return sure_date(found[1]), f"The date is the one in the file's {where}."
    if year := re.search(r"(?<!\d)(19|20)\d\d(?!\d)", file_name):
        return date(int(year[0]), 12, 31), "The date is the end of the year in the file's name."
    return date(today.year - 1, 12, 31), "The file gives no date, so the last year end is taken."


def column_of(column: FileColumn, free: Collection[str]) -> str | None:
    """Which of our columns that are still `free` an unread one may be."""
    if "valuation_table" in free and any("cso" in cell.lower() for cell in column.examples):
        return "valuation_table"
    heading = plain(column.heading)
    found = next((name for name, words in _HEADINGS.items() if re.search(words, heading)), None)
    return found if found in free else None


def meaning_of(column: str, code: Code, among: Sequence[Code]) -> tuple[str, str] | None:
    """What a code of a status, sex, class or mode may stand for, and why."""
    text, numbers = code.text.lower(), {int(c.text) for c in among if c.text.isdecimal()}
    if column == "status" and any(other.reserve for other in among):
        if code.reserve == 0:
            return "other", "no row has a reserve"
        if code.premium == 0 and code.face and any(other.premium for other in among):
            return "reduced_paid_up", "no row has a premium"
        return "in_force", "its rows have reserves"
    if column == "sex" and text.isdecimal() and numbers == {1, 2}:
        return ("male", "female")[int(text) - 1], "the usual numbering"
    if column == "premium_mode" and text.isdecimal():
        fitting = [modes for modes in (_MONTHS, _PAYMENTS) if numbers <= modes.keys()]
        if len(fitting) == 1:
            counted = "months between premiums" if fitting[0] is _MONTHS else "premiums a year"
            return fitting[0][int(text)], f"the codes count {counted}"
    if column == "risk_class":
        for letters, words in _CLASSES.items():
            if found := re.fullmatch(f"(?:{letters})(n[st]?|sm?|t)", text):
                return f"{words} {'non' if found[1][0] == 'n' else ''}smoker", "its letters"
    if column in ("risk_class", "smoker") and text in ("ag", "agg", "uni"):
        return "composite" if column == "smoker" else "standard", "short for aggregate"
    return None


def terms_of(name: str) -> Terms | None:
    """The plan that a description or a code names.

    >>> terms_of("10 Yr Level Term / ART to 95")
    {'kind': 'term', 'cover_years': 10, 'renews_to_age': 95}
    """
    text = " ".join(re.findall(r"[a-z]+|\d+", name[:200].lower())).replace("pd up", "paid up")

    def number(pattern: str) -> int | None:
        found = re.search(pattern, text)
        return int(next(filter(None, found.groups()))) if found else None

    for words, keys in _NOT_MODELED.items():
        if re.search(words, text):
            return {"kind": "reported", **keys}
    if re.search(_BEYOND_A_NAME, text):
        return None
    age = number(r"\b(?:to|at|age|lp|lpu|paid up|e) (\d{2,3})\b")
    years = number(r"\b(\d\d?) (?:y|level|lvl|term|endow)|\b(?:term|l?t|rop) ([1-4]?\d)\b")
    pay = number(r"\b(\d\d?) (?:pay|pl?\b)|\bpay (\d\d?)\b")
    cover = {"cover_years": years} if years else {"cover_to_age": age}
    if re.search(r"\bendow|^e \d", text):
        terms = {"kind": "endowment", **cover, "premium_years": pay} if years or age else {}
    elif re.search(r"\b(term|[ay]rt|rop)\b|^l?t \d", text):
        renews = re.search(r"\b[ay]rt\b|renew", text) or (years and age)
        is_yearly = not years and re.search(r"\b[ay]rt\b|annual|yearly", text)
        terms = {"kind": "term", **({"cover_years": 1} if is_yearly else cover)}
        terms["renews_to_age"] = (age or USUAL_RENEWAL_AGE) if renews else None
        terms["return_of_premium"] = bool(re.search(r"\brop\b|return of prem", text))
        terms = terms if years or is_yearly or (age and not renews) else {}
    elif re.search(r"single prem|paid up add|\b(spwl|spl|pua)\b", text):
        terms = {"kind": "life", "premium_years": 1}
    elif pay or (age and re.search(r"paid up|pay|\blpu?\b", text)):
        terms = {"kind": "life", **({"premium_years": pay} if pay else {"premium_to_age": age})}
    else:
        is_life = re.search(r"(whole|ord(inary)?|straight) life|\bwl\b|final expense", text)
        terms = {"kind": "life"} if is_life else {}
    return {key: value for key, value in terms.items() if value} or None


def in_words(terms: Terms) -> str:
    """
    >>> in_words(terms_of("20 Pay Life")), in_words(terms_of("Waiver of Premium"))
    ('Life, 20-pay', 'As reported, supplemental')
    """
    phrases = {
        "cover_years": "{}-year",
        "cover_to_age": "to {}",
        "premium_years": "{}-pay",
        "premium_to_age": "paid up at {}",
        "renews_to_age": "renews to {}",
        "return_of_premium": "returns premiums",
        "supplemental": "supplemental",
    }
    kind, *rest = (phrases.get(key, "{}").format(value) for key, value in terms.items())
    words = ", ".join(["As reported" if kind == "reported" else kind.capitalize(), *rest])
    return words.replace("_", " ")
