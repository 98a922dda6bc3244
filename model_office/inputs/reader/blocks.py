"""Reads a text file of any size as blocks of whole lines in UTF-8."""

import codecs
from collections.abc import Iterator
from pathlib import Path

from model_office.inputs.reader.files import opened
from model_office.inputs.reader.limits import LONGEST_LINE, MIB, refuse_beyond
from model_office.inputs.reader.text import declared_encoding, decode_unmarked, undecodable

BLOCK_BYTES = 8 * MIB


def blocks(path: Path, setting: str | None) -> Iterator[tuple[bytes, int]]:
    """Each block, which ends with a line break, and how many of the file's bytes are then read."""
    with opened(path) as file:
        encoding = declared_encoding(file.read(200), path.name, setting)
        file.seek(0)
        decoder = codecs.getincrementaldecoder(encoding or "utf-8")()
        rest, at_start = b"", True
        try:
            while (data := file.read(BLOCK_BYTES)) or rest:
                more = bool(file.peek(1))
                if encoding not in (None, "utf-8"):
                    data = decoder.decode(data, final=not more).encode()
                block, rest = _whole_lines(rest, data, more, path.name)
                if b"\0" in block:
                    raise undecodable(path.name, encoding)
                if not block.isascii():
                    block = (block.decode() if encoding else decode_unmarked(block)).encode()
                if block:
                    yield block.removeprefix(codecs.BOM_UTF8) if at_start else block, file.tell()
                    at_start = False
        except UnicodeError:
            raise undecodable(path.name, encoding) from None


def _whole_lines(start: bytes, data: bytes, more: bool, name: str) -> tuple[bytes, bytes]:
    """The lines that are complete, and the start of the next."""
    if not more:
        last = (start + data).removesuffix(b"\x1a")
        start, data = b"", last if last.endswith((b"\n", b"\r")) else last + b"\n"
    if data.find(b"\n", 0, -1) < 0 and b"\r" in data[:-2]:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    end = data.rfind(b"\n") + 1 if more else len(data)
    block = b"".join((start, memoryview(data)[:end])) if end else b""
    rest = data[end:] if end else start + data
    refuse_beyond(LONGEST_LINE, max(len(rest), _overlong(block)), "bytes in a line", name)
    return block, rest


def _overlong(block: bytes) -> int:
    """More than the longest line allowed, if some line is; otherwise zero."""
    start = 0
    while len(block) - start > LONGEST_LINE + 1:
        start = block.rfind(b"\n", start, start + LONGEST_LINE + 1) + 1
        if not start:
            return LONGEST_LINE + 1
    return 0
