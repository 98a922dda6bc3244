"""Turns bytes into text, and a user's text into something safe to print."""

import codecs

from model_office.errors import InputError
from model_office.inputs.reader.cells import STORED

LONGEST_QUOTATION = 60

# UTF-32's marks come first, because one of them begins with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}


def decode(data: bytes, name: str, encoding: str | None = None) -> str:
    """The text of a file in UTF-8, UTF-16 or Windows-1252, or in the encoding given."""
    encoding = declared_encoding(data, name, encoding)
    try:
        text = data.decode(encoding) if encoding else decode_unmarked(data)
    except UnicodeError:
        raise undecodable(name, encoding) from None
    if "\0" in text:
        raise undecodable(name, encoding)
    return text.lstrip("\ufeff")


def declared_encoding(start: bytes, name: str, setting: str | None) -> str | None:
    """The encoding that the first bytes or the user declare. None leaves UTF-8 or Windows-1252."""
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    if setting:
        try:
            "a".encode(setting)
        except (LookupError, ValueError):
            raise InputError(
                f"{name}: no encoding is called {quoted(setting)}. "
                'Try "utf-8", "utf-16" or "windows-1252".'
            ) from None
        return codecs.lookup(setting).name
    # Without a mark, UTF-16 shows itself by a zero in every second byte.
    sample = start[:200]
    for offset, encoding in enumerate(("utf-16-be", "utf-16-le")):
        if sample[offset::2].count(0) > len(sample) / 4:
            return encoding
    return None


def decode_unmarked(data: bytes) -> str:
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("windows-1252")


def undecodable(name: str, encoding: str | None) -> InputError:
    return InputError(
        f"{name}: this is not text in {encoding or 'UTF-8, UTF-16 or Windows-1252'}. "
        "Save it as UTF-8, or set encoding to the one it is in."
    )


def quoted(text: str) -> str:
    return f'"{shown(text)}"'


def shown(text: str) -> str:
    """A cell as a message shows it: cut short, and with no control characters."""
    text = text.strip().removeprefix(STORED)
    start = "".join(letter if letter.isprintable() else " " for letter in text[:LONGEST_QUOTATION])
    return f"{start}..." if len(text) > LONGEST_QUOTATION else start
