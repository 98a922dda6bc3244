"""Reads a text file of any size as blocks of whole lines in UTF-8."""

import codecs
import io
import re
from collections.abc import Iterator
from io import BufferedReader
from pathlib import Path

from model_office.inputs.reader.files import opened
from model_office.inputs.reader.limits import LONGEST_LINE, MIB, refuse_beyond
from model_office.inputs.reader.text import declared_encoding, decode_unmarked, undecodable

BLOCK_BYTES = 8 * MIB
LINE_END = re.compile(rb"\r\n?|\n")


def blocks(path: Path, setting: str | None) -> Iterator[tuple[bytes, int]]:
    """Each block, which ends with a line break, and how many of the file's bytes are then read."""
    with opened(path) as file:
        encoding = declared_encoding(file.read(200), path.name, setting)
        file.seek(0)
        pieces = (
            _as_they_are(file) if not encoding or encoding == "utf-8" else _recoded(file, encoding)
        )
        try:
            for count, piece in enumerate(pieces):
                block = _line_ends_mended(piece if count else piece.removeprefix(codecs.BOM_UTF8))
                if b"\0" in block:
                    raise undecodable(path.name, encoding)
                refuse_beyond(LONGEST_LINE, _overlong(block), "bytes in a line", path.name)
                if not block.isascii():
                    block = (block.decode() if encoding else decode_unmarked(block)).encode()
                yield block, file.tell()
        except UnicodeError:
            raise undecodable(path.name, encoding) from None


def last_lines(path: Path, setting: str | None) -> list[str]:
    """For footnotes, which are needed before the rows above them."""
    with opened(path) as file:
        encoding = declared_encoding(file.read(200), path.name, setting)
        file.seek(max(path.stat().st_size - 2**14, 0) // 4 * 4)
        lines = file.read().decode(encoding or "utf-8", errors="replace").splitlines()
    return [line for line in lines[1:] if line.strip()]


def _as_they_are(file: BufferedReader) -> Iterator[bytes]:
    """Finds where a block ends before reading it, which saves copying it."""
    while True:
        start = file.tell()
        file.seek(start + BLOCK_BYTES)
        beyond = file.read(LONGEST_LINE + 3)
        line_end = LINE_END.search(beyond)
        file.seek(start)
        if not (block := file.read(BLOCK_BYTES + (line_end.end() if line_end else len(beyond)))):
            return
        yield block


def _recoded(file: BufferedReader, encoding: str) -> Iterator[bytes]:
    with io.TextIOWrapper(file, encoding) as text:
        while piece := text.read(BLOCK_BYTES):
            yield (piece + text.readline(LONGEST_LINE + 3)).encode()


def _line_ends_mended(block: bytes) -> bytes:
    """Old Macs end a line with a carriage return alone, and DOS ends a file with Control-Z."""
    block = block.removesuffix(b"\x1a")
    if b"\n" not in block or block.endswith(b"\r"):
        block = LINE_END.sub(b"\n", block)
    return block if block.endswith(b"\n") else block + b"\n"


def _overlong(block: bytes) -> int:
    """More than the longest line allowed, if some line is; otherwise zero."""
    start = 0
    while len(block) - start > LONGEST_LINE + 1:
        start = block.rfind(b"\n", start, start + LONGEST_LINE + 1) + 1
        if not start:
            return LONGEST_LINE + 1
    return 0
