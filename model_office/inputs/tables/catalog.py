"""Finds tables by name: those that are bundled, and the SOA's through the [soa] extra."""

import html
import re
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from model_office.errors import InputError
from model_office.inputs.bundled import ASSUMPTIONS
from model_office.inputs.reader import quoted
from model_office.inputs.tables.blocks import KINDS, soa_content
from model_office.inputs.tables.bundled_table import bundled_title
from model_office.names import plain

SOA_PREFIX = "soa:"
HEADING_BYTES = 8192
"""An SOA file gives its title and subject within this many bytes of its start."""


@dataclass(frozen=True)
class TableEntry:
    name: str
    """As typed in a scenario."""
    kind: str
    """Either "mortality" or "withdrawal", or the subject of an SOA table that is neither."""
    title: str


@cache
def bundled_files() -> dict[str, Path]:
    paths = (path for kind in KINDS for path in sorted((ASSUMPTIONS / kind).glob("*.csv")))
    return {path.stem: path for path in sorted(paths, key=lambda path: path.with_suffix(""))}


def bundled_name(text: str) -> str | None:
    """The bundled table that a text names, in any letter case."""
    name, files = re.sub(r"[\s_]+", "-", text.strip().lower()), bundled_files()
    if name.endswith("-male") and f"{name.removesuffix('-male')}-female" in files:
        name = name.removesuffix("-male")
    return name if name in files else None


def is_soa_name(text: str) -> bool:
    return text.strip().lower().startswith(SOA_PREFIX)


def is_named_table(text: str) -> bool:
    """Whether a text is a bundled name or `soa:N`, and so not a path."""
    return is_soa_name(text) or bundled_name(text) is not None


def bundled_tables() -> list[TableEntry]:
    return [
        TableEntry(name, path.parent.name, title=bundled_title(path))
        for name, path in bundled_files().items()
    ]


def soa_file(text: str) -> tuple[str, Path]:
    """The tidy name and the file of `soa:N`."""
    number = text.strip()[len(SOA_PREFIX) :].strip()
    cure = "Find a table's number with `model-office list`."
    if not re.fullmatch(r"[0-9]{1,9}", number):
        raise InputError(f'{quoted(text)} needs a table\'s number, as in "soa:3". {cure}')
    path = _soa_folder() / f"t{int(number)}.xml"
    if not path.is_file():
        raise InputError(f"there is no SOA table {int(number)} in the [soa] extra. {cure}")
    return f"{SOA_PREFIX}{int(number)}", path


def search_soa(text: str) -> list[TableEntry]:
    """The SOA's tables in whose number, kind or title every word of the text starts a word."""
    words = [f"_{word}" for word in plain(text).split("_")]
    labels = ((entry, plain(f"{entry.name} {entry.kind} {entry.title}")) for entry in _soa_index())
    return [entry for entry, label in labels if all(word in f"_{label}" for word in words)]


@cache
def _soa_index() -> list[TableEntry]:
    paths = sorted(_soa_folder().glob("t*.xml"), key=lambda path: int(path.stem[1:]))
    return [_soa_entry(path) for path in paths]


def _soa_entry(path: Path) -> TableEntry:
    # The files come to 70 MB, so parsing each would be far too slow for a search.
    with path.open("rb") as file:
        heading = file.read(HEADING_BYTES).decode(errors="ignore")
    content_type, title = (
        " ".join(html.unescape(re.findall(f"<{tag}[^>]*>([^<]*)<", heading)[0]).split())
        for tag in ("ContentType", "TableName")
    )
    return TableEntry(f"{SOA_PREFIX}{path.stem[1:]}", soa_content(content_type, title), title)


def _soa_folder() -> Path:
    package = find_spec("pymort")  # Importing it would import pandas.
    if package is None or package.origin is None:
        raise InputError(
            "the SOA's tables are not installed. "
            'In the model-office folder, run: pip install ".[soa]"'
        )
    return Path(package.origin).parent / "table_xml"
