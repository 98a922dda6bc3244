"""One of the two extracts, valued. Keys stay in memory, and figures wait on disk."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import NDArray

from model_office.analysis.movement.matching import Keys
from model_office.analysis.value.by_basis import far_from_the_law
from model_office.analysis.value.extract import Extract
from model_office.analysis.value.sums import RunningSums
from model_office.arrays import Floats
from model_office.disk import Spool
from model_office.inputs.in_force.durations import months_since, policy_year_at
from model_office.inputs.in_force.modes import deferred_share
from model_office.inputs.in_force.statuses import CAUSES
from model_office.inputs.reader.dates import stamp
from model_office.model_points import ModelPoints
from model_office.notices import Notice
from model_office.office.at_date import EXPIRED, VALUED, SeriatimValuation
from model_office.progress import OnProgress
from model_office.valuation.quantities import Quantity, statement


class Side:
    """`in_force` has a row for each contract that is, and `ended` for each that has been.

    `watch` is shown each batch once it is valued, so that no other question need read the file.
    """

    def __init__(
        self,
        extract: Extract,
        other_date: date,
        quantities: Sequence[Quantity],
        by_coverage: bool,
        progress: OnProgress | None,
        watch: Callable[[SeriatimValuation], object] | None = None,
    ) -> None:
        self._watch = watch
        self.without_id: int | None = None
        """The first row in force that has none."""
        self.extract, self._other_date, self.quantities = extract, other_date, quantities
        self._by_coverage, self._spool = by_coverage, Spool()
        self._sums = RunningSums(
            ["status", "held", "basis", "issue_year"], ["rows", "amount", "statement"]
        )
        self.notices: list[Notice] = []
        none = np.zeros(0, np.int64)
        self._parts = [
            ModelPoints(plan=none, contract=none, cause=none, is_older=none > 0, held=none)
        ]
        self._ended = self._parts.copy()
        also = ("issue_date", "contract", "coverage_hash")
        for rows in extract.batches(progress, also, self._add_ended):
            self._add(rows)
        self.in_force, self.ended = ModelPoints.joined(self._parts), ModelPoints.joined(self._ended)
        self._batches, self._parts = len(self._parts) - 1, []
        sums = self._sums.to_frame()
        self.control = extract.control(sums)
        self.on_the_law = far_from_the_law(extract.rate_book, sums[sums["status"] == VALUED])

    def renumber(self, names: Sequence[str]) -> None:
        """Gives its plans their places among these names. Each file numbers its own codes."""
        place_of = {name: place for place, name in enumerate(names)}
        places = np.array([*(place_of[name] for name in self.extract.plan_names), -1])
        self.in_force, self.ended = (
            rows.assign(plan=places[np.maximum(rows.plan, -1)])
            for rows in (self.in_force, self.ended)
        )

    @property
    def keys(self) -> Keys:
        return Keys(self.in_force.column("contract"), self.in_force.plan)

    def figures(self) -> Iterator[tuple[slice, Floats]]:
        """Some rows of `in_force` at a time: by date, quantity and row."""
        start, file = 0, self._spool.rewound()
        for _ in range(self._batches):
            figures = np.load(file)
            yield slice(start, start := start + figures.shape[-1]), figures

    def _add(self, rows: ModelPoints) -> None:
        rate_book = self.extract.rate_book
        valuation = self.extract.valued(rows, self.quantities)
        if self._watch:
            self._watch(valuation)
        rows, standing = valuation.cells, valuation.cells.column("status")
        counted = {"held": rows.held, "rows": np.ones(len(rows)), "statement": valuation[statement]}
        self._sums.add(rows.columns | counted)
        expired = rows[standing == EXPIRED]
        self._add_ended(expired.assign(cause=self._natural_end(expired)))
        figures = [np.array([valuation[one][standing == VALUED] for one in self.quantities])]
        if not len(rows := rows[standing == VALUED]):
            return
        if self.without_id is None and len(unnamed := rows.row[rows.contract == 0]):
            self.without_id = int(unnamed[0])
        cause = np.full(len(rows), -1)
        if self._other_date > self.extract.as_of:
            aged = SeriatimValuation(rate_book, _aged(rows, self._other_date), self.quantities)
            figures.append(np.array([aged[one] for one in self.quantities]))
            self.notices += aged.notices
            cause = np.where(aged.cells.column("status") == EXPIRED, self._natural_end(rows), cause)
        np.save(self._spool, np.array(figures))
        is_older = rows.column("issue_date") <= stamp(self._other_date)
        self._parts.append(self._kept(rows.assign(cause=cause)).assign(is_older=is_older))

    def _add_ended(self, rows: ModelPoints) -> None:
        self._ended.append(self._kept(rows))

    def _kept(self, rows: ModelPoints) -> ModelPoints:
        contract = rows.contract
        if self._by_coverage:
            contract = contract * 31 + rows.column("coverage_hash")
        return rows.only(["plan", "cause", "held"]).assign(contract=contract)

    def _natural_end(self, rows: ModelPoints) -> NDArray[Any]:
        """The cause, were each to reach the end of its cover."""
        is_term = self.extract.rate_book.plan_key_is("kind", "term", rows.plan)
        expires = is_term | (rows.extended_years > 0)
        return np.where(expires, CAUSES.index("expiry"), CAUSES.index("maturity"))


def _aged(rows: ModelPoints, to: date) -> ModelPoints:
    """Only time passes. The company's own cash value and reserve stay as they were."""
    issue = rows.column("issue_date")
    if "installments" in rows:
        share = deferred_share(rows.installments, months_since(to, issue))
        rows = rows.assign(deferred_share=np.where(rows.is_reported, rows.deferred_share, share))
    return rows.assign(policy_year=policy_year_at(to, issue), status=None)
