"""Reads XTbML, the Society of Actuaries' XML format for tables."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from model_office.errors import InputError
from model_office.inputs.reader import quoted
from model_office.inputs.tables.blocks import (
    Block,
    RateFile,
    soa_block,
    soa_content,
    soa_source,
)

MOST_AXES = 4


def read_xtbml(document: bytes | str, name: str) -> RateFile:
    try:
        root = fromstring(document)
    except DefusedXmlException:
        raise InputError(
            f"{name} defines XML entities, which are not accepted. Remove its DOCTYPE."
        ) from None
    except (ParseError, ValueError, LookupError) as error:
        raise InputError(f"{name} is not well-formed XML ({error}). Fetch it again.") from None
    tables = root.findall("{*}Table")
    if not tables:
        raise InputError(f"{name} is XML, but holds no XTbML table. Use a table from the SOA.")
    title = _text(root, "ContentClassification/TableName") or name
    return RateFile(
        name,
        soa_source(title, _text(root, "ContentClassification/TableIdentity")),
        soa_content(_text(root, "ContentClassification/ContentType"), title),
        tuple(_block(table, name) for table in tables),
    )


def _text(parent: Element, path: str) -> str:
    return parent.findtext("/".join(f"{{*}}{tag}" for tag in path.split("/")), "").strip()


def _block(table: Element, name: str) -> Block:
    cells = [cell for values in table.findall("{*}Values") for cell in _cells(values, name)]
    rates = dict(cells)
    if len(rates) < len(cells):
        raise InputError(f"{name} gives two rates for one cell. Remove one of them.")
    axes = [_text(axis, "AxisName") for axis in table.findall("{*}MetaData/{*}AxisDef")]
    description = _text(table, "MetaData/TableDescription")
    return soa_block(name, description, axes, rates, _text(table, "MetaData/ScalingFactor"))


def _cells(
    parent: Element, name: str, key: tuple[int, ...] = (), depth: int = 0
) -> Iterator[tuple[tuple[int, ...], float]]:
    if depth > MOST_AXES:
        raise InputError(f"{name} has more than {MOST_AXES} axes. Use a table with one or two.")
    for child in parent:
        label, text = child.get("t"), (child.text or "").strip()
        try:
            place = key if label is None else (*key, int(label))
            rate = float(text) if text else None
        except ValueError:
            raise InputError(
                f"{name}: the cell t={quoted(label or '')} holds {quoted(text)}. "
                "The label must be a whole number, and the rate a number."
            ) from None
        if rate is None:
            yield from _cells(child, name, place, depth + 1)
        else:
            yield place, rate
