"""Rewrites the tables in docs/scenario-keys.md from the schema."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import get_origin

from pydantic import BaseModel

from model_office.inputs.source import Source, choices_in
from model_office.scenario.basis import InterestPeriod, Matching, Rule, ValuationKeys
from model_office.scenario.checking import sections_in
from model_office.scenario.mix import Row
from model_office.scenario.references import Family
from model_office.scenario.settings import Settings
from model_office.scenario.treaties import Treaty

PAGE = Path(__file__).parent.parent / "docs" / "scenario-keys.md"
START = "## The top level"


def tables() -> str:
    headings: dict[type[BaseModel], str] = {Source: "", Family: "", InterestPeriod: ""}
    for path, section in _sections(Settings, ""):
        headings.setdefault(section, f"`{path}`" if path else START.removeprefix("## "))
    del headings[Source], headings[Family], headings[InterestPeriod]
    headings |= {
        InterestPeriod: "A period of `interest`",
        Row: "A row of `issues.mix`",
        Family: "A family of tables",
        Source: "A file, written as a table",
    }
    return "\n".join(_table(heading, section) for section, heading in headings.items())


def _sections(section: type[BaseModel], path: str) -> Iterator[tuple[str, type[BaseModel]]]:
    yield path, section
    for key, field in section.model_fields.items():
        name = f"{key}.NAME" if get_origin(field.annotation) is dict else key
        for inner in sections_in(field.annotation):
            yield from _sections(inner, f"{path}.{name}".removeprefix("."))


def _table(heading: str, section: type[BaseModel]) -> str:
    fields, lines = section.model_fields, [f"## {heading}", ""]
    if section is Treaty:
        fields = {key: field for key, field in fields.items() if key not in Matching.model_fields}
        lines += ["A treaty also takes the keys by which a valuation rule matches.", ""]
    elif issubclass(section, Matching) and section is not Rule:
        above = heading.strip("`").partition(".")[0]
        fields = {key: field for key, field in fields.items() if key.endswith("_year")}
        lines += [f"They match as valuation rules do, and take any key of `{above}`.", ""]
        if not fields:
            return "\n".join(lines)
    if section is Rule:
        own = Matching.model_fields
        assert set(fields) - set(own) >= set(ValuationKeys.model_fields) - {"rules", "adopted"}
        fields = {key: fields[key] for key in own}
        lines += [
            "These say which business a rule is for, and one that is left out matches all.",
            "A rule also takes any key of `revaluation`, or of `valuation` but `adopted`.",
            "",
        ]
    lines += ["| key | default | |", "|---|---|---|"]
    for key, field in fields.items():
        is_plain = isinstance(field.default, str | int | float)
        default = (
            "needed"
            if field.is_required()
            else f"`{json.dumps(field.default)}`"
            if is_plain
            else ""
        )
        choices = ", ".join(f"`{c}`" for c in choices_in(field.rebuild_annotation()))
        assert field.description, key
        one_of = f" One of {choices}." if ", " in choices else ""
        lines.append(f"| `{key}` | {default} | {field.description}{one_of} |")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(PAGE.read_text("utf-8").partition(START)[0] + tables(), "utf-8")
