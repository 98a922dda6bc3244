"""The columns of an in-force file. One that `ModelPoints` has too needs only its line here."""

import math
from collections.abc import Mapping

from model_office.inputs.reader import Field, Layout
from model_office.inputs.reader import vocabulary as words
from model_office.inputs.reader.dates import FIRST_YEAR, LAST_YEAR

NO_DATE = 0
LONGEST_YEARS = 150
_OLDEST, _MONTHS = words.OLDEST_AGE, 12 * LONGEST_YEARS
_ANNUAL = "annual(i[sz]ed)?(gross)?premiums?|grossannual(i[sz]ed)?premium|premiumannual(i[sz]ed)?"
_ENDED = (
    "(policy)?(terminat(ed|ion)|cancel(l?ed|l?ation)|exit|decrement|cessation)(effective)?(date|on)"
    "|date(terminated|cancell?ed|ended)|dot"
)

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
        "whole", words.ISSUE_AGE, "(insured)?issueage(anb|alb|nearest|last|years)?", most=_OLDEST
    ),
    "birth_date": Field("date", "dob|born", "insured(dob|birthdate)|birthday"),
    "age": Field("whole", most=_OLDEST),
    "issue_date": Field(
        "date",
        "(policy|commencement|inception)date",
        "policyissuedate|dateissued|issued(on)?",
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
        "yearlypremium|premiumperyear",
        blank=math.nan,
        apart=True,
    ),
    "second_age": Field("whole", "secondissueage|issueage2|jointage", most=_OLDEST, blank=-1),
    "ceded": Field("dollars", "(ceded|reinsured)amount|amount(ceded|reinsured)", blank=math.nan),
    "premium_mode": Field(
        "text",
        "(pay|payment|billing|premiumpayment)mode|(premium|payment|billing)frequency",
        "(premium)?mode(code)?",
    ),
    "cash_value": Field(
        "dollars",
        "(net|current|total)?(cashsurrender|cash|surrender)value|csv",
        blank=math.nan,
        apart=True,
    ),
    "reported_reserve": Field(
        "dollars",
        "(status|statutory|statement|booked|held|company)reserves?",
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
    ),
    "termination_date": Field("date", _ENDED, "termdate|offdate", blank=NO_DATE),
    "death_date": Field(
        "date", "dod|died(on)?|(deceased|claim)date|date(died|deceased)", blank=NO_DATE
    ),
    "lapse_date": Field("date", "lapsed(date|on)|datelapsed", blank=NO_DATE),
    "surrender_date": Field("date", "surr(endered)?(date|on)|datesurrendered", blank=NO_DATE),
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
    reserve = ("reported_reserve",) * has_reported_plans
    required = [("plan",), AMOUNT, (*AGE, *reserve), (*ISSUE, *reserve)]
    return Layout(FIELDS, required, mapped, hint, is_streamed=True)


def new_issues_layout() -> Layout:
    dated = ("status", "premium_mode", "cash_value", "reported_reserve")
    fields = {n: one for n, one in FIELDS.items() if one.holds != "date" and n not in dated}
    return Layout(fields, [("plan",), AMOUNT, ("issue_age", "age")], is_streamed=True)
