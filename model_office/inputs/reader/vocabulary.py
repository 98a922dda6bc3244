"""The words that several kinds of table share."""

from collections.abc import Mapping, Sequence

from model_office.errors import plan_suggestion
from model_office.inputs.reader.text import quoted
from model_office.model_points import ATTRIBUTES
from model_office.names import plain

OLDEST_AGE = 120
LARGEST_AMOUNT = 1e15

PLAN = ("plan_code", "plan_name", "plan_id", "plan_type", "product", "product_code", "product_name")
ISSUE_AGE = ("age_at_issue", "age_at_entry", "entry_age", "iss_age")
LIFE = {name: attribute.headings for name, attribute in ATTRIBUTES.items()}
AMOUNT = (
    "face_amount",
    "face",
    "face_amt",
    "face_value",
    "sum_assured",
    "sum_insured",
    "amount_in_force",
    "in_force",
    "amount_of_insurance",
    "amount_issued",
    "death_benefit",
)


class PlanNames:
    """Finds a plan's position from its name, however it is typed, or from a code for it."""

    def __init__(self, plans: Sequence[str], codes: Mapping[str, str] | None = None) -> None:
        self._plans = plans
        self._exact = {plan: position for position, plan in enumerate(plans)}
        self._plain = {plain(plan): position for plan, position in self._exact.items()}
        coded = {code: self.position(plan) for code, plan in (codes or {}).items()}
        known = {code: position for code, position in coded.items() if position is not None}
        self._exact |= known
        self._plain |= {plain(code): position for code, position in known.items()}

    def position(self, name: str) -> int | None:
        return self._exact.get(name.strip(), self._plain.get(plain(name)))

    def unknown(self, name: str) -> str:
        return f"no plan is called {quoted(name)}. {self.nearest(name)}"

    def nearest(self, name: str) -> str:
        return plan_suggestion(plain(name), self._plans)
