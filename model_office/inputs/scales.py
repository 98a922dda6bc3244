"""Reads gross premiums, death benefits or cash values per 1,000, for all lives or for each kind."""

import re
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations
from pathlib import Path

import numpy as np

from model_office.arrays import Floats, Integers
from model_office.errors import InputError
from model_office.inputs.reader import Field, Layout, quoted
from model_office.inputs.reader import vocabulary as words
from model_office.inputs.reader.batch import Batch
from model_office.inputs.reader.files import TABLES_KEPT, table_bytes
from model_office.inputs.reader.layout import Heading
from model_office.inputs.reader.outliers import out_of_line
from model_office.inputs.reader.table import InputTable, open_table
from model_office.inputs.reader.units import multiple_in, per_in, without_units
from model_office.inputs.source import Source
from model_office.model_points import ATTRIBUTES, Life
from model_office.names import plain
from model_office.notices import Cure, Place, assumed, for_the_record
from model_office.rates import Scale

AGES = YEARS = words.OLDEST_ISSUE_AGE + 1

_KEYS = {
    "issue_age": Field("whole", words.ISSUE_AGE, most=words.OLDEST_ISSUE_AGE),
    "attained_age": Field("whole", "attage|ageattained", most=words.OLDEST_ISSUE_AGE),
    "age": Field("whole", most=words.OLDEST_ISSUE_AGE),
    "policy_year": Field("whole", "(endof)?(policy)?year(end)?|dur(ation)?|eoy", most=YEARS),
}
LAYOUT = Layout(
    _KEYS, [tuple(_KEYS)], deciding=r"band|period|term$|pay|^unit|factor|fee|extra|mode|freq"
)
_PLANS = Layout({"plan": words.PLAN}, [])
_YEAR_0 = assumed(
    "year_0", "Year 0 is taken as the day of issue, and year 1 as the first policy year."
)
_FIGURES = re.compile(
    r"((annual|yearly|gross|guaranteed|level|death|face|premium|cash|surrender|basic|base|monthly"
    r"|quarterly|modal) ?)*(rate|premium|prem|benefit|amount|value|gp|db|cs?v|dividend)?s?"
    r"( of (face|insurance)| face| ?per unit)?"
)
# "Term premium" will do where there is nothing plainer, but not "Net premium".
_QUALIFIED = re.compile(
    r"(?!.*(net|valuation|commission|fee|load|discount|expense|dividend|lapse|mortality|interest"
    r"|tax|coi|reins|ceded|extra|waiver|adb|rider|charge|loan)).* (rate|premium)s?"
)
_OTHER_UNIT = re.compile(
    r"(?i)(?<!\d)%|\bper ?cent|\bpct|\bper (\$ ?1|dollar)\b(?![,.])|for (a )?\$\d"
)
_SUBJECTS = {"premiums": "prem", "death benefits": r"benefit|\bdb\b", "cash values": r"cash|\bcs?v"}


@dataclass(frozen=True)
class _Column:
    """Of figures."""

    position: int
    life: Life
    years: range | None
    """Counted from 0, where policy years go across."""


def read_scale(source: Source) -> Scale:
    """A scale by issue age and policy year (long or wide), or by one of these or attained age."""
    return _scale(source, table_bytes(Path(source.file)))


@lru_cache(TABLES_KEPT)
def _scale(source: Source, _contents: bytes) -> Scale:
    """Kept under the file's contents, so that it is read afresh whenever it changes."""
    table = open_table(Path(source.file), source, LAYOUT)
    labels, part = _take_labels(table, source.part)
    attributes = _take_attributes(table)
    columns = _figure_columns(table, part)
    headings = (
        " ".join(table.heading(one.position).full for one in columns).lower().replace("_", " ")
    )
    field = Field(
        "number",
        most=1e9,
        blank=np.nan if len(columns) > 1 or columns[0].years else None,
        fault="is a percentage. Enter it per 1,000: 50% is 500.",
        dash_is_zero=bool(
            re.search(r"(?i)cash|surrender|\bcs?v|dividend", " ".join([headings, *table.titles]))
        ),
    )
    names = [
        table.take(one.position, field, "scale" if len(columns) == 1 else "") for one in columns
    ]
    rows = table.whole().with_ages_filled(["issue_age", "age"], ["policy_year", *attributes])
    for name, label in labels.items():
        rows = rows.filled_down([name])
        rows = rows.only(np.array([plain(text) == plain(label) for text in rows.texts(name)]))
    rows = _without_year_0(rows, names)
    keys, cells = _keys(rows, is_wide=columns[0].years is not None)
    figures = np.column_stack([rows.read(name) * _multiple(table, name, source) for name in names])
    lives = _lives_of_rows(rows, attributes)
    rows.refuse_repeats(
        zip(keys, lives, strict=True), next(name for name in _KEYS if name in table), "age or year"
    )
    if np.isnan(figures).all():
        raise InputError(f"{table.name}: every figure is blank. Enter the scale, per 1,000.")

    scales: dict[frozenset[tuple[str, str]], Floats] = {}
    for life in dict.fromkeys(lives):
        own = np.flatnonzero([life == other for other in lives])
        by_key = np.full((cells.max() + 1, len(columns)), np.nan)
        by_key[keys[own]] = figures[own]
        for column, given in zip(columns, by_key.T, strict=True):
            whose = life | frozenset(column.life.items())
            years = column.years or range(YEARS)
            scale = scales.setdefault(whose, np.full((AGES, YEARS), np.nan))
            scale[:, years] = given[cells[:, years]]
        for at in own[out_of_line(figures[own]).any(axis=1)][:5]:
            fact, place = "A figure is far from those beside it.", Place(rows=(int(rows.rows[at]),))
            table.say(
                assumed("out_of_line", fact, place=place, cure=Cure("Check its decimal point"))
            )
    scales = {whose: scale for whose, scale in scales.items() if not np.isnan(scale).all()}
    _refuse_overlaps(table, list(scales))
    subjects = [subject for subject, sign in _SUBJECTS.items() if re.search(sign, headings)]
    return Scale(
        table.name,
        np.stack(list(scales.values())) if any(scales) else scales[frozenset()],
        tuple(dict(sorted(whose)) for whose in scales),
        tuple(table.notices),
        table.record,
        subjects[0] if len(subjects) == 1 else "",
    )


def _take_labels(table: InputTable, part: int | str | None) -> tuple[dict[str, str], str]:
    """The label that `part` picks in each column of them, such as plans; and its other words."""
    labels, rest = {}, plain(str(part or ""))
    for at, heading in table.others.items():
        is_plan = "plan" in _PLANS.fields_called(heading.text)
        is_label = not table.has_figures(at) or re.search(r"(?i)term$|period|band", heading.text)
        cells = table.distinct_cells(at) if is_plan or (rest and is_label) else []
        if chosen := [cell for cell in cells if words.chooses(rest, cell)]:
            label = labels[table.take(at, Field("text"))] = max(chosen, key=len)
            rest = f"_{rest}_".replace(f"_{plain(label)}_", "_", 1).strip("_")
        elif (
            is_plan
            and len(plans := {plain(cell): cell for cell in cells if cell != heading.text}) > 1
        ):
            listed = ", ".join(map(quoted, list(plans.values())[:20]))
            raise table.heading_fault(
                f"the rows are for several plans. Choose one with `part`: {listed}."
            )
    return labels, rest


def _without_year_0(rows: Batch, names: list[str]) -> Batch:
    """A table of values may open with the day of issue, when there are none."""
    if "policy_year" not in rows.table or not (at_issue := rows.read("policy_year") == 0).any():
        return rows
    has_figure = np.any([rows.read(name) > 0 for name in names], axis=0) | at_issue.all()
    reason = "is below 1. If it stands for the first policy year, add 1 to every year."
    rows.mark(at_issue & has_figure, "policy_year", reason)
    rows.raise_faults()
    rows.table.say(_YEAR_0)
    return rows.only(~at_issue)


def _take_attributes(table: InputTable) -> list[str]:
    """The columns that say whom each row is for. One headed "smoker" may hold smokers' figures."""
    taken = []
    for at, heading in table.others.items():
        holds_figures = table.has_figures(at) and words.life_in(heading.text)[0]
        for name in () if holds_figures else words.LIVES.fields_called(heading.text):
            is_known = any(words.life_in(cell)[0] for cell in table.first_cells(at))
            if is_known or not words.is_loose(ATTRIBUTES[name], heading.text):
                taken.append(table.take(at, words.LIFE[name], name))
    if len(taken) > len(set(taken)):
        raise table.heading_fault(f"two columns could be {max(taken, key=taken.count)}. Keep one.")
    return taken


def _figure_columns(table: InputTable, part: str) -> list[_Column]:
    """Those headed by policy year, or else by a name for the figures, or by whom they are for."""
    others = table.others
    if part:
        fits = words.fitting(part, [one.full for one in others.values()])
        others = dict(list(others.items())[at] for at in fits)
    chosen = words.life_in(part)[0].items()
    columns, named, qualified = [], [], []
    for at, heading in others.items():
        life, rest = words.life_in(without_units(heading.full))
        years = None if "policy_year" in table else _years_in(heading)
        columns.append(_Column(at, dict(life.items() - chosen), years))
        own_life, own_rest = words.life_in(without_units(heading.text))
        # A group's heading may be any title, but not a kind of life that is half understood.
        if part or _FIGURES.fullmatch(own_rest if life == own_life else rest):
            named.append(columns[-1])
        elif not life and _QUALIFIED.fullmatch(rest):
            qualified.append(columns[-1])
    is_wide = any(one.years is not None for one in columns)
    yearly = [one for one in named if not table.short_period(one.position)]
    found = [one for one in columns if one.years] if is_wide else yearly or named or qualified
    for one in columns:
        is_wanted = is_wide or (one.life and one not in named)
        heading = others[one.position]
        if _is_empty_year_0(table, one.position):
            table.say(_YEAR_0)
        elif one not in found and is_wanted and table.has_figures(one.position):
            kind = f"policy year from 1 to {YEARS}" if is_wide else "sex, smoking habit or class"
            raise table.heading_fault(
                f"{quoted(heading.full)} is not a {kind}. Rename it, or remove it."
            )
    places = [(*sorted(one.life.items()), year) for one in found for year in one.years or [0]]
    if not found or len(set(places)) < len(places):
        listed = ", ".join(quoted(one.full) for one in list(table.others.values())[:20]) or "none"
        fault = (
            "a policy year has two columns. Remove one, or name those to use with `part`."
            if is_wide
            else 'head the one column of figures "per_1000", or name it with `part`.'
        )
        raise table.heading_fault(f"{fault} The choices are {listed}.")
    return found


def _is_empty_year_0(table: InputTable, position: int) -> bool:
    is_year_0 = words.span(table.heading(position).text) == 0
    return is_year_0 and not any(
        re.search("[1-9]", cell) for cell in table.distinct_cells(position)
    )


def _years_in(heading: Heading) -> range | None:
    """Empty if the heading is a number and no policy year."""
    text = without_units(heading.text).strip()
    rest = re.sub(r"^(policy ?)?(\D+)", r"\2 ", words.life_in(text)[1].replace(" plus", "+"))
    code = next((code for code in map(words.span, (text, rest)) if code is not None), None)
    if code is None:
        return None
    first, last = divmod(code, 1000)
    is_age = re.search(r"(?i)\bages?\b", heading.full)
    return range(first - 1, min(last, YEARS)) if first and not is_age else range(0)


def _multiple(table: InputTable, name: str, source: Source) -> float:
    """What makes a column's figures per 1,000."""
    table.refuse_short_period(name)
    texts = [table.heading(name).full, *table.titles]
    said = next(filter(per_in, texts), "")
    per = source.per or per_in(said) or 1000
    unclear = next(filter(_OTHER_UNIT.search, [said] if said else texts), "")
    unclear = "" if per_in(unclear) == 1000 else unclear
    if multiple_in(texts[0]) not in (None, 1):
        unclear = texts[0]
    if unclear and not source.per:
        raise InputError(
            f"{table.name}: {quoted(unclear)} is not per 1,000. Enter the figures so "
            "(50% is 500), or say what they are per with the setting per."
        )
    table.units[name] = f"per {per:,}"
    if per != 1000 and not source.per:
        table.say(
            for_the_record("unit", f"Figures are read as per {per:,}, as {quoted(said)} says.")
        )
    return 1000 / per


def _keys(rows: Batch, is_wide: bool) -> tuple[Integers, Integers]:
    """A key for each row, and the key that each issue age and policy year looks up."""
    table, (age, year) = rows.table, np.indices((AGES, YEARS))
    issue_age = next((name for name in ("issue_age", "age") if name in table), "")
    if is_wide:
        if not issue_age:
            raise table.heading_fault("with policy years across, the rows must go by issue_age.")
        return rows.read(issue_age), age
    if issue_age and "policy_year" in table:
        return rows.read(issue_age) * YEARS + rows.read("policy_year") - 1, age * YEARS + year
    if issue_age and "attained_age" in table:
        keys = rows.read(issue_age) * 2 * YEARS + rows.read("attained_age")
        return keys, age * 2 * YEARS + age + year
    if "attained_age" in table:
        return rows.read("attained_age"), age + year
    if "policy_year" in table:
        return rows.read("policy_year") - 1, year
    if issue_age == "issue_age":
        return rows.read(issue_age), age
    raise InputError(
        f"{table.name}: the column {quoted(table.heading('age').text)} is ambiguous. Head it "
        "issue_age if each figure stays level for life, or attained_age if it changes yearly."
    )


def _lives_of_rows(rows: Batch, attributes: list[str]) -> list[frozenset[tuple[str, str]]]:
    """A cell may name more than its heading does, as "Preferred Nonsmoker" does under "Class"."""
    lives: list[frozenset[tuple[str, str]]] = [frozenset()] * len(rows)
    for name in attributes:
        attribute, texts = ATTRIBUTES[name], rows.read(name)
        for text in dict.fromkeys(texts):
            life, rest = words.life_in(text)
            if text and (place := attribute.place_of(text)) is not None:
                life, rest = {name: attribute.values[place]}, ""
            rows.mark((texts == text) & bool(rest), name, attribute.fault)
            for at in np.flatnonzero(texts == text):
                lives[at] |= {pair for pair in life.items() if pair[1] != "composite"}
    return lives


def _refuse_overlaps(table: InputTable, lives: list[frozenset[tuple[str, str]]]) -> None:
    """The more particular scale wins, so of two that fit one life, one must be so."""
    for one, other in combinations(lives, 2):
        both = one | other
        if len(dict(both)) == len(both) and both not in lives:
            first, second, joint = (
                quoted(" ".join(dict(life)[name] for name in ATTRIBUTES if name in dict(life)))
                for life in (one, other, both)
            )
            raise InputError(
                f"{table.name}: a life that is {joint} could take the figures for {first} or for "
                f"{second}. Say in full whom each is for."
            )
