"""A file's codes for plans, statuses and lives, with the scenario's mappings of them."""

from collections.abc import Collection, Sequence

import numpy as np

from model_office.arrays import Flags, Integers
from model_office.errors import Faults
from model_office.inputs.in_force.columns import ANNUITY_AMOUNTS
from model_office.inputs.in_force.modes import NOT_A_MODE, installments_of
from model_office.inputs.in_force.own_basis import NOT_A_TABLE, family_of
from model_office.inputs.in_force.settings import InForce, mapping_key
from model_office.inputs.in_force.statuses import meaning_of
from model_office.inputs.reader import quoted
from model_office.inputs.reader.batch import Parse
from model_office.inputs.reader.cells import is_error
from model_office.inputs.reader.limits import refuse_beyond
from model_office.inputs.reader.vocabulary import OPEN_ENDED, PlanNames, mapped, parser_of
from model_office.model_points import ATTRIBUTES
from model_office.names import plain, plain_code

_NOT_A_STATUS = (
    "is not a status. Enter active, reduced paid-up, extended term, lapsed, surrendered, death, "
    "matured, expired or terminated."
)


MOST_PLAN_CODES = 20_000


class PlanCodes:
    """The plan codes that a file uses, in the order met, and the plan of each.

    Where rows may be held as reported, a code that is no plan stands as a plan of its own.
    """

    def __init__(self, names: PlanNames, plans: Sequence[str], *, adds_plans: bool) -> None:
        self._names, self._adds_plans = names, adds_plans
        self._places: dict[str, int] = {}
        self._plan: list[int] = []
        self.plan_names = list(plans)
        self.descriptions: dict[str, str] = {}
        """By the name of a plan that was added."""

    @property
    def codes(self) -> list[str]:
        return list(self._places)

    def with_their_plans(self) -> list[tuple[str, str]]:
        return [(c, self.plan_names[p]) for c, p in zip(self._places, self._plan, strict=True)]

    def place(self, text: str) -> int | None:
        if (code := text.strip()) in self._places or not code:
            return self._places.get(code)
        if (plan := self._names.position(code)) is None:
            if not self._adds_plans or is_error(code):
                return None
            plan = len(self.plan_names)
            self.plan_names.append(f'"{code}"' if plain(code) == "all" else code)  # not the total
        refuse_beyond(MOST_PLAN_CODES, len(self._plan) + 1, "plan codes", "The file")
        self._plan.append(plan)
        return self._places.setdefault(code, len(self._places))

    def plans_of(self, code: Integers) -> Integers:
        """A code that could not be read is negative, and so stays its plan."""
        plan = np.array([*self._plan, 0]).take(code, mode="clip")
        return plan if code.min() >= 0 else np.where(code < 0, code, plan)


class Codes:
    def __init__(
        self,
        settings: InForce,
        plans: Sequence[str],
        reported: Collection[str],
        treaties: Sequence[str],
        paying: Sequence[tuple[int | None, int | None]],
        kinds: Sequence[str],
    ) -> None:
        self._classes = {
            plain_code(code): str(one)
            for code, one in getattr(settings, mapping_key("risk_class")).items()
        }
        self.reserves = settings.reserves
        self.plans = PlanNames(plans, settings.plans)
        self.of_plans = PlanCodes(self.plans, plans, adds_plans=self.reserves != "modeled")
        self.is_reported = np.array([plan in reported for plan in plans])
        self.annuities: dict[str, Flags] = {
            column: np.array(kinds or [""]) == of_kind
            for of_kind, column in ANNUITY_AMOUNTS.items()
            if of_kind in kinds or column in settings.columns
        }
        """The columns of an annuity's amount that are to be read, and the plans that go by each."""
        self.treaties = {plain_code(name): place for place, name in enumerate(treaties)}
        limits = [[limit or OPEN_ENDED for limit in each] for each in paying or [(1, None)]]
        self.paying = np.array(limits).T
        """By plan: for how many years premiums are due, and to what age."""
        self.keeps_codes = self.reserves != "modeled"
        """Whether each row keeps the file's own code beside its plan, which takes another pass."""
        self.share_unit: float | None = None
        """100 where the column of ceded shares holds percentages with no sign, once that shows."""
        self.parsers: dict[str, Parse] = {}
        """For the status, the premium mode, the table and each attribute."""
        faults, own = Faults(), PlanNames(plans)
        for code, plan in settings.plans.items():
            if own.position(plan) is None:
                faults.add(f"in_force.plans, code {quoted(code)}: {own.unknown(plan)}")
        known: dict[str, tuple[Parse, str]] = {
            name: (parser_of(name), one.fault) for name, one in ATTRIBUTES.items()
        }
        known |= {
            "status": (meaning_of, _NOT_A_STATUS),
            "valuation_table": (family_of, NOT_A_TABLE),
            "premium_mode": (installments_of, NOT_A_MODE),
        }
        for name, (parse, fault) in known.items():
            for code, word in (given := getattr(settings, mapping_key(name))).items():
                if parse(str(word)) is None:
                    where = f"in_force.{mapping_key(name)}, code {quoted(code)}"
                    faults.add(f"{where}: {quoted(str(word))} {fault}")
            self.parsers[name] = mapped(given, parse)
        faults.raise_any()

    def class_in_full(self, text: str) -> str:
        return self._classes.get(plain_code(text), text)

    def treaty(self, name: str) -> int | None:
        return self.treaties.get(plain_code(name))
