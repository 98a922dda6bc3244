"""Where one policy's figures came from."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import pandas as pd

from model_office.analysis.policy.by_model import ModelWorking
from model_office.analysis.policy.finding import own_cells
from model_office.analysis.policy.tax_working import tax_steps
from model_office.analysis.policy.working import RowWorking, WorkingStep
from model_office.analysis.value.by_basis import far_from_the_law
from model_office.analysis.value.extract import Extract, Policies, as_date, scenario_for
from model_office.contracts.rate_book import RateBook
from model_office.errors import InputError, refuse
from model_office.inputs.in_force.holding import Reserves
from model_office.inputs.in_force.statuses import CAUSES
from model_office.inputs.reader.limits import refuse_beyond
from model_office.model_points import ModelPoints
from model_office.notices import Notice, Place, fault
from model_office.office.at_date import STATUSES, VALUED
from model_office.progress import OnProgress
from model_office.scenario.checking import expect
from model_office.scenario.scenario import Scenario, ScenarioOrName
from model_office.valuation.quantities import RESERVES
from model_office.valuation.reinsurance import statement_net

__all__ = ["PolicyWorking", "value_policy"]

MOST_ROWS = 50


@dataclass(frozen=True, eq=False, repr=False)
class PolicyWorking:
    scenario: Scenario
    source: Path | None
    as_of: date
    policy_id: str
    cells: pd.DataFrame
    """The file's own. Each heading has its `read_as`, and then a column for each row's number."""
    steps: Mapping[int, Sequence[WorkingStep]]
    """By the number of the row in the file."""
    totals: Mapping[str, float]
    """Over the policy and its riders, by the names of the columns of `value`. Empty if it ended."""
    plans: Sequence[str]
    notices: tuple[Notice, ...]

    def to_frame(self) -> pd.DataFrame:
        """The rows of `--format csv`."""
        rows = [(self.policy_id, row, *step) for row, own in self.steps.items() for step in own]
        frame = pd.DataFrame(rows, columns=["policy_id", "row", *WorkingStep._fields])
        return frame.astype({"amount": float})


def value_policy(
    policies: Policies,
    as_of: date | str,
    policy_id: str | int,
    scenario: ScenarioOrName | None = None,
    *,
    reserves: Reserves | None = None,
    progress: OnProgress | None = None,
) -> PolicyWorking:
    """The working of one policy and its riders, as `value` values them among the rest.

    A fault in another policy's row does not stop it.
    """
    expect(str | int, "text, as the file has it", policy_id=policy_id)
    if not (wanted := str(policy_id).strip()):
        raise InputError("policy: the id is blank. Give one, as the file has it.")
    loaded = scenario_for(scenario, reserves)
    rate_book = RateBook(loaded.with_changes({"in_force.skip_bad_rows": True}))
    extract = Extract(policies, as_date(as_of, "as-of"), rate_book)
    table, codes = extract.file.table, extract.file.plan_codes
    cells = own_cells(table, wanted)
    refuse_beyond(MOST_ROWS, len(cells), "rows of one policy", table.name)
    steps: dict[int, list[WorkingStep]] = {}

    def own(rows: ModelPoints) -> ModelPoints:
        return rows[rows.column("policy_id") == wanted]

    def ended(rows: ModelPoints) -> None:
        for row, cause in zip(own(rows).row.tolist(), own(rows).column("cause"), strict=True):
            steps[row] = [_status(f"It has ended ({CAUSES[cause]})")]

    parts = [*filter(len, map(own, extract.batches(progress, ("policy_id", "code"), ended)))]
    refuse(
        fault("bad_row", reason, place=Place(table.name, (int(row),)))
        for *_, row, reason in extract.file.rejected_rows()
        if row.isdigit() and int(row) in cells
    )
    totals, plans, notices = {}, list[str](), list[Notice]()
    if parts:
        quantities = (*RESERVES, statement_net, *extract.regime.reserves)
        valuation = extract.valued(ModelPoints.joined(parts), quantities)
        rows, notices = valuation.cells, valuation.notices
        notices += (n for n in extract.omissions.notices() if n.kind == "before_reinsurance")
        on_basis = pd.DataFrame(rows.only(["basis", "issue_year", "amount"]).columns)
        notices += far_from_the_law(rate_book, on_basis[rows.column("status") == VALUED])
        for place, (row, status) in enumerate(zip(rows.row, rows.column("status"), strict=True)):
            one = RowWorking(valuation, place)
            steps[int(row)] = found = [one.plan(codes)]
            if status != VALUED:
                found.append(_status(f"On {extract.as_of} it is {STATUSES[status]}"))
                continue
            found += one.reported() if one.is_reported else ModelWorking(one).steps()
            found += [*one.statutory(), *one.reinsurance()]
            found += one.revaluations() if extract.regime.has_election else tax_steps(one)
        totals = {each.name: float(valuation[each].sum()) for each in quantities}
        totals = totals if VALUED in rows.column("status") else {}
        plans = [codes.plan_names[plan] for plan in dict.fromkeys(rows.plan.tolist())]
    read_as = {at: name for name, at in table.positions.items()}
    headings = {
        "heading": [heading.full for heading in table.header.headings],
        "read_as": [read_as.get(at, "") for at in range(len(table.header.headings))],
    }
    return PolicyWorking(
        loaded,
        extract.path,
        extract.as_of,
        wanted,
        pd.DataFrame({**headings, **{str(row): texts for row, texts in cells.items()}}),
        dict(sorted(steps.items())),
        totals,
        plans,
        tuple(dict.fromkeys([*notices, *extract.file.notices, *loaded.notices])),
    )


def _status(words: str) -> WorkingStep:
    return WorkingStep("status", "Status", None, f"{words}, and so has no reserve.")
