"""What the scenario's schema says of each key, and its value as a planner would type it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from model_office.inputs.source import Source, choices_in
from model_office.reporting.figures import KEY_WORDS
from model_office.scenario.basis import InterestPeriod
from model_office.scenario.checking import sections_in
from model_office.scenario.fields import Fraction
from model_office.scenario.keys import Key, parse_value
from model_office.scenario.settings import Settings
from model_office.scenario.values import as_text
from model_office.wording import label, sentence

Shape = Literal["value", "table", "list", "named"]
"""One value; a table of keys; a list of such tables; or such tables by name."""

STAMPS = {"format", "written_by", "saved", "illustrative"}
"""These describe a scenario, and change no figure."""
USUAL = (
    "kind",
    "plans",
    "issued_from",
    "issued_to",
    "from_year",
    "method",
    "mortality",
    "interest",
)
_DOLLARS = re.compile(r"-?\$?(\d{1,3}(,\d{3})+|\d+)(\.\d+)?")
_WORDS = {"yes": True, "true": True, "no": False, "false": False}


@dataclass(frozen=True)
class Setting:
    key: Key
    field: FieldInfo
    is_part: bool = False

    @property
    def label(self) -> str:
        return ": ".join(map(heading_of, self.key[-2 if self.is_part else -1 :]))

    @property
    def shape(self) -> Shape:
        kind = _bare(self.field.annotation)
        if _is_section(kind):
            return "table"
        if get_origin(kind) is tuple and _is_section(get_args(kind)[0]):
            return "list"
        return "named" if get_origin(kind) is dict and _is_section(get_args(kind)[1]) else "value"

    @property
    def section(self) -> type[BaseModel]:
        return next(sections_in(self.field.annotation))

    @property
    def choices(self) -> list[Any]:
        """All the values that it can take, where they are few."""
        kind = _bare(self.field.annotation)
        if kind is bool:
            return [True, False]
        is_single = kind is str or get_origin(kind) is Literal
        return choices_in(self.field.rebuild_annotation()) if is_single else []

    @property
    def default(self) -> str:
        """A rule has none, since it changes only the keys that it gives."""
        plain = isinstance(self.field.default, str | int | float) and "rules" not in self.key
        return self.text(self.field.default) if plain else ""

    @property
    def parts(self) -> list["Setting"]:
        """A box for each entry, where it is a table of a few fixed names. Or else just itself."""
        kind = _bare(self.field.annotation)
        if get_origin(kind) is not dict or get_origin(names := get_args(kind)[0]) is not Literal:
            return [self]
        field = FieldInfo(annotation=float, default=None, description=self.field.description)
        return [Setting((*self.key, name), field, is_part=True) for name in get_args(names)]

    def takes(self, kind: Any) -> bool:
        return _mentions(self.field.rebuild_annotation(), kind)

    def text(self, value: Any) -> str:
        """
        >>> at("valuation", "interest").text(0.0275), at("company", "strain_limit").text(2e6)
        ('2.75%', '2,000,000')
        """
        match value:
            case None:
                return ""
            case bool():
                return "yes" if value else "no"
            case int() | float() if self._is_rate:
                return f"{(Decimal(str(value)) * 100).normalize():f}%"
            case int() | float() if abs(value) >= 10_000:
                return f"{value:,.15g}"
            case list() if value[1:] and not any(isinstance(e, dict | list) for e in value):
                return ", ".join(map(self.text, value))
            case dict() if value and all(str(year).isdecimal() for year in value):
                return "; ".join(f"{year}: {self.text(figure)}" for year, figure in value.items())
        return as_text(value)

    def value(self, typed: str) -> Any:
        """What cannot be understood is kept as text, for the scenario's own checks to explain.

        >>> rates = at("experience", "withdrawal")
        >>> rates.value("20%, 0.05"), at("company", "strain_limit").value("$2,000,000")
        (['20%', 0.05], 2000000)
        """
        text, kind = typed.strip(), _bare(self.field.annotation)
        if not text or (kind is str and not self.choices):
            return text or None
        if _DOLLARS.fullmatch(text) and not text.startswith("0,"):
            return parse_value(text.replace(",", "").replace("$", ""))
        if self.takes(dict) and (pairs := re.findall(r"(\d+) *: *([^;]+)", text)):
            return {year: self.value(figure) for year, figure in pairs}
        if self.takes(tuple) and text[0] not in "[{" and (parts := re.split(r",\s+|;", text))[1:]:
            return [self.value(part) for part in parts if part.strip()]
        return (
            _WORDS.get(text.lower(), parse_value(text)) if self.takes(bool) else parse_value(text)
        )

    @property
    def _is_rate(self) -> bool:
        return self.takes(get_args(Fraction)[1]) or self.takes(InterestPeriod)


def heading_of(part: str | int) -> str:
    return (
        f"Number {part + 1}"
        if isinstance(part, int)
        else sentence(KEY_WORDS.get(part) or label(part))
    )


def figure_in(typed: str) -> float | None:
    """
    >>> figure_in("$40,000,000"), figure_in("4,5")
    (40000000.0, None)
    """
    return float(re.sub("[$,]", "", typed)) if _DOLLARS.fullmatch(typed) else None


def settings_in(section: type[BaseModel], above: Key = ()) -> list[Setting]:
    fields = section.model_fields.items()
    found = [
        Setting((*above, name), field) for name, field in fields if above or name not in STAMPS
    ]
    return sorted(found, key=lambda each: each.key[-1] not in USUAL) if above else found


def at(*key: str | int) -> Setting | None:
    """None for a key that the schema lacks, and for the name of an entry, such as a plan."""
    found: Setting | None = None
    section: type[BaseModel] | None = Settings
    for depth, part in enumerate(key, 1):
        if found and found.shape in ("list", "named"):
            found = None
        elif section and part in section.model_fields:
            found = Setting(key[:depth], section.model_fields[str(part)])
            section = None if found.shape == "value" else found.section
        else:
            return None
    return found


def single_values(
    content: Any, section: type[BaseModel] = Settings, above: Key = ()
) -> Iterator[Setting]:
    """Every key that takes one value, in the entries that this scenario has."""
    for setting in settings_in(section, above):
        held = content.get(setting.key[-1]) if isinstance(content, dict) else None
        if setting.shape == "value":
            yield setting
        elif setting.shape == "table":
            yield from single_values(held, setting.section, setting.key)
        else:
            for name in entries(held):
                yield from single_values(held[name], setting.section, (*setting.key, name))  # type: ignore[index]


def entries(held: Any) -> list[str | int]:
    return list(
        range(len(held)) if isinstance(held, list) else held if isinstance(held, dict) else ()
    )


def _is_section(kind: Any) -> bool:
    return isinstance(kind, type) and issubclass(kind, BaseModel) and kind is not Source


def _bare(kind: Any) -> Any:
    """Without its checks, and without the choice of giving nothing."""
    if get_origin(kind) is Annotated:
        return _bare(get_args(kind)[0])
    others = [each for each in get_args(kind) if each is not NoneType]
    is_optional = get_origin(kind) in (Union, UnionType) and len(others) == 1
    return _bare(others[0]) if is_optional else kind


def _mentions(annotation: Any, wanted: Any) -> bool:
    if annotation is wanted or get_origin(annotation) is wanted:
        return True
    return any(_mentions(inner, wanted) for inner in get_args(annotation))
