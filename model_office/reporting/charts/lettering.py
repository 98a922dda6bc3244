"""Wraps text to a width, and finds fonts for its letters."""

import logging
import re
import textwrap
import unicodedata
from bisect import bisect
from functools import cache, lru_cache
from itertools import accumulate

from matplotlib.font_manager import FontProperties, findfont, fontManager, get_font

from model_office.reporting.charts.style import LEADING, TEXT_SIZE
from model_office.wording import printable

HOUSE_FONT = "DejaVu Sans"
LONGEST_LINE = 200
KEPT_TOGETHER = re.compile(r" (?=[mb]illion|trillion|\S{1,5}$)")
"""A sum of money stays in one piece, and no scrap is left alone on the last line."""
UNBREAKABLE = "\N{NO-BREAK SPACE}"

# A font borrowed for its letters seldom has a bold, and its plain weight serves.
logging.getLogger("matplotlib.font_manager").addFilter(
    lambda record: "Failed to find font weight" not in record.getMessage()
)


def width_of(text: str, size: float = TEXT_SIZE, bold: bool = False) -> float:
    return size * max(sum(_advance(letter, bold) for letter in line) for line in text.split("\n"))


def height_of(text: str, size: float = TEXT_SIZE) -> float:
    return len(text.splitlines()) * size * LEADING


def wrapped(
    text: str, room: float, most_lines: int, size: float = TEXT_SIZE, bold: bool = False
) -> str:
    """Lines that fit the room. Text too long loses its middle: like names differ at their ends."""

    def fitting(letters: str, share: float = 1) -> int:
        ends = accumulate(size * _advance(letter, bold) for letter in letters[:LONGEST_LINE])
        return max(bisect(list(ends), share * room), 1)

    rest = KEPT_TOGETHER.sub(UNBREAKABLE, " ".join(printable(text).split()))
    lines: list[str] = []
    while len(lines) < most_lines - 1 and fitting(rest) < len(rest):
        lines.append(textwrap.wrap(rest[: 2 * LONGEST_LINE], fitting(rest))[0])
        rest = rest.removeprefix(lines[-1]).lstrip()
    if fitting(rest) < len(rest):
        start, end = fitting(rest, 0.55), fitting(rest[::-1], 0.45 - size / room)
        rest = f"{rest[:start].rstrip()}…{rest[-end:].lstrip()}"
    return "\n".join([*lines, rest]).replace(UNBREAKABLE, " ")


def families(text: str) -> list[str]:
    """The house font, then any installed fonts that have the letters it lacks."""
    lacking = set(map(ord, text)) - _letters_in(findfont(HOUSE_FONT))
    chosen = ["sans-serif"]
    for font in sorted(fontManager.ttflist, key=lambda font: font.name):
        is_plain = font.style == "normal" and font.weight == 400 and "Last" not in font.name
        if lacking and is_plain and lacking & _letters_in(font.fname):
            chosen.append(font.name)
            lacking -= _letters_in(font.fname)
    return chosen


@lru_cache(maxsize=4096)
def _advance(letter: str, bold: bool) -> float:
    """A letter's width, in ems."""
    file = findfont(FontProperties(family=HOUSE_FONT, weight="bold" if bold else "normal"))
    if ord(letter) not in _letters_in(file):
        return 1.0 if unicodedata.east_asian_width(letter) in "WF" else 1.15
    font = get_font(file)
    font.set_size(100, 72)
    return font.load_char(ord(letter)).linearHoriAdvance / 2**16 / 100


@cache
def _letters_in(font_file: str) -> frozenset[int]:
    try:
        return frozenset(get_font(font_file).get_charmap())
    except (OSError, RuntimeError):  # matplotlib's list of fonts can outlive a font
        return frozenset()
