"""The columns of an in-force file. One that `ModelPoints` has too needs only its line here."""

import math
from collections.abc import Collection, Mapping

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


def _own(*headings: str, least: float = 0, blank: float = math.nan) -> Field:
    """One of the company's own figures. An administration system often adds AMT to its name."""
    named = (f"({heading})(amount|dollars|balance)?" for heading in headings)
    return Field("dollars", *named, least=least, blank=blank, apart=True, either_sign=True)


_RESERVE, _CEDED = "(reserves?|res)", "(reinsurance|reinsured|ceded|coins(urance)?|cession)"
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
    "account_value": _own(
        "(current|total|gross)?(account|accum(ulat(ion|ed))?|fund)(value|balance)|av"
    ),
    "annual_income": _own(
        "(annual(i[sz]ed)?|yearly)(annuity)?(income|payout|payment|benefit|annuity)"
    ),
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
        dash_is_zero=False,
    ),
    "second_age": Field("whole", "secondissueage|issueage2|jointage", most=_OLDEST, blank=-1),
    "ceded": Field(
        "dollars",
        f"{_CEDED}(face(amount)?|amount)|(amount|face){_CEDED}",
        blank=math.nan,
        either_sign=True,
    ),
    "premium_mode": Field(
        "text",
        "(premium|(premium)?pay(ment)?|bill(ing)?)(mode|freq(uency)?)|modeof(payment|premium)",
        "(premium)?mode(code)?",
    ),
    "cash_value": _own(
        "(net|current|total)?(cashsurr(ender)?|cash|surr(ender)?)value|n?csv",
        "guaranteed(cash(surrender)?value|cs?v)|cv",
        r"(net|total|ending|closing)?(cash(surrender)?values?|cs?v|nsv)(\d{6,8})?",
    ),
    "reported_reserve": _own(
        f"(status|statutory|statement|booked|held|company)(mean)?{_RESERVE}|{_RESERVE}status",
        "(mean|policy|total)?reserves?(held)?",
        f"(total|gross|direct)(status|statutory)?{_RESERVE}",
        least=-words.LARGEST_AMOUNT,
    ),
    "reported_tax_reserve": _own(
        f"(tax(basis)?|fit)(mean)?{_RESERVE}|{_RESERVE}tax", least=-words.LARGEST_AMOUNT
    ),
    "deferred_premium": _own("(net)?def(d|erred)?(net)?premiums?", blank=0),
    "deficiency_reserve": _own(f"(premium)?def(ic(iency)?)?{_RESERVE}|deficiency", blank=0),
    "separate_account": _own(f"separateaccount({_RESERVE}|value)?|sa({_RESERVE}|value)", blank=0),
    "paid_up_additions": Field("dollars", "(puas?|paidupadd(ition)?s)(face)?(amount)?", blank=0),
    "ceded_share": Field(
        "rate",
        f"{_CEDED}(percent(age)?|share)|(percent|share){_CEDED}|quotashare(percent)?|qspercent",
        least=-math.inf,
        most=math.inf,
        blank=math.nan,
        adds_up=False,
    ),
    "ceded_reserve": _own(
        f"{_CEDED}(status|statutory)?{_RESERVE}(credit)?|(status)?{_RESERVE}(credit|ceded)"
    ),
    "valuation_interest": Field("rate", blank=math.nan, adds_up=False),
    "valuation_table": Field("text"),
    "treaty": Field("text", "(reinsurance)?treaty(id|code|name|number)?"),
    "description": Field("text", "(plan|product)description"),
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

OWN_FIGURES = ("cash_value", "reported_reserve", "reported_tax_reserve", "ceded_reserve")
ANNUITY_AMOUNTS = {"deferred_annuity": "account_value", "payout_annuity": "annual_income"}
"""By the kind of plan: the column that stands in place of a face amount."""
SINCE_1_2 = (
    *ANNUITY_AMOUNTS.values(),
    *("reported_tax_reserve", "deferred_premium", "deficiency_reserve", "separate_account"),
    *("paid_up_additions", "ceded_share", "ceded_reserve", "treaty", "description"),
    *("valuation_interest", "valuation_table"),
)
"""A scenario that an earlier release saved reads these only where it maps them."""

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


def in_force_layout(
    mapped: Mapping[str, str],
    ignored: Collection[str] = (),
    *,
    some_reported: bool = False,
    any_may_be: bool = False,
) -> Layout:
    """A row held as reported needs no age or date. If any may be, the file needs its reserves."""
    hint = 'Or map your own heading in the scenario, as in in_force.columns.plan = "Cover".'
    reserve = ("reported_reserve",)
    fields = {name: one for name, one in FIELDS.items() if name in mapped or name not in ignored}
    either = reserve if some_reported else ()
    amount = (*AMOUNT, *filter(fields.get, ANNUITY_AMOUNTS.values()))
    required = [("plan",), *([reserve] if any_may_be else [amount, AGE + either, ISSUE + either])]
    deciding = "^(amount|face)?unit(size|value)?$|perunit$|^reinsured"
    if "gross_premium" in fields:  # and so some rows may be modeled
        deciding += f"|{words.TERMS}|^(modal|monthly|mode)premium|^(substandard|rated)"
    return Layout(fields, required, mapped, hint, deciding=deciding, is_streamed=True)


def new_issues_layout() -> Layout:
    dated = ("status", "premium_mode", *OWN_FIGURES, *SINCE_1_2)
    fields = {n: one for n, one in FIELDS.items() if one.holds != "date" and n not in dated}
    return Layout(fields, [("plan",), AMOUNT, ("issue_age", "age")], is_streamed=True)
