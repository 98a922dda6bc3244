"""A file's codes for plans, statuses and lives, with the scenario's mappings of them."""

from collections.abc import Collection, Sequence
from functools import partial

from model_office.errors import Faults
from model_office.inputs.in_force.modes import NOT_A_MODE, installments_of
from model_office.inputs.in_force.settings import InForce, mapping_key
from model_office.inputs.in_force.statuses import meaning_of
from model_office.inputs.reader import quoted
from model_office.inputs.reader.batch import Parse
from model_office.inputs.reader.vocabulary import PlanNames, parser_of
from model_office.model_points import ATTRIBUTES
from model_office.names import plain

_NOT_A_STATUS = (
    "is not a status. Enter active, reduced paid-up, extended term, lapsed, surrendered, death, "
    "matured, expired or terminated."
)


class Codes:
    def __init__(self, settings: InForce, plans: Sequence[str], reported: Collection[str]) -> None:
        self.plans = PlanNames(plans, settings.plans)
        self.reported = [place for place, plan in enumerate(plans) if plan in reported]
        self.parsers: dict[str, Parse] = {}
        """For the status, the premium mode and each attribute."""
        faults, own = Faults(), PlanNames(plans)
        for code, plan in settings.plans.items():
            if own.position(plan) is None:
                faults.add(f"in_force.plans, code {quoted(code)}: {own.unknown(plan)}")
        known: dict[str, tuple[Parse, str]] = {
            name: (parser_of(name), one.fault) for name, one in ATTRIBUTES.items()
        }
        known |= {
            "status": (meaning_of, _NOT_A_STATUS),
            "premium_mode": (installments_of, NOT_A_MODE),
        }
        for name, (parse, fault) in known.items():
            mapped = {}
            for code, word in getattr(settings, mapping_key(name)).items():
                mapped[plain(code)] = parse(str(word))
                if mapped[plain(code)] is None:
                    where = f"in_force.{mapping_key(name)}, code {quoted(code)}"
                    faults.add(f"{where}: {quoted(str(word))} {fault}")
            self.parsers[name] = partial(_looked_up, mapped, parse)
        faults.raise_any()


def _looked_up(mapped: dict[str, int | None], parse: Parse, text: str) -> int | None:
    return mapped.get(plain(text.strip().removesuffix(".0")), parse(text))
