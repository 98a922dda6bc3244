"""The columns of an in-force file. One that `ModelPoints` has too needs only its line here."""

import math
from collections.abc import Mapping

from model_office.inputs.reader import Field, Layout
from model_office.inputs.reader import vocabulary as words
from model_office.inputs.reader.dates import FIRST_YEAR, LAST_YEAR

NO_DATE = 0
LONGEST_YEARS = 150
_OLDEST, _MONTHS = words.OLDEST_ISSUE_AGE, 12 * LONGEST_YEARS
_ANNUAL = "annual(i[sz]ed)?(gross)?premiums?|grossannual(i[sz]ed)?premium|premiumannual(i[sz]ed)?"
_WHOSE = "(policy|contract|coverage|insureds?)?"


def _ending(event: str, *others: str) -> Field:
    """Not "Last lapse date" or "Spouse's date of death", which end nothing."""
    dated = f"{_WHOSE}(({event})(effective)?(date|on)|date(of)?({event}))"
    return Field("date", dated, *others, blank=NO_DATE)


FIELDS = {
    "policy_id": Field("text", "policy(number)?|id", "(contract|certificate)(number|id)|polno"),
    "coverage": Field(
        "text",
        "(coverage|rider|phase|benefit|segment)(number|id|code|seq(uence)?)",
        "rider|phase|coveragetype",
    ),
    "plan": words.PLAN,
    "amount": Field("dollars", *words.AMOUNT, "(face|insurance)?units(inforce|number)?"),
    "amount_per_policy": Field("dollars", "(face|sumassured)perpolicy"),
    "policies": Field("number", "policycount|policiesnumber|count"),
    "issue_age": Field(
        "whole",
        words.ISSUE_AGE,
        "(insured|original)?issueage(anb|alb|nearest|last|years)?",
        most=_OLDEST,
    ),
    "birth_date": Field("date", "dob|born", "insured(dob|birthdate)|birthday"),
    "age": Field("whole", most=_OLDEST),
    "issue_date": Field(
        "date",
        "(policy|commencement|inception)date",
        "(policy|original)issuedate|dateissued|issued(on)?",
        "(policy|coverage|contract)?(effective|start|entry)date|contractdate|dateeffective",
    ),
    "issue_year": Field("whole", "yearissued", least=FIRST_YEAR, most=LAST_YEAR),
    "duration_months": Field(
        "whole", "durationmth|durationinmonths|monthsinforce", least=-_MONTHS, most=_MONTHS
    ),
    "policy_year": Field("whole", "currentpolicyyear", least=1, most=LONGEST_YEARS),
    **words.LIFE,
    "gross_premium": Field(
        "dollars",
        "annual(gross)?premium",
        _ANNUAL,
        f"(total|current|base)?({_ANNUAL})(amount)?|yearlypremium|premiumperyear",
        blank=math.nan,
        apart=True,
    ),
    "second_age": Field("whole", "secondissueage|issueage2|jointage", most=_OLDEST, blank=-1),
    "ceded": Field("dollars", "(ceded|reinsured)amount|amount(ceded|reinsured)", blank=math.nan),
    "premium_mode": Field(
        "text",
        "(premium|(premium)?pay(ment)?|bill(ing)?)(mode|freq(uency)?)|modeof(payment|premium)",
        "(premium)?mode(code)?",
    ),
    "cash_value": Field(
        "dollars",
        "(net|current|total)?(cashsurr(ender)?|cash|surr(ender)?)value|csv",
        "guaranteed(cash(surrender)?value|cs?v)|cv",
        blank=math.nan,
        apart=True,
    ),
    "reported_reserve": Field(
        "dollars",
        "(status|statutory|statement|booked|held|company)(reserves?|res)",
        "(mean|policy|total)?reserves?(held|amount)?",
        least=-words.LARGEST_AMOUNT,
        blank=math.nan,
        apart=True,
    ),
    "status": Field(
        "text",
        "(policy|contract|coverage|current|inforce)status",
        "(policy|contract|coverage)?status(description|desc|text|name)",
        "(policy|contract|coverage)?statuscode|polstat(us)?",
        "(policy|record|inforce|valuation)*status(code|indicator|flag)?",
    ),
    "termination_date": _ending(
        "terminat(ed|ion)|cancel(l?ed|l?ation)|exit|decrement|cessation|ceased?|lapse(or)?surrender",
        "dot|date(ended|off(books)?)",
        f"{_WHOSE}termdate|offdate",
    ),
    "death_date": _ending("death|died|deceased", "dod|died|(death)?claimdate"),
    "lapse_date": _ending("lapsed?"),
    "surrender_date": _ending("surr(ender(ed)?)?"),
    "end_date": Field("date", "(policy|contract|cover(age)?)enddate|ended(date|on)", blank=NO_DATE),
    "expiry_date": Field(
        "date",
        "(eti|extendedterm)expir(y|ation)(date)?",
        "expir(y|ation|e|es)(date)?",
        blank=NO_DATE,
    ),
}

# Ways to give one thing, the best first.
AMOUNT = ("amount", "amount_per_policy")
AGE = ("issue_age", "birth_date", "age")
ISSUE = ("issue_date", "issue_year", "duration_months", "policy_year")

ENDINGS = {
    "termination_date": "other",
    "end_date": "other",
    "lapse_date": "lapse",
    "surrender_date": "surrender",
    "death_date": "death",
}
"""The cause that each date of ending implies."""


def in_force_layout(mapped: Mapping[str, str], has_reported_plans: bool = False) -> Layout:
    """A file that holds only reported plans may have reserves and no ages or dates."""
    hint = 'Or map your own heading in the scenario, as in in_force.columns.plan = "Cover".'
    reserve = ("reported_reserve",) if has_reported_plans else ()
    required = [("plan",), AMOUNT, (*AGE, *reserve), (*ISSUE, *reserve)]
    return Layout(FIELDS, required, mapped, hint, is_streamed=True)


def new_issues_layout() -> Layout:
    dated = ("status", "premium_mode", "cash_value", "reported_reserve")
    fields = {n: one for n, one in FIELDS.items() if one.holds != "date" and n not in dated}
    return Layout(fields, [("plan",), AMOUNT, ("issue_age", "age")], is_streamed=True)
