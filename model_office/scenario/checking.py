"""Puts the schema's complaints into a planner's words."""

from collections.abc import Iterator, Sized
from functools import cache
from typing import Any, get_args, get_origin

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from model_office.errors import InputError, refuse, suggestion
from model_office.notices import Cure, Notice, changes_the_answer, fault
from model_office.scenario.document import Document
from model_office.scenario.fields import Usual, is_percentage
from model_office.scenario.kept import given_in
from model_office.scenario.keys import Key

_CURES = {
    "missing": "this is needed.",
    "finite_number": "{input} is not a finite number. Give an ordinary one.",
    "float_parsing": "{input} is not a number. Write one like 0.03 or 24_000_000.",
    "float_type": "{input} is not a number. Write one like 0.03 or 24_000_000.",
    "int_parsing": "{input} is not a whole number. Give one.",
    "int_type": "{input} is not a whole number. Give one.",
    "int_from_float": "{input} is not a whole number. Give one.",
    "greater_than_equal": "{input} is too small. Give {ge} or more.",
    "greater_than": "{input} is too small. Give more than {gt}.",
    "less_than_equal": "{input} is past the limit. Give at most {le}.",
    "string_type": "{input} is not text. Put it in quotes.",
    "tuple_type": "{input} is not a list. Write one in [square brackets], or as [[tables]].",
    "model_type": "{input} is not a table. Give its keys, as in {{ key = value }}.",
    "dict_type": "{input} is not a table. Give its keys, as in {{ key = value }}.",
    "too_short": "this is empty. Give at least {min_length}.",
    "too_long": "there are {actual_length} entries, past the limit. Give at most {max_length}.",
}
_LISTS_OF_RATES = {"death_benefits", "gross_premiums", "growth", "withdrawal"}


def expect(kind: Any, words: str, **arguments: object) -> None:
    """Refuse any of a public function's arguments that is not of this type."""
    refuse(
        f"{name}: give {words}, and not a value of type {type(value).__name__}."
        for name, value in arguments.items()
        if not isinstance(value, kind)
    )


def numbers_with_commas(document: Document) -> Iterator[Notice]:
    """A notice for each list that looks like one number, such as [150,500,250] or [12,50]."""
    for key, figures in _lists_of_whole_numbers(document.content):
        first, *rest = figures
        if key[-1] == "volume" and 0 < first < 1000 and all(100 <= each < 1000 for each in rest):
            meant = "_".join(map(str, figures))
        elif key[-1] in _LISTS_OF_RATES and len(rest) == 1 and 0 <= 3 * first < rest[0] < 1000:
            meant = f"{first}{'.' if rest[0] < 100 else '_'}{rest[0]}"
        else:
            continue
        yield changes_the_answer(
            "number_with_commas",
            f"{figures} is read as {len(figures)} figures, one for each year.",
            detail=f"If it is one number typed with commas, write {meant} with no brackets.",
            place=document.place(key),
        )


def _lists_of_whole_numbers(value: Any, key: Key = ()) -> Iterator[tuple[Key, list[int]]]:
    if isinstance(value, dict):
        for name, inner in value.items():
            yield from _lists_of_whole_numbers(inner, (*key, name))
    elif isinstance(value, list | tuple):
        if len(value) > 1 and all(isinstance(entry, int) for entry in value):
            yield key, list(value)
        for place, inner in enumerate(value):
            yield from _lists_of_whole_numbers(inner, (*key, place))


def implausible_rates(settings: BaseModel, document: Document) -> Iterator[Notice]:
    """A batch file drops the % from 0.5%. A rate that still has its sign is taken as meant."""
    for place, rate, usual in _rates_past_the_usual(settings):
        key = _as_written(place, document.content, is_missing=False)
        written: Any = document.content
        for part in key:
            written = written[part]
        # A table is left only where its years are numbers, as in Python, which drops no sign.
        if not (is_percentage(written) or isinstance(written, dict)):
            read, meant = f"{rate * 100:g}%", f"{rate:g}%"
            yield changes_the_answer(
                "implausible_rate",
                f"The figures rest on {usual.what} of {read}, which is far from usual.",
                detail=f"It was given as {rate:g}, which may be {meant} without its percent sign. "
                f"A batch file drops that sign unless it is doubled, as in {meant}%.",
                place=document.place(key),
                cure=Cure(f"Write the rate that you mean as a percentage: {meant} or {read}"),
            )


def _rates_past_the_usual(
    value: Any, key: Key = (), usual: Usual | None = None
) -> Iterator[tuple[Key, float, Usual]]:
    if isinstance(value, BaseModel):
        for name, inner in given_in(value):
            if isinstance(inner, float | tuple | dict | BaseModel):
                yield from _rates_past_the_usual(inner, (*key, name), _usual(type(value), name))
    elif isinstance(value, dict):
        for name, inner in value.items():
            yield from _rates_past_the_usual(inner, (*key, str(name)), usual)
    elif isinstance(value, tuple) and value and usual and usual.may_spike:
        yield from _rates_past_the_usual(min(value), (*key, value.index(min(value))), usual)
    elif isinstance(value, tuple):
        for place, inner in enumerate(value):
            yield from _rates_past_the_usual(inner, (*key, place), usual)
    elif isinstance(value, float) and usual and abs(value) > usual.most:
        yield key, value, usual


@cache
def _usual(section: type[BaseModel], name: str) -> Usual | None:
    parts = [section.model_fields[name].rebuild_annotation()]
    while parts and not isinstance(parts[-1], Usual):
        parts.extend(get_args(parts.pop()))
    return parts[-1] if parts else None


def explain(
    error: ValidationError, schema: type[BaseModel], document: Document, under: Key = ()
) -> InputError:
    return InputError(
        *(
            (words if isinstance(words, Notice) else fault("bad_key", words)).but(
                kind="bad_key",
                place=document.place(_as_written((*under, *place), document.content, missing)),
                **({"cure": _missing((*under, *place))} if missing else {}),
            )
            for place, missing, words in complaints(error, schema)
        )
    )


def _missing(key: Key) -> Cure:
    if key[1:]:
        return Cure("Give it")
    return Cure("Add it, or start from a scenario that has it", "extends", '"us-minimum"')


def complaints(error: ValidationError, schema: type[BaseModel]) -> Iterator[tuple[Key, bool, str]]:
    """Each fault's place in the schema, whether it is a missing key, and what to say of it."""
    found = error.errors(include_url=False)
    above = {each["loc"][:depth] for each in found for depth in range(len(each["loc"]))}
    for complaint in found:
        if complaint["type"] == "too_short" and complaint["loc"] in above:
            continue  # empty only because its entries were refused
        for words in _words(complaint, schema):
            yield complaint["loc"], complaint["type"] == "missing", words


def _as_written(place: Key, content: Any, is_missing: bool) -> Key:
    """Leave out the steps that the schema adds, such as the list around a single rate."""
    key: Key = ()
    for part in place:
        in_list = isinstance(content, list) and isinstance(part, int) and part < len(content)
        if in_list or (isinstance(content, dict) and part in content):
            key, content = (*key, part), content[part]
    return (*key, place[-1]) if is_missing else key


def _words(complaint: ErrorDetails, schema: type[BaseModel]) -> tuple[str, ...]:
    kind, context, value = complaint["type"], complaint.get("ctx", {}), complaint["input"]
    if kind == "value_error":
        error = context["error"]
        return error.faults if isinstance(error, InputError) else (str(error),)
    if kind == "extra_forbidden":
        *above, name = complaint["loc"]
        return (_unknown_key(schema, above, str(name)),)
    if kind == "literal_error":
        choices = context["expected"].replace(" or ", ", ").replace("'", "").split(", ")
        if str(value) in choices:
            return (f"{_shown(value)} is not a choice. Write {context['expected']}.",)
        return (f"{_shown(value)} is not a choice. {suggestion(str(value), choices)}",)
    if kind == "too_long" and isinstance(value, Sized):
        context = context | {"actual_length": len(value)}  # pydantic stops counting at the limit
    if kind in _CURES:
        limits = {name: _shown(limit) for name, limit in context.items()}
        return (_CURES[kind].format(input=_shown(value), **limits),)
    return (f"{_shown(value)} will not do. {complaint['msg']}.",)


def _shown(value: Any) -> str:
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e18:
        return f"{value:,.0f}"
    return f'"{value[:60]}"' if isinstance(value, str) else str(value)[:60]


def _unknown_key(schema: type[BaseModel], above: list[str | int], name: str) -> str:
    """A real key is often just in the wrong place: TOML puts it under the last [heading]."""
    if len(above) == 1 and name in _known_keys(schema, []):
        return "there is no such key here. Move it to the top, above the first [heading]."
    homes = [
        f'"{table}.{name}"'
        for table, field in schema.model_fields.items()
        if get_origin(field.annotation) is None and name in _known_keys(schema, [table])
    ]
    if homes and not above:
        return f"there is no such key. Did you mean {' or '.join(homes)}?"
    return f"there is no such key. {suggestion(name, _known_keys(schema, above))}"


def _known_keys(schema: type[BaseModel], above: list[str | int]) -> list[str]:
    sections = [schema]
    for part in above:
        fields = [s.model_fields[str(part)] for s in sections if part in s.model_fields]
        if fields:
            sections = [inner for field in fields for inner in sections_in(field.annotation)]
    keys = [key for section in sections for key in section.model_fields]
    return keys if above else [*keys, "extends", "unset"]


def sections_in(annotation: Any) -> Iterator[type[BaseModel]]:
    """The tables that a key of this type can hold."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from sections_in(argument)
