"""The columns of an in-force file, and which of them to use."""

from collections.abc import Collection, Mapping

from model_office.inputs.reader import vocabulary as words
from model_office.inputs.reader.header import Columns, Required

SYNONYMS = {
    "policy_id": ("policy_number", "policy_no", "policy_num", "pol_no", "policy", "id"),
    "plan": words.PLAN,
    "amount": words.AMOUNT,
    "amount_per_policy": ("face_per_policy", "sum_assured_per_policy"),
    "policies": ("policy_count", "number_of_policies", "no_of_policies", "count"),
    "issue_age": words.ISSUE_AGE,
    "birth_date": ("date_of_birth", "dob", "born"),
    "age": (),
    "issue_date": ("date_of_issue", "policy_date", "commencement_date", "inception_date"),
    "issue_year": ("year_of_issue",),
    "duration_months": ("duration_mth", "duration_in_months", "months_in_force"),
    **words.LIFE,
    "gross_premium": ("annual_premium", "annual_gross_premium", "annualised_premium"),
    "second_age": ("second_issue_age", "issue_age_2", "joint_age"),
    "ceded": ("ceded_amount", "amount_ceded", "reinsured_amount", "amount_reinsured"),
}

# Ways to give one thing, the best first.
AMOUNT = ("amount", "amount_per_policy")
AGE = ("issue_age", "birth_date", "age")
ISSUE = ("issue_date", "issue_year", "duration_months")

DATES = ("issue_date", "birth_date")
SUMMED = (*AMOUNT, "policies", "gross_premium", "ceded")
NUMBERS = (*SUMMED, "issue_age", "age", "second_age", "issue_year", "duration_months")


def in_force_columns(mapped: Mapping[str, str], dated: bool = True, hint: str = "") -> Columns:
    required: Required = ["plan", AMOUNT, AGE, ISSUE] if dated else ["plan", AMOUNT, AGE]
    return Columns(SYNONYMS, required, mapped, hint)


def used(positions: Mapping[str, int], mapped: Collection[str] = ()) -> dict[str, int]:
    """Of several ways to give one thing, keep the one that the user mapped, or else the best."""
    spare = set()
    for ways in (AMOUNT, AGE, ISSUE):
        present = sorted((way for way in ways if way in positions), key=lambda w: w not in mapped)
        spare.update(present[1:])
    return {column: position for column, position in positions.items() if column not in spare}
