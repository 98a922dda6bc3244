"""A checked scenario, with all the tables that it names."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from os import PathLike, fsdecode
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray
from pydantic import ValidationError

from model_office.errors import Faults, InputError
from model_office.inputs.accounts import Accounts, read_accounts
from model_office.inputs.law import Law, load_law
from model_office.inputs.source import Source
from model_office.model_points import ATTRIBUTES, ModelPoints
from model_office.notices import Cure, Notice, Place, assumed, changes_the_answer, fault
from model_office.rates import OLDEST_AGE, MortalityTable, WithdrawalTable
from model_office.scenario.checking import expect, explain, implausible_rates, numbers_with_commas
from model_office.scenario.digests import digest_of, stamp_of
from model_office.scenario.document import (
    MIX,
    OVERRIDE,
    SAVED,
    Document,
    bundled_scenarios,
    find,
    read_document,
)
from model_office.scenario.kept import NO_BEARING, Kept, values_in
from model_office.scenario.keys import parse_key
from model_office.scenario.mix import is_latest, load_mix, mix_as_data
from model_office.scenario.plans import Plan
from model_office.scenario.references import Family, Library
from model_office.scenario.settings import CheckedPlans, Settings
from model_office.wording import counted

if TYPE_CHECKING:
    import pandas as pd

    from model_office.inputs.in_force.file import InForceFile
    from model_office.scenario.opening_file import OpeningFile

DEFAULT_SCENARIO, TODAYS_SCENARIO = "rosser-1962", "us-minimum"
_CHANGES = 'a dict of keys and values, like {"valuation.interest": 0.035}'


@dataclass(frozen=True, eq=False, repr=False)
class Scenario:
    """All that a run depends on. It never changes: `with_changes` and `with_mix` make new ones."""

    name: str
    settings: Settings
    mix: ModelPoints | None
    document: Document
    library: Library
    mix_is_replaced: bool = False
    """Whether `mix` stands in for the one that the document gives."""
    opened: dict[object, OpeningFile] = field(default_factory=dict)
    """Its in-force file, once read."""
    kept: Kept = field(default_factory=Kept)
    """Scenarios that are made from this one, or compared with it, share it."""

    def __repr__(self) -> str:
        return f"<Scenario {self.name}>"

    @property
    def title(self) -> str:
        """A bundled scenario's title says nothing of a company that only borrows its basis."""
        document, opening = self.document, self.settings.in_force.file
        if self.has_own_title:
            return str(self.settings.title)
        if document.paths and document.paths[-1] not in bundled_scenarios().values():
            return self.name
        is_own_file = opening and document.origin(("in_force", "file")) == OVERRIDE
        return Path(str(opening)).name if is_own_file else self.settings.title or self.name

    @property
    def has_own_title(self) -> bool:
        bundled = bundled_scenarios().values()
        borrowed = [path.name for path in self.document.paths if path in bundled]
        return bool(self.settings.title) and self.document.origin(("title",)) not in borrowed

    @cached_property
    def plan_names(self) -> list[str]:
        return list(self.settings.plans)

    @cached_property
    def amounts_are(self) -> NDArray[np.str_]:
        """By plan: what its amount in a mix measures."""
        return np.array([plan.amount_is for plan in self.settings.plans.values()])

    @property
    def reported_plans(self) -> tuple[str, ...]:
        return tuple(name for name, plan in self.settings.plans.items() if plan.kind == "reported")

    @cached_property
    def accounts(self) -> Accounts | None:
        """The file of the company's accounts, read when it is first needed."""
        source = self.settings.company.accounts
        return None if source is None else read_accounts(source)

    @property
    def illustrative(self) -> list[str]:
        """The keys whose values are invented."""
        replaced = ("issues.mix",) if self.mix_is_replaced else ()
        return [key for key in self.settings.illustrative if not key.startswith(replaced)]

    @property
    def law(self) -> Law:
        return load_law()

    @property
    def notices(self) -> tuple[Notice, ...]:
        """What the user should know about its keys, and about the files that it names."""
        return (
            *self._notices_on_keys,
            *self.library.notices,
            *(notice for table in self.library.tables for notice in table.notices),
            *(notice for scale in self.library.scales.values() for notice in scale.notices),
        )

    @cached_property
    def _notices_on_keys(self) -> tuple[Notice, ...]:
        files = self.document.files() if self.settings.saved.digests else ()
        return (
            *self.changes_to(files),
            *numbers_with_commas(self.document),
            *implausible_rates(self.settings, self.document),
            *(
                assumed(
                    "rules_replaced",
                    f"The scenario's rules for {key[0]} replace {counted(lost, 'rule')} of the "
                    "one that it extends.",
                    place=self.document.place(key),
                    cure=Cure("Repeat any that you want to keep"),
                )
                for key, lost in self.document.dropped.items()
            ),
        )

    def changes_to(self, files: Iterable[Path]) -> list[Notice]:
        """A notice for each of these files that is not as it was when the scenario was saved."""
        saved = {Path(each.file): each.digest for each in self.settings.saved.digests}
        return [
            changes_the_answer(
                "changed_file",
                f"{file.name} has changed since {self.document.origin((SAVED,))} was saved, "
                "so the figures may differ from those of that run.",
                detail=f"It is in {file.parent}.",
            )
            for file in (dict.fromkeys(map(Path.resolve, files)) if saved else ())
            if file in saved and digest_of(file) not in (None, saved[file])
        ]

    def where(self, *key: str | int) -> str:
        """The file and key to which a message should send the user."""
        return self.document.where(key)

    def fault(self, key: str, fact: str, cure: Cure | None = None) -> Notice:
        """At a key that the scenario may lack."""
        return fault("bad_key", fact, place=Place(self.where(), key=key), cure=cure)

    def place(self, *key: str | int) -> Place:
        return self.document.place(key)

    def mortality(self, source: Source) -> MortalityTable:
        return self.library.mortality[source]

    def table_name(self, given: Source | Family) -> str:
        if isinstance(given, Source):
            return self.mortality(given).name
        kinds = (["select"] if given.select else []) + (["preferred"] if given.preferred else [])
        kinds += [] if given.smoker_distinct else ["composite"]
        return " ".join(["the", given.family, *kinds, "tables"])

    def withdrawal(self, given: Source | tuple[float, ...]) -> WithdrawalTable:
        if isinstance(given, Source):
            return self.library.withdrawal[given]
        name = ", ".join(f"{rate * 100:g}%" for rate in given)
        return WithdrawalTable(name, "Given in the scenario", np.array(given))

    def extract(self, source: Path | pd.DataFrame, as_of: date) -> InForceFile:
        """A file of policies, to be read by this scenario's names and mappings."""
        from model_office.inputs.in_force.file import InForceFile

        reading, treaties = self.settings.reading, [*self.settings.treaties]
        names, reported = self.plan_names, self.reported_plans
        terms = (self._paying, self._kinds)
        return InForceFile(source, reading, names, as_of, reported, treaties, *terms)

    @property
    def _kinds(self) -> list[str]:
        return [plan.kind for plan in self.settings.plans.values()]

    @property
    def _paying(self) -> list[tuple[int | None, int | None]]:
        return [(plan.premium_years, plan.premium_to_age) for plan in self.settings.plans.values()]

    def as_read(self, path: Path, as_of: date) -> Hashable:
        """All that the rows of an extract rest on."""
        settings = self.settings
        names = (self.plan_names, self._kinds, list(settings.treaties), self._paying)
        return path, stamp_of(path), repr(settings.reading), repr(names), as_of

    def open_in_force(self, file: str, as_of: date) -> OpeningFile:
        from model_office.scenario.opening_file import OpeningFile

        key = self.as_read(path := Path(file), as_of)
        found = self.kept.get("file", key, lambda: OpeningFile(self.extract(path, as_of)), most=2)
        self.opened.clear()
        return self.opened.setdefault(key, found)

    def inputs_but(self, *keys: str) -> Hashable:
        """All its keys and tables that bear on a modeled policy, but for these."""
        tables = (*self.library.tables, *self.library.scales.values())
        return tuple(values_in(self.settings, {*NO_BEARING, *keys})), frozenset(tables)

    def with_changes(self, changes: Mapping[str, Any]) -> Scenario:
        """This scenario with some keys overridden, as `--set` does."""
        expect(Mapping, _CHANGES, changes=changes)
        if self.mix_is_replaced and self.mix is not None:
            changes = {"issues.mix": mix_as_data(self.mix, self.plan_names), **changes}
        document = self.document.overridden(changes)
        mix = None if _may_move_mix(document, changes) else self.mix
        plans = self.settings.plans
        # A plan that names a file is checked again, since that is how the file is read.
        is_same = not any(plan.scale_files for plan in plans.values()) and not any(
            parse_key(str(key))[0] in ("plans", "unset") for key in changes
        )
        changed = checked(self.name, document, mix, self.kept, plans if is_same else None)
        return replace(changed, opened=dict(self.opened))

    def with_mix(self, policies: pd.DataFrame) -> Scenario:
        """This scenario with other yearly issues: rows with the columns of a mix."""
        import pandas as pd

        from model_office.inputs.in_force.file import new_issues

        expect(pd.DataFrame, "a DataFrame", policies=policies)
        if "average_size" in policies.columns:
            rows = [row.dropna().to_dict() for _, row in policies.iterrows()]
            return self.with_changes({"issues.mix": rows})
        read = new_issues(policies, self.plan_names)
        spans = {"plan": len(self.plan_names), "issue_age": OLDEST_AGE + 1}
        mix = read.only([*spans, *ATTRIBUTES, "amount"]).summed(["amount"], spans)
        return replace(self, mix=mix, mix_is_replaced=True)


def load_scenario(
    scenario: str | PathLike[str] = DEFAULT_SCENARIO, changes: Mapping[str, Any] | None = None
) -> Scenario:
    """Read a bundled scenario or a file. `changes` overrides keys, as `--set` does."""
    expect(str | PathLike, "a bundled name or a path", scenario=scenario)
    expect(Mapping | None, _CHANGES, changes=changes)
    path = find(fsdecode(scenario), Path.cwd())
    document = read_document(path)
    return checked(path.stem, document.overridden(changes) if changes else document)


ScenarioOrName = Scenario | str | PathLike[str]


def as_scenario(scenario: ScenarioOrName) -> Scenario:
    """What a public function was given, loaded if it is a name or a path."""
    expect(Scenario | str | PathLike, "a Scenario, a bundled name or a path", scenario=scenario)
    return scenario if isinstance(scenario, Scenario) else load_scenario(scenario)


def _may_move_mix(document: Document, changes: Mapping[str, Any]) -> bool:
    """A mix that is written in the scenario, and left alone, need not be checked again."""
    keys = [parse_key(str(key)) for key in changes]
    if any(key[0] in ("plans", "unset") or key[:2] in (MIX[:1], MIX) for key in keys):
        return True
    given = document.content.get("issues", {}).get("mix")
    return isinstance(given, str) or (isinstance(given, dict) and "file" in given)


def checked(
    name: str,
    document: Document,
    mix: ModelPoints | None = None,
    kept: Kept | None = None,
    known_plans: Mapping[str, Plan] | None = None,
) -> Scenario:
    plans = document.content.get("plans")
    library = Library(list(plans) if isinstance(plans, dict) else [])
    for sheet in document.sheets.values():
        library.notices += sheet.notices
        library.records[sheet.name] = sheet.record
    faults = Faults()
    with faults.gathering():
        try:
            known = {"plans": CheckedPlans(known_plans)} if known_plans else {}
            settings = Settings.model_validate(document.content | known, context=library)
        except ValidationError as error:
            raise explain(error, Settings, document) from None
    with faults.gathering():
        mix = mix or load_mix(document, library)
    faults.raise_any()
    scenario = Scenario(name, settings, mix, document, library, kept=kept or Kept())
    return _selling_again(scenario) if is_latest(settings.issues.mix) else scenario


def _selling_again(scenario: Scenario) -> Scenario:
    from model_office.scenario.latest import latest_mix

    reading = scenario.settings.in_force
    if reading.file is None or reading.as_of is None:
        fact, place = '"latest" needs the business in force.', scenario.document.place(MIX)
        cure = Cure("Give its file and its date", "in_force.file")
        raise InputError(fault("missing_file", fact, place=place, cure=cure))
    # What is sold again must be modeled, however the business in force is held.
    whose = {"reserves": "modeled" if reading.reserves == "modeled" else "either"}
    settings = scenario.settings.model_copy(update={"in_force": reading.model_copy(update=whose)})
    reader, file = replace(scenario, settings=settings), (Path(reading.file), reading.as_of)
    mix, notice = scenario.kept.get(
        "latest mix", reader.as_read(*file), lambda: latest_mix(reader.extract(*file))
    )
    scenario.library.notices.append(notice)
    return replace(scenario, mix=mix)
