"""Business as the engine takes it. A mix, an extract, a cohort and a cell are all model points."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, Generic, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from model_office.arrays import Flags, Floats, Integers
from model_office.grouping import distinct, sum_by
from model_office.names import plain

NO_AGE = NO_TREATY = NOT_GIVEN = -1
MILLIONTHS = 1_000_000

Values = TypeVar("Values")
Life = Mapping[str, str]
"""Some attributes of a life, such as {"sex": "female"}."""

COLUMNS: dict[str, PointColumn[Any]] = {}
ATTRIBUTES: dict[str, Attribute] = {}


class PointColumn(Generic[Values]):
    """A column of model points. One with a default may be left out.

    `in_cell` marks those on which a figure per unit may depend.
    """

    def __init__(self, default: Any = None, *, in_cell: bool = False) -> None:
        self.default, self.in_cell = default, in_cell
        self._one = np.broadcast_to(default, 1)

    def __set_name__(self, _: type, name: str) -> None:
        self.name, COLUMNS[name] = name, self

    def __get__(self, points: ModelPoints, _: type) -> Values:
        if self.name in points.columns or self.default is None:
            return cast("Values", points.columns[self.name])
        # As `broadcast_to` would give, in a tenth of the time.
        return cast("Values", np.ndarray(len(points), self._one.dtype, self._one, strides=0))


class Attribute(PointColumn[Integers]):
    """Something about the life insured, which files may give and rules may match.

    `values` has the other spellings of each, and the first is the default. The column holds places
    among them.
    """

    def __init__(self, headings: Sequence[str], values: Mapping[str, Sequence[str]]) -> None:
        super().__init__(np.int8(0), in_cell=True)
        self.headings, self.values = tuple(headings), tuple(values)
        self._places = {
            plain(spelling): place
            for place, (value, others) in enumerate(values.items())
            for spelling in (value, *others)
        }

    def __set_name__(self, owner: type, name: str) -> None:
        super().__set_name__(owner, name)
        self.label, ATTRIBUTES[name] = name.replace("_", " "), self

    def place_of(self, spelling: str) -> int | None:
        return self._places.get(plain(spelling))

    @property
    def fault(self) -> str:
        *some, last = self.values
        listed = f"{some[0]}, or {some[1]} to" if len(some) > 3 else f"{', '.join(some)} or"
        return f"is not a {self.label}. Enter {listed} {last}."


class ModelPoints:
    """A table of named columns, one element a row. It never changes."""

    plan = PointColumn[Integers](in_cell=True)
    """Its place among the scenario's plans. An extract's other codes take the places after."""
    code = PointColumn[Integers]()
    """Its place among the plan codes that the extract itself uses."""
    held = PointColumn[Integers](0)
    """0 where the row is modeled, and otherwise why it is held at the reserve reported."""
    issue_age = PointColumn[Integers](in_cell=True)
    sex = Attribute(
        ("gender", "sex_code"), {"male": ("m", "man", "men"), "female": ("f", "woman", "women")}
    )
    smoker = Attribute(
        (
            "smoker_status",
            "smoking_status",
            "smoking",
            "smoker_code",
            "tobacco",
            "tobacco_use",
            "nicotine",
        ),
        {
            "composite": ("", "unknown", "u", "unismoke", "aggregate"),
            "nonsmoker": (
                "false",
                "no",
                "n",
                "ns",
                "nt",
                "non-smoker",
                "nontobacco",
                "non-tobacco",
                *("nsm", "nonsmk", "non-smk", "nontob", "non-tob", "non-nicotine", "never smoked"),
            ),
            "smoker": (
                "true",
                "yes",
                "y",
                "s",
                "sm",
                "smk",
                "t",
                "tb",
                "tob",
                "tobacco",
                "nicotine",
            ),
        },
    )
    risk_class = Attribute(
        ("underwriting_class", "uw_class", "rate_class", "class"),
        {
            "standard": ("", "std", "residual", "residual standard"),
            "preferred": ("pref", "prf", "pfd"),
            "super_preferred": (
                *("superpreferred", "super pref", "preferred plus", "preferred best"),
                *("pref plus", "pref best"),
            ),
        },
    )
    table_rating = Attribute(
        (
            "rating",
            "table_rate",
            "tables",
            "substandard_rating",
            "substandard_table",
            "mortality_rating",
        ),
        {"standard": ("", "0", "00", "0.0", "std", "none", "n/a", "-", "not rated", "100%")}
        | {
            f"table_{n}": (
                *(f"{n}", f"{n:02}", f"{n}.0", f"t{n}", f"{100 + 25 * n}%"),
                *(letter, f"table {letter}", f"tbl {letter}", f"tbl {n}"),
            )
            for n, letter in enumerate("abcdefghijklmnop", 1)
        },
    )
    second_age = PointColumn[Integers](NO_AGE, in_cell=True)
    paid_up = PointColumn[Integers](0, in_cell=True)
    """1 where a nonforfeiture option has ended the premiums: reduced paid-up or extended term."""
    extended_years = PointColumn[Integers](0, in_cell=True)
    """On extended term, the years from issue to its expiry."""
    own_interest = PointColumn[Integers](NOT_GIVEN, in_cell=True)
    """The row's own valuation rate, in millionths, since whole numbers group sooner."""
    own_table = PointColumn[Integers](NOT_GIVEN, in_cell=True)
    """Its own valuation table, as a place among the families."""
    issue_year = PointColumn[Integers]()
    policy_year = PointColumn[Integers](1)
    """The one in which `amount` is known to be in force. 0 where not yet issued."""

    amount = PointColumn[Floats]()
    """In an extract, the face amount. In a mix, an annuity has its premium or income here."""
    account_value = PointColumn[Floats](0.0)
    annual_income = PointColumn[Floats](0.0)
    """An extract gives an annuity one of these, and an `amount` of 0."""
    policies = PointColumn[Floats](1.0)
    average_size = PointColumn[Floats](np.nan)
    gross_premium = PointColumn[Floats](np.nan)
    """Dollars a year for the whole row."""
    premium_rate = PointColumn[Floats](np.nan)
    """The same per unit, which is how a row of a mix keeps it while its amount changes."""
    paid_up_additions = PointColumn[Floats](0.0)
    """Face amount bought by dividends, beside `amount`."""
    ceded = PointColumn[Floats](np.nan)
    """Dollars of the amount that are reinsured."""
    ceded_share = PointColumn[Floats](np.nan)
    treaty = PointColumn[Integers](NO_TREATY)
    """Its place among the scenario's treaties, where the row names one."""
    ceded_reserve = PointColumn[Floats](np.nan)
    separate_account = PointColumn[Floats](0.0)
    deferred_premium = PointColumn[Floats](0.0)
    deficiency_reserve = PointColumn[Floats](0.0)
    reported_tax_reserve = PointColumn[Floats](np.nan)
    cash_value = PointColumn[Floats](np.nan)
    reported_reserve = PointColumn[Floats](np.nan)
    """The company's own figures, in dollars for the whole row."""
    installments = PointColumn[Integers](1)
    """Premiums a year."""
    deferred_share = PointColumn[Floats](0.0)
    """Of the year's premium: the installments still to fall due at the valuation date."""
    contract = PointColumn[Integers](0)
    """A hash of its policy's id, which its riders share. 0 where it has none."""
    row = PointColumn[Integers]()
    """Its number in the file, as a spreadsheet would show it."""

    # The rate book adds these.
    basis = PointColumn[Integers](in_cell=True)
    second_basis = PointColumn[Integers](0, in_cell=True)
    experience_year = PointColumn[Integers](0, in_cell=True)
    """The year of issue, where the deaths, withdrawals or expenses expected depend on it."""
    band = PointColumn[Integers](0, in_cell=True)
    """0 for the plan's own premium scale, and from 1 for its bands."""
    premium_extra = PointColumn[Floats](np.nan, in_cell=True)
    """What is added to the scale per unit, such as a policy fee. NaN where no premium is known."""
    annuity_amount = PointColumn[Floats](0.0)
    """For an annuity in an extract, the amount that a mix would give it."""
    refunds_own_premium = PointColumn[Integers](0, in_cell=True)
    """1 where a return of premium is of the row's own premium, rather than of the scale's."""

    def __init__(self, **columns: NDArray[Any] | None) -> None:
        self.columns = {name: column for name, column in columns.items() if column is not None}

    def __len__(self) -> int:
        return len(self.columns["plan"])

    def __contains__(self, name: str) -> bool:
        return name in self.columns

    def __getitem__(self, rows: Integers | Flags | slice) -> ModelPoints:
        if isinstance(rows, np.ndarray) and rows.dtype == bool:
            rows = np.flatnonzero(rows)  # once, and not again for every column
        return ModelPoints(**{name: column[rows] for name, column in self.columns.items()})

    def column(self, name: str) -> NDArray[Any]:
        return self.columns[name] if name in self else cast("NDArray[Any]", getattr(self, name))

    def assign(self, **columns: NDArray[Any] | float | None) -> ModelPoints:
        """With other columns. One figure serves every row, and None drops a column."""
        spread: dict[str, Any] = {
            name: np.full(len(self), column) if np.isscalar(column) else column
            for name, column in columns.items()
        }
        return ModelPoints(**self.columns | spread)

    @property
    def units(self) -> Floats:
        """What each row's figures per unit are multiplied by. Never add these up across plans."""
        return self.amount + self.annuity_amount if "annuity_amount" in self else self.amount

    @property
    def is_reported(self) -> Flags:
        return np.asarray(self.held != 0) if "held" in self else np.zeros(len(self), bool)

    @property
    def modeled(self) -> ModelPoints:
        """The rows that are not held as reported. It is the same table each time."""
        return self._modeled if "held" in self else self

    @cached_property
    def _modeled(self) -> ModelPoints:
        return self.assign(held=None)[~self.is_reported]

    def only(self, names: Iterable[str]) -> ModelPoints:
        return ModelPoints(**{name: self.columns.get(name) for name in names})

    @staticmethod
    def joined(parts: Sequence[ModelPoints]) -> ModelPoints:
        """A part that lacks a column has its default, or else 0."""

        def column(part: ModelPoints, name: str) -> NDArray[Any]:
            return (
                part.column(name) if name in part or name in COLUMNS else np.zeros(len(part), bool)
            )

        if len(parts) == 1:
            return parts[0]
        names = dict.fromkeys(name for part in parts for name in part.columns)
        return ModelPoints(**{n: np.concatenate([column(p, n) for p in parts]) for n in names})

    def cells(self, *also_by: str) -> tuple[ModelPoints, Integers]:
        """Each kind of policy once, in order of plan, and where every row stands among them."""
        keys = self.only([*CELL, *also_by])
        example, cell = distinct(list(keys.columns.values()))
        return keys[example], cell

    def summed(self, sums: Iterable[str], spans: Mapping[str, int] | None = None) -> ModelPoints:
        """Rows that agree in every other column, as one. Rows whose sums are all 0 may go.

        `spans` spares two passes over each other column: its values lie from 0 to below its span.
        """
        totals = self.only(sums).columns
        keys = {name: column for name, column in self.columns.items() if name not in totals}
        if any(column.dtype.kind == "f" for column in keys.values()):
            example, row = distinct(list(keys.values()))
            summed = {name: np.bincount(row, column) for name, column in totals.items()}
            return ModelPoints(**keys)[example].assign(**summed)
        known = spans and [spans.get(name) or len(ATTRIBUTES[name].values) for name in keys]
        kinds, figures = sum_by(list(keys.values()), list(totals.values()), known or None)
        return ModelPoints(**dict(zip([*keys, *totals], [*kinds, *figures], strict=True)))

    def living(self, life: Life) -> ModelPoints:
        """The same policies, on a life with these attributes."""
        return self.assign(**{name: ATTRIBUTES[name].place_of(v) for name, v in life.items()})

    def are(self, **life: str) -> Flags:
        """The rows whose life has all these attributes."""
        found = np.ones(len(self), bool)
        for name, value in life.items():
            found &= self.column(name) == ATTRIBUTES[name].place_of(value)
        return found

    def lives(self, also: Iterable[str] = ()) -> dict[str, NDArray[np.str_]]:
        """In words: the attributes in which some row is not the default, and any others named."""
        return {
            name: np.array(attribute.values)[self.column(name)]
            for name, attribute in ATTRIBUTES.items()
            if name in also or self.column(name).any()
        }

    def each_life(self) -> list[dict[str, str]]:
        """Every attribute of every row, in words."""
        words = [column.tolist() for column in self.lives(ATTRIBUTES).values()]
        return [dict(zip(ATTRIBUTES, life, strict=True)) for life in zip(*words, strict=True)]


CELL = tuple(name for name, column in COLUMNS.items() if column.in_cell)
CARRIED = ("average_size", "treaty", "ceded_share")
"""What a projection keeps beside the cell, since expenses and reinsurance depend on it."""
ALWAYS_SHOWN = ("sex",)
"""The attributes that rows of results name even where all have the default."""


def life_in_words(life: Life, also: Collection[str] = ()) -> list[str]:
    """Those of its attributes that are not the default, and any others named."""
    return [v for name, v in life.items() if name in also or ATTRIBUTES[name].place_of(v)]
