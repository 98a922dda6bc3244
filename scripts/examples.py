"""Runs the examples on a page of the manual, for the tests and for the guide's pictures."""

import re
import shlex
import shutil
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).parent.parent
GUIDE = ROOT / "docs" / "guide.md"
BLOCK = re.compile(r'^```(\w+)(?: title="([^"]+)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)
PROGRAM = {"sh": "model-office", "bat": r".venv\Scripts\model-office"}


def commands(text: str) -> Iterator[list[str]]:
    """Follow a page in the current folder: save its files, run its Python, yield its commands."""
    names: dict[str, object] = {}
    for language, title, body in BLOCK.findall(text):
        if title:
            Path(title).write_text(body, "utf-8")
        elif language == "python":
            exec(body, names)
        elif language in PROGRAM:
            for line in body.replace("\\\n", " ").splitlines():
                program, _, arguments = line.partition(" ")
                if program != PROGRAM[language]:
                    raise ValueError(f"This example does not start with the program: {line}")
                yield shlex.split(arguments, comments=True)


def copy_scenarios() -> None:
    """Give the current folder the files that a reader has in the project's."""
    shutil.copytree(ROOT / "scenarios", "scenarios")


def tasks() -> list[str]:
    """The sections of the guide that have a picture."""
    return [task for task in GUIDE.read_text("utf-8").split("\n## ") if "![" in task]
