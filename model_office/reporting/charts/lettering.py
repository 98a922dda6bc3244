"""Measures and wraps text ahead of drawing, so that a chart is laid out in one pass."""

import re
import unicodedata
from functools import cache, lru_cache

from matplotlib.font_manager import FontProperties, findfont, fontManager, get_font
from matplotlib.textpath import text_to_path

from model_office.reporting.charts.style import TEXT_SIZE
from model_office.reporting.wording import printable

HOUSE_FONT = "DejaVu Sans"
LONGEST_TEXT = 600
GAPS = (re.compile(r" (?![mb]illion|trillion)"), re.compile(r" |(?<=[-_/])"))
"""Where a line may break, best first."""


def width_of(text: str, size: float = TEXT_SIZE, bold: bool = False) -> float:
    return size * sum(_advance(letter, bold) for letter in text)


def widest(lines: list[str]) -> float:
    return max(map(width_of, lines), default=0.0)


def wrapped(
    text: str, room: float, most_lines: int, size: float = TEXT_SIZE, bold: bool = False
) -> list[str]:
    """Lines that fit the room. Text too long loses its middle: like names differ at their ends."""
    text = " ".join(printable(text).split())
    lines = _broken(text[:LONGEST_TEXT], room, size, bold)
    if len(lines) <= most_lines:
        # A narrower measure, if it takes no more lines, leaves no scrap alone on the last.
        scrap = len(lines) > 1 and len(lines[-1]) < len(lines[0]) / 8
        evener = _broken(text[:LONGEST_TEXT], 0.85 * room, size, bold) if scrap else lines
        return evener if len(evener) == len(lines) else lines
    rest = " ".join(lines[most_lines - 1 :])
    start = _broken_word(rest, room * 0.55, size, bold)
    end = _broken_word(text[::-1], room * 0.45 - size, size, bold)[::-1]
    return [*lines[: most_lines - 1], f"{start.rstrip()}…{end.lstrip()}"]


def families(text: str) -> list[str]:
    """The house font, then any installed fonts that have the letters it lacks."""
    others = {_family_with(letter) for letter in text if not letter.isascii()}
    return ["sans-serif", *sorted(others - {HOUSE_FONT})]


def _broken(text: str, room: float, size: float, bold: bool) -> list[str]:
    lines = []
    while text:
        line = _broken_word(text, room, size, bold)
        if len(line) < len(text):
            for gap in GAPS:
                if ends := [at.start() for at in gap.finditer(text) if 0 < at.start() <= len(line)]:
                    line = line[: ends[-1]]
                    break
        lines.append(line)
        text = text[len(line) :].lstrip()
    return lines


def _broken_word(text: str, room: float, size: float, bold: bool) -> str:
    """As much of the text's start as fits, and at least a letter."""
    for count, letter in enumerate(text):
        room -= size * _advance(letter, bold)
        if room < 0:
            return text[: max(count, 1)]
    return text


@lru_cache(maxsize=4096)
def _advance(letter: str, bold: bool) -> float:
    """A letter's width, in ems."""
    if not letter.isascii() and not _has(findfont(HOUSE_FONT), letter):
        return 1.0 if unicodedata.east_asian_width(letter) in "WF" else 1.15
    font = FontProperties(family=HOUSE_FONT, weight="bold" if bold else "normal", size=1)
    measure = text_to_path.get_text_width_height_descent
    return float(measure(f"|{letter}|", font, False)[0] - measure("||", font, False)[0])


@lru_cache(maxsize=4096)
def _family_with(letter: str) -> str:
    if _has(findfont(HOUSE_FONT), letter):
        return HOUSE_FONT
    upright = (
        font
        for font in sorted(fontManager.ttflist, key=lambda font: font.name)
        if font.style == "normal" and font.weight == 400 and "Last" not in font.name
    )
    return next((font.name for font in upright if _has(font.fname, letter)), HOUSE_FONT)


def _has(font_file: str, letter: str) -> bool:
    return ord(letter) in _letters_in(font_file)


@cache
def _letters_in(font_file: str) -> frozenset[int]:
    try:
        return frozenset(get_font(font_file).get_charmap())
    except (OSError, RuntimeError):  # matplotlib's list of fonts can outlive a font
        return frozenset()
