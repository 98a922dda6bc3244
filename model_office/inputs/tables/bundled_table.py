"""Reads the tables that ship with the product. They are clean, and need none of the reader."""

import csv
from pathlib import Path

from model_office.inputs.tables.blocks import Block, RateFile


def bundled_title(path: Path) -> str:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return next(csv.reader(file))[1]


def bundled_file(path: Path) -> RateFile:
    """Labeled lines, an empty one, and then rates by age, by policy year, or select."""
    with path.open(encoding="utf-8-sig", newline="") as file:
        lines = list(csv.reader(file))
    gap = next(at for at, line in enumerate(lines) if not any(line))
    labels, (header, *rows) = {line[0]: line[1] for line in lines[:gap]}, lines[gap + 1 :]
    per = int(labels["Per:"])

    def rate(text: str) -> float:
        return float(text) if per == 1 else float(f"{float(text) / per:.15g}")

    if header[0] == "issue_age":
        select: dict[tuple[int, ...], float] = {
            (int(row[0]), year): rate(text)
            for row in rows
            for year, text in enumerate(row[1:-2], 1)
            if text
        }
        ultimate = Block("", ("age",), {(int(row[-1]),): rate(row[-2]) for row in rows if row[-2]})
        blocks = [Block("", ("age", "duration"), select), ultimate]
    else:
        axis = "duration" if header[0] == "policy_year" else "age"
        blocks = [Block("", (axis,), {(int(key),): rate(text) for key, text in rows})]
    source = f"{labels['Name:']} ({labels['Source:']})"
    return RateFile(path.stem, source, labels["Content:"], tuple(blocks))
