"""Takes a table from wherever a source points, and keeps it for the next call."""

import os
from dataclasses import replace
from functools import cache, lru_cache
from pathlib import Path

from model_office.errors import InputError, suggestion
from model_office.inputs.reader import decode, quoted
from model_office.inputs.reader.files import TABLES_KEPT, kind_of, table_bytes
from model_office.inputs.source import Source
from model_office.inputs.tables import catalog
from model_office.inputs.tables.blocks import KINDS, Kind, RateFile
from model_office.inputs.tables.bundled_table import bundled_file
from model_office.inputs.tables.mortality import mortality_table
from model_office.inputs.tables.withdrawal import withdrawal_table
from model_office.rates import MortalityTable, WithdrawalTable


def load_mortality(source: Source) -> MortalityTable:
    return _mortality(source, _contents(source, "mortality"))


def load_withdrawal(source: Source) -> WithdrawalTable:
    return _withdrawal(source, _contents(source, "withdrawal"))


@cache
def read_bundled(path: Path) -> MortalityTable:
    """A mortality table in the bundled format, named by its file."""
    return mortality_table(bundled_file(path), None)


# A user's file is kept under its contents, so that it is read afresh whenever it changes.
@lru_cache(TABLES_KEPT)
def _mortality(source: Source, contents: bytes) -> MortalityTable:
    return mortality_table(_rate_file(source, contents, "mortality"), source.part)


@lru_cache(TABLES_KEPT)
def _withdrawal(source: Source, contents: bytes) -> WithdrawalTable:
    return withdrawal_table(_rate_file(source, contents, "withdrawal"), source.part)


def _contents(source: Source, kind: Kind) -> bytes:
    """The bytes of a user's file. A named table never changes, so none are needed."""
    if catalog.is_named_table(source.file):
        return b""
    path = Path(source.file)
    if not source.file or not os.path.lexists(path):
        raise _unknown(path, kind)
    return table_bytes(path)


def _unknown(path: Path, kind: Kind) -> InputError:
    if path.suffix[1:].isalpha():
        return InputError(f"{path}: there is no such file. Check the name and the folder.")
    names = [name for name, file in catalog.bundled_files().items() if file.parent.name == kind]
    return InputError(
        f"no {kind} table or file is called {quoted(path.name)}. {suggestion(path.name, names)}"
    )


def _rate_file(source: Source, contents: bytes, kind: Kind) -> RateFile:
    file = _named_file(source, kind) or _users_file(source, contents, kind)
    if file.content in KINDS and file.content != kind:
        raise InputError(
            f"{file.name} is a {file.content} table, but is given as {kind}. "
            f"Name a {kind} table here."
        )
    if file.content not in ("", kind):
        raise InputError(
            f"{file.name} holds {quoted(file.content)}, not rates of {kind}. "
            f"Name a {kind} table here."
        )
    return file


def _named_file(source: Source, kind: Kind) -> RateFile | None:
    if name := catalog.bundled_name(source.file):
        file = bundled_file(catalog.bundled_files()[name])
    elif catalog.is_soa_name(source.file):
        name, path = catalog.soa_file(source.file)
        file = _xtbml(path.read_bytes(), name)
    else:
        return None
    return _per_unit(file, source)


def _users_file(source: Source, contents: bytes, kind: Kind) -> RateFile:
    from model_office.inputs.tables.own_table import read_own_table
    from model_office.inputs.tables.soa_export import read_soa_export

    path = Path(source.file)
    if kind_of(path) == "text":
        text = decode(contents, path.name, source.encoding).lstrip()
        if text.startswith(("<?", "<!", "<XTbML")) or path.suffix.lower() in (".xml", ".xtbml"):
            return _per_unit(_xtbml(text, path.name), source)
    if export := read_soa_export(source):
        return _per_unit(export, source)
    file = read_own_table(source, kind)
    # A copy of a published table may have been altered, so the file is always named.
    described = f", which gives its source as {file.source}" if file.source else ""
    return replace(file, source=f"the file {path.name}{described}")


def _xtbml(document: bytes | str, name: str) -> RateFile:
    from model_office.inputs.tables.xtbml import read_xtbml

    return read_xtbml(document, name)


def _per_unit(file: RateFile, source: Source) -> RateFile:
    if source.per not in (None, 1):
        raise InputError(f"{file.name} gives its rates per unit. Leave out `per`.")
    return file
