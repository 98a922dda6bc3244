"""Picks one table from a file that holds several."""

import re
from dataclasses import dataclass
from itertools import takewhile

from model_office.errors import InputError
from model_office.inputs.reader import quoted
from model_office.inputs.reader.dates import FIRST_YEAR
from model_office.inputs.reader.text import LONGEST_QUOTATION
from model_office.inputs.reader.vocabulary import fitting
from model_office.inputs.tables.blocks import Block, RateFile
from model_office.names import plain
from model_office.notices import Cure, Notice, assumed

MOST_PARTS_LISTED = 12

_BY_AMOUNT = re.compile(r"(?i)by (face )?amounts?\b(?! band)|amount lapse|^amounts?$")
_BY_COUNT = re.compile(r"(?i)number of policies|policy lapse|\blives\b|\bcount\b|^policies$")


@dataclass(frozen=True)
class TablePart:
    """One table: any select blocks, and the block by age or policy year that follows them."""

    select: tuple[Block, ...]
    aggregate: Block | None

    @property
    def blocks(self) -> tuple[Block, ...]:
        return (*self.select, self.aggregate) if self.aggregate else self.select

    @property
    def description(self) -> str:
        return self.blocks[0].description


@dataclass(frozen=True)
class Choice:
    part: TablePart
    source: str
    notices: tuple[Notice, ...]
    ultimate_only: bool


def parts_of(file: RateFile) -> list[TablePart]:
    parts: list[TablePart] = []
    select: list[Block] = []
    for block in file.blocks:
        if len(block.axes) > 1:
            select.append(block)
        elif re.search(r"(?i)minimum select age|one year select", block.description):
            # A select period of one year needs no second axis.
            rates: dict[tuple[int, ...], float] = {(*key, 1): q for key, q in block.rates.items()}
            select.append(Block(block.description, (*block.axes, "duration"), rates))
        else:
            parts.append(TablePart(tuple(select), block))
            select = []
    return [*parts, TablePart(tuple(select), None)] if select else parts


def choose(file: RateFile, wanted: int | str | None) -> Choice:
    parts = parts_of(file)
    words = plain(wanted).split("_") if isinstance(wanted, str) else []
    ultimate_only = "ultimate" in words
    if isinstance(wanted, str):
        wanted = "_".join(word for word in words if word != "ultimate") or None

    notices: tuple[Notice, ...] = ()
    found = parts if wanted is None else _matching(parts, wanted)
    if wanted is None and len(parts) == 2 and len(by_amount := _matching(parts, "amount")) == 1:
        found = by_amount
        fact = f"{file.name} has rates by count and by amount; those by amount are used."
        notices = (assumed("by_amount", fact, cure=Cure("Choose the others", "part", '"count"')),)
    if len(found) != 1:
        raise InputError(_how_to_choose(file.name, parts, wanted, found))

    source = file.source
    if len(parts) > 1:
        index = next(index for index, part in enumerate(parts) if part is found[0])
        source += f", part {index + 1}: {_labels(parts)[index]}"
    if ultimate_only and found[0].select:
        source += ", ultimate rates only"
    for block in found[0].blocks:
        notices += block.notices
    return Choice(found[0], source, tuple(dict.fromkeys(notices)), ultimate_only)


def _matching(parts: list[TablePart], wanted: int | str) -> list[TablePart]:
    if isinstance(wanted, int) or re.fullmatch(r"[0-9]{1,6}", wanted):
        numbered = [part for number, part in enumerate(parts, 1) if number == int(wanted)]
        if numbered or int(wanted) < FIRST_YEAR:
            return numbered
        wanted = str(wanted)
    labels = [part.description for part in parts]
    if wanted in ("amount", "count") and wanted not in map(plain, labels):
        mine, other = (_BY_AMOUNT, _BY_COUNT) if wanted == "amount" else (_BY_COUNT, _BY_AMOUNT)
        found = [part for part in parts if mine.search(part.description)]
        # One of a pair is sometimes described as both.
        found = [part for part in found if not other.search(part.description)] or found
        if found:
            return found
    return [parts[at] for at in fitting(wanted, labels)]


def _labels(parts: list[TablePart]) -> list[str]:
    """The descriptions, less the opening words that they all share."""
    subjects = (re.split(r"\.? Minimum ", part.description)[0] for part in parts)
    descriptions = [re.findall(r"[^ -]+[ -]*", subject) for subject in subjects]
    shared = len(
        list(takewhile(lambda words: len(set(words)) == 1, zip(*descriptions, strict=False)))
    )
    if any(len(words) <= shared for words in descriptions):
        shared = 0
    return ["".join(words[shared:]).strip(" ,.-–") for words in descriptions]


def _ending(label: str) -> str:
    """Long labels differ towards their ends."""
    return quoted(
        label if len(label) <= LONGEST_QUOTATION else f"...{label[3 - LONGEST_QUOTATION :]}"
    )


def _how_to_choose(
    name: str, parts: list[TablePart], wanted: int | str | None, found: list[TablePart]
) -> str:
    if len(parts) == 1:
        return f"{name} holds one table, with no part {quoted(str(wanted))}. Leave out `part`."
    offered = set(map(id, found or parts))
    choices = [
        f"{number} = {_ending(label)}"
        for number, (part, label) in enumerate(zip(parts, _labels(parts), strict=True), 1)
        if id(part) in offered
    ]
    more = "; ..." if len(choices) > MOST_PARTS_LISTED else "."
    words = quoted(str(wanted).replace("_", " "))
    fit = "" if wanted is None else f", of which {len(found) or 'none'} fit {words}"
    return (
        f"{name} holds {len(parts)} tables{fit}. Set `part` to a number, or to words that pick "
        f"one out: {'; '.join(choices[:MOST_PARTS_LISTED])}{more}"
    )
