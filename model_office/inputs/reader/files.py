"""Opens a user's file, for reading only, and tells its kind from its first bytes."""

from collections.abc import Iterator
from contextlib import contextmanager
from io import BufferedReader
from pathlib import Path
from typing import Literal

from model_office.errors import InputError
from model_office.inputs.reader.limits import MOST_TABLE_BYTES, refuse_beyond

Kind = Literal["text", "workbook", "parquet"]
TABLES_KEPT = 64

_SIGNATURES: dict[bytes, Kind] = {
    b"PK\x03\x04": "workbook",
    b"\xd0\xcf\x11\xe0": "workbook",
    b"PAR1": "parquet",
}


@contextmanager
def opened(path: Path) -> Iterator[BufferedReader]:
    try:
        if not path.is_file():
            fault = "this is not a file" if path.exists() else "there is no such file"
            raise InputError(f"{path}: {fault}. Check the name and the folder.")
        with path.open("rb") as file:
            yield file
    except OSError as error:
        raise InputError(
            f"{path}: the file cannot be read ({error.strerror}). "
            "Check that you may read it, and that no other program has it open."
        ) from None


def table_bytes(path: Path) -> bytes:
    with opened(path) as file:
        data = file.read(MOST_TABLE_BYTES + 1)
    refuse_beyond(MOST_TABLE_BYTES, len(data), "bytes in a table", path.name)
    return data


def kind_of(path: Path) -> Kind:
    with opened(path) as file:
        signature = file.read(4)
    if signature.startswith(b"\x1f\x8b"):
        raise InputError(f"{path.name}: the file is compressed. Unpack it first.")
    return _SIGNATURES.get(signature, "text")
