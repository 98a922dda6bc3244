"""Writes all of a report's files into its folder."""

from collections.abc import Callable, Iterable, Mapping
from io import StringIO
from pathlib import Path

import pandas as pd

from model_office.names import plain
from model_office.reporting import charts, html, workbook
from model_office.reporting.description import Report
from model_office.reporting.rows import write_csv
from model_office.reporting.swapping import Content, swap_in

MAIN_COMMAND = "project"
LONGEST_STEM = 60


def write_report(
    report: Report,
    folder: Path,
    *,
    slides: bool = False,
    protect: Iterable[Path] = (),
    attach: Mapping[str, Content] | None = None,
    notify: Callable[[str], object] | None = None,
) -> list[Path]:
    """Write the page, workbook, rows and charts, or else change nothing. The page is listed first.

    `protect` names the run's inputs, which are never replaced. `attach` gives open files too
    big to hold in memory, which are copied in with the rest. `notify` is told of any file of the
    user's that had to be renamed to make way.
    """
    contents: dict[str, Content] = {}
    rendered = _rendered(report, folder)
    if slides:
        from model_office.reporting.slides import render

        rendered.append(("slides.pptx", render(report)))
    for name, content in (*rendered, *(attach or {}).items()):
        contents[_unused(file_name(report.command, name), contents)] = content
    audit = file_name(report.command, "policies.csv")
    for notice in swap_in(contents, folder, plain(report.command), protect, audit):
        if notify:
            notify(notice)
    return [folder / name for name in contents]


def file_name(command: str, name: str) -> str:
    """A name that no other command's report uses, and that cannot lead out of the folder.

    >>> file_name("project", "report.html"), file_name("sweep", "../By Plan.png")
    ('report.html', 'sweep-by-plan.png')
    """
    stem, _, suffix = name.rpartition(".") if "." in name else (name, "", "txt")
    words = plain(f"{'' if command == MAIN_COMMAND else command} {stem}").split("_")
    stem = "-".join(word for word in words if word.isalnum())[:LONGEST_STEM] or "file"
    return f"{stem}.{''.join(filter(str.isalnum, suffix))}"


def _rendered(report: Report, folder: Path) -> list[tuple[str, bytes]]:
    texts = {name: text(folder) if callable(text) else text for name, text in report.texts.items()}
    drawn = [(drawing, drawing.svg()) for drawing in map(charts.draw, report.charts)]
    return [
        ("report.html", html.render(report, drawn).encode()),
        ("report.xlsx", workbook.render(report)),
        *((f"{name}.csv", _csv(rows)) for name, rows in report.data.items()),
        *((name, text.encode(errors="replace")) for name, text in texts.items()),
        *((f"{drawing.chart.name}.png", drawing.png()) for drawing, _ in drawn),
        *((f"{drawing.chart.name}.svg", svg.encode()) for drawing, svg in drawn),
    ]


def _csv(rows: pd.DataFrame) -> bytes:
    stream = StringIO()
    write_csv(rows, stream)
    text = stream.getvalue()
    # Excel takes a file for UTF-8 only if it starts with a mark, which plain ASCII can do without.
    return text.encode("ascii" if text.isascii() else "utf-8-sig", errors="replace")


def _unused(name: str, taken: Mapping[str, object]) -> str:
    path = Path(name)
    names = (name, *(f"{path.stem}-{n}{path.suffix}" for n in range(2, len(taken) + 3)))
    return next(each for each in names if each not in taken)
