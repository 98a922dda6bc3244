"""The cases folder. A case is a scenario file that holds only its changes from a base."""

import os
import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from copy import deepcopy
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from pathlib import Path
from typing import Any
from uuid import uuid4

import tomli_w

from model_office.disk import DEVICE, cannot_write, move, patiently
from model_office.errors import InputError
from model_office.inputs.in_force.columns import SINCE_1_2
from model_office.notices import Cure
from model_office.scenario.document import (
    ILLUSTRATIVE,
    MIX,
    Document,
    bundled_scenarios,
    bundled_titles,
    file_keys,
    parse_file,
    read_document,
)
from model_office.scenario.keys import Key, spell
from model_office.scenario.scenario import TODAYS_SCENARIO
from model_office.scenario.settings import STAMP, is_early_case

Content = dict[str, Any]

LONGEST_NAME = 60
NAME = re.compile(r"\w[\w %&'()+,.-]*(?<![ .])")
"""Names that Windows does not give to a file."""


@dataclass(frozen=True)
class Case:
    """A scenario as it stood when first looked at. Only one that `is_own` is ever written to."""

    name: str
    path: Path
    is_own: bool

    @cached_property
    def document(self) -> Document:
        return read_document(self.path)

    @cached_property
    def base(self) -> Document:
        """What it extends. A scenario that is not the user's own is its own base."""
        if not self.is_own:
            return self.document
        paths = self.document.paths
        return read_document(paths[-2]) if paths[1:] else Document()

    @property
    def changes(self) -> dict[Key, Any]:
        found = differences(self.base.content, self.document.content)
        return {key: value for key, value in found if key != ("written_by",)}

    @property
    def title(self) -> str:
        return self.name if self.is_own else bundled_titles().get(self.name, self.name)


@dataclass(frozen=True)
class Cases:
    folder: Path
    given: Path | None = None
    """The scenario named on the command line."""

    def starting_on(self, document: Document) -> "Cases":
        """With any overrides, it is a case of its own: an earlier one, if that is the same."""
        path = document.paths[-1]
        if read_document(path).content == document.content:
            return Cases(self.folder, path)
        for case in self.by_name().values():
            with suppress(InputError):
                if case.is_own and _stamped(case.document.content) == _stamped(document.content):
                    return Cases(self.folder, case.path)
        return Cases(self.folder, self.save(Case(path.stem, path, False), document.content).path)

    def by_name(self) -> dict[str, Case]:
        """The user's own, from the latest; then those to start from."""
        own = sorted(self.folder.glob("*.toml"), key=lambda path: -path.stat().st_mtime_ns)
        bundled = bundled_scenarios()
        found = [Case(path.name if path.stem in bundled else path.stem, path, True) for path in own]
        if self.given and self.given not in (*own, *bundled.values()):
            found.append(Case(str(self.given), self.given, False))
        found += [Case(name, path, False) for name, path in bundled.items()]
        return {case.name: case for case in found}

    def migrate(self) -> None:
        """Stamp the cases of an earlier release, and spell out which columns they do not read.

        All are found before any is stamped, since a case inherits its base's stamp.
        """
        early = []
        for case in (case for case in self.by_name().values() if case.is_own):
            with suppress(InputError):
                early += [case] if is_early_case(case.document.content) else []
        for case in early:
            own, last = _stamped(parse_file(case.path)), case.path.stat()
            ignored = get(case.document.content, ("in_force", "ignore")) or ()
            put(own, ("in_force", "ignore"), list(dict.fromkeys([*ignored, *SINCE_1_2])))
            self._write(case.path, own)
            os.utime(case.path, ns=(last.st_atime_ns, last.st_mtime_ns))  # which orders the list

    def add(self, name: str, base: Path) -> Case:
        case = self._new(name)
        self.migrate()
        stamp = {} if "written_by" in read_document(base).content else {"written_by": STAMP}
        self._write(case.path, {"extends": self._reference(base), **stamp})
        return case

    def save(self, case: Case, content: Content) -> Case:
        """Give a case these contents. One that is not the user's own gives rise to one that is."""
        if not case.is_own:
            stem = "company" if case.path.stem == TODAYS_SCENARIO else case.path.stem
            case = self.add(self.unused(f"My {stem}"), case.path)
        own: Content = {}
        if case.base.paths:
            own["extends"] = self._reference(case.base.paths[-1])
        for key, value in differences(case.base.content, _stamped(deepcopy(content))):
            if value is None:
                own.setdefault("unset", []).append(".".join(map(_quoted, key)))
            else:
                put(own, key, value)
        for table, name in file_keys(own):
            table[name] = self._from_here(Path(table[name]))
        earlier = case.path.read_bytes()
        self._write(case.path, own)
        try:
            read_document(case.path)
        except InputError:  # The forms could not be drawn, to correct it.
            write_whole(case.path, earlier)
            raise
        return Case(case.name, case.path, True)

    def rename(self, case: Case, name: str) -> Case:
        renamed, heirs = self._new(name), self._heirs(case)
        with writing(renamed.path):
            patiently(lambda: case.path.rename(renamed.path))
        for path, content in heirs.items():
            self._write(path, content | {"extends": renamed.path.name})
        return renamed

    def delete(self, case: Case) -> None:
        if heirs := [path.stem for path in self._heirs(case)]:
            raise InputError(f'"{case.name}" is the base of "{heirs[0]}". Delete that one first.')
        with writing(case.path):
            patiently(case.path.unlink)

    def unused(self, wanted: str) -> str:
        stem = " ".join(re.sub(r"[^\w -]", " ", wanted).split())[: LONGEST_NAME - 5].strip(" -")
        stem = stem if NAME.fullmatch(stem) and not DEVICE.fullmatch(stem) else "Case"
        names = (stem if number == 1 else f"{stem} {number}" for number in count(1))
        return next(name for name in names if not self._is_taken(name))

    def _new(self, name: str) -> Case:
        if len(name) > LONGEST_NAME or not NAME.fullmatch(name) or DEVICE.fullmatch(name):
            raise InputError(
                f'"{name[: 2 * LONGEST_NAME]}" cannot be the name of a case. Give up to '
                f"{LONGEST_NAME} letters, figures, spaces and % & ' ( ) + , . -, starting with a "
                "letter or a figure."
            )
        if self._is_taken(name):
            raise InputError(f'There is already a case called "{name}". Give another name.')
        return Case(name, self.folder / f"{name}.toml", True)

    def _is_taken(self, name: str) -> bool:
        return name.casefold() in map(str.casefold, self.by_name())

    def _heirs(self, case: Case) -> dict[Path, Content]:
        found = {}
        for path in self.folder.glob("*.toml"):
            with suppress(ValueError):  # a file that cannot be read extends nothing
                found[path] = tomllib.loads(path.read_text("utf-8-sig"))
        return {path: one for path, one in found.items() if one.get("extends") == case.path.name}

    def _reference(self, base: Path) -> str:
        return base.stem if base in bundled_scenarios().values() else self._from_here(base)

    def _from_here(self, path: Path) -> str:
        """So that the folder can be moved, or sent to a colleague."""
        is_inside = path.is_relative_to(self.folder)
        return (path.relative_to(self.folder) if is_inside else path).as_posix()

    def _write(self, path: Path, content: Content) -> None:
        write_whole(path, tomli_w.dumps(content).encode())


def _stamped(content: Content) -> Content:
    """An earlier stamp stays, since it says how the keys are to be read."""
    return {"written_by": STAMP} | content


def write_whole(path: Path, content: bytes) -> None:
    """However the app is stopped, the file is the old one or the new."""
    with writing(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        draft = path.with_name(f".{uuid4().hex}")
        try:
            draft.write_bytes(content)
            move(draft, path)
        finally:
            draft.unlink(missing_ok=True)


@contextmanager
def writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cure = Cure("Close the file if it is open, or start the app in another folder")
        raise cannot_write(path, error, cure) from None


def differences(base: Content, new: Content, above: Key = ()) -> Iterator[tuple[Key, Any]]:
    """Each key that a scenario must give to turn one into the other. None is for one to unset."""
    for name in base | new:
        key, before, after = (*above, name), base.get(name), new.get(name)
        if key == (ILLUSTRATIVE,):  # which adds to the base's list, and sheds keys by itself
            before, after = (
                None,
                [each for each in after or () if each not in (before or ())] or None,
            )
        if before == after:
            continue
        if isinstance(after, dict) and key != MIX and not (above and {"file", "family"} & {*after}):
            if isinstance(before, dict):
                yield from differences(before, after, key)
                continue
            if after and not above:
                yield from differences({}, after, key)
                continue
        yield key, after


def get(content: Any, key: Key) -> Any:
    for part in key:
        if isinstance(content, list) and isinstance(part, int):
            content = content[part] if part < len(content) else None
        else:
            content = content.get(part) if isinstance(content, dict) else None
    return content


def put(content: Content, key: Key, value: Any) -> None:
    """None removes the key."""
    holder: Any = content
    for depth, part in enumerate(key[:-1]):
        below = get(holder, (part,))
        if not isinstance(below, dict | list):
            # A file's name becomes a table when it is given a setting, such as its sheet.
            holder[part] = {"file": below} if isinstance(below, str) else {}
            if isinstance(key[depth + 1], int):
                holder[part] = []
        holder = holder[part]
    if value is not None and isinstance(holder, list) and key[-1] == len(holder):
        holder.append(value)
    elif value is not None:
        holder[key[-1]] = value
    elif get(holder, key[-1:]) is not None:
        del holder[key[-1]]


def _quoted(part: str | int) -> str:
    return spell((part,)) if re.fullmatch(r"[\w-]+", str(part)) else f'"{part}"'
