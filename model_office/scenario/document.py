"""A scenario as plain TOML data: read from its files, merged, and overridden key by key."""

import json
import re
import tomllib
from collections.abc import Iterator, Mapping
from copy import deepcopy
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from model_office.errors import Faults, InputError, suggestion
from model_office.inputs.bundled import SCENARIOS
from model_office.inputs.reader import decode
from model_office.inputs.source import is_choice
from model_office.inputs.tables import is_named_table
from model_office.names import plain
from model_office.notices import Place
from model_office.scenario.fields import is_percentage
from model_office.scenario.keys import Key, parse_key, spell, with_released_keys
from model_office.scenario.plans import STRAIGHT_LINE
from model_office.scenario.references import STATUTORY

if TYPE_CHECKING:
    from model_office.inputs.plan_sheet import PlanSheet

LARGEST_FILE = 5_000_000
LONGEST_CHAIN = 50
OVERRIDE = "--set"

_FILE_KEYS = {
    "accounts",
    "cash_values",
    "death_benefits",
    "female_mortality",
    "file",
    "gross_premiums",
    "mix",
    "mortality",
    "second_mortality",
    "withdrawal",
}
_TABLE_SUFFIXES = {".csv", ".tsv", ".xls", ".xlsx", ".xlsm", ".parquet"}
SAVED, LATEST = "saved", "latest"
ILLUSTRATIVE = "illustrative"
MIX: Key = ("issues", "mix")
PLANS: Key = ("plans",)


@dataclass
class Document:
    content: dict[str, Any] = field(default_factory=dict)
    origins: dict[Key, str] = field(default_factory=dict)
    """The file that gave each key, so that a message can send the user to it."""
    paths: tuple[Path, ...] = ()
    """The scenario files, from the one that extends no other."""
    sheets: dict[Path, "PlanSheet"] = field(default_factory=dict)
    """The spreadsheets that its plans were read from."""
    dropped: dict[Key, int] = field(default_factory=dict)
    """How many inherited rules each list of a user's file has replaced."""

    def origin(self, key: Key) -> str:
        while key and key not in self.origins:
            key = key[:-1]
        return self.origins[key]

    def where(self, key: Key) -> str:
        return str(self.place(key))

    def place(self, key: Key) -> Place:
        return Place(self.origin(key), key=spell(key))

    def files(self) -> list[Path]:
        """Every file that the scenario is read from."""
        keys = {name: value for name, value in self.content.items() if name != SAVED}
        return [*self.paths, *self.sheets, *(Path(table[name]) for table, name in file_keys(keys))]

    def overridden(self, changes: Mapping[str, Any]) -> "Document":
        changed = Document(
            _copied(self.content), dict(self.origins), self.paths, dict(self.sheets), self.dropped
        )
        faults = Faults()
        for text, value in changes.items():
            with faults.gathering(f"{OVERRIDE} {text}"):
                changed._override(parse_key(str(text)), deepcopy(value))
        with faults.gathering(OVERRIDE):
            _anchor_files(changed.content, Path.cwd())
        faults.raise_any()
        return changed

    def _override(self, key: Key, value: Any) -> None:
        if key == ("extends",):
            raise InputError("name the scenario itself, rather than set what it extends.")
        if key == ("unset",):
            self._unset(value)
            return
        if key == PLANS and _names_sheet(value):
            self._add_plans(value, Path.cwd())
            return
        if key[0] == ILLUSTRATIVE:
            self.content.pop(ILLUSTRATIVE, None)
            self._mark_illustrative(value)
            return
        holder, last = self._holder(key, create=True)
        self._lay(holder, last, value, key, OVERRIDE)

    def _holder(self, key: Key, *, create: bool) -> tuple[Any, str | int]:
        """The table or list that holds a key, and the key's place in it."""
        holder: Any = self.content
        for depth, part in enumerate(key):
            above = spell(key[:depth])
            if isinstance(holder, list):
                if not (isinstance(part, int) and 0 <= part < len(holder)):
                    raise InputError(
                        f"{above} is a list of {len(holder)}. Pick an entry like {above}[1], "
                        "or set the whole list."
                    )
            elif not isinstance(holder, dict) or isinstance(part, int):
                raise InputError(f"{above} has no such part. Set {above} whole.")
            elif part not in holder:
                if not create:
                    raise InputError(f'"{spell(key)}" is not set. {suggestion(part, holder)}')
                holder[part] = {}
                self.origins[key[: depth + 1]] = OVERRIDE
            if depth < len(key) - 1:
                holder = holder[part]
        return holder, key[-1]

    def _unset(self, keys: Any) -> None:
        faults = Faults()
        for key in _listed_keys(keys):
            with faults.gathering():
                holder, last = self._holder(parse_key(key), create=False)
                del holder[last]
                self._no_longer_illustrative(parse_key(key))
        faults.raise_any()

    def _mark_illustrative(self, keys: Any) -> None:
        for key in _listed_keys(keys):
            self._holder(parse_key(key), create=False)
            if key not in self.content.setdefault(ILLUSTRATIVE, []):
                self.content[ILLUSTRATIVE].append(key)

    def _no_longer_illustrative(self, key: Key) -> None:
        if marked := self.content.get(ILLUSTRATIVE):
            marked[:] = [each for each in marked if parse_key(each)[: len(key)] != key]

    def _lay(self, holder: Any, name: str | int, value: Any, key: Key, origin: str) -> None:
        """Tables merge key by key. Anything else, the mix and a named file are replaced whole."""
        value = with_released_keys(key, value)
        below = holder.get(name) if isinstance(holder, dict) else holder[name]
        names_file = (
            isinstance(value, dict) and {"file", "family"} & value.keys() and name in _FILE_KEYS
        )
        if isinstance(value, dict) and isinstance(below, dict) and key != MIX and not names_file:
            for inner, inner_value in value.items():
                self._lay(below, inner, inner_value, (*key, inner), origin)
            return
        if isinstance(below, dict | list):
            self.origins = {k: v for k, v in self.origins.items() if k[: len(key)] != key}
        holder[name] = value
        self.origins[key] = origin
        self._no_longer_illustrative(key)

    def _add_plans(self, given: str | dict[str, Any], folder: Path) -> None:
        """Each row replaces any plan of its name whole, and the other plans stay."""
        from model_office.scenario.plan_sheet import sheet_of_plans

        given = {"file": given} if isinstance(given, str) else given
        path = _absolute(given["file"], folder)
        self.sheets[path], plans = sheet_of_plans(given | {"file": str(path)})
        _anchor_files({"plans": plans}, path.parent)
        names, held = set(map(plain, plans)), self.content.get("plans")
        kept = (
            {k: v for k, v in held.items() if plain(k) not in names}
            if isinstance(held, dict)
            else {}
        )
        self.content["plans"] = kept | plans
        self.origins = {
            k: v for k, v in self.origins.items() if k[:1] != PLANS or not k[1:] or k[1] in kept
        }
        self.origins |= {(*PLANS, row.name): row.where for row in self.sheets[path].rows}

    def _extend(self, content: dict[str, Any], path: Path) -> None:
        faults = Faults()
        with faults.gathering(f"{path.name}, unset"):
            self._unset(content.pop("unset", []))
        if _names_sheet(content.get("plans")):
            with faults.gathering(f"{path.name}, plans"):
                self._add_plans(content.pop("plans"), path.parent)
        invented = content.pop(ILLUSTRATIVE, [])
        with faults.gathering(path.name):
            _anchor_files(content, path.parent)
        faults.raise_any()
        for name, value in content.items():
            if path.parent != SCENARIOS and (lost := _rules_lost(self.content.get(name), value)):
                self.dropped[name, "rules"] = lost
            self._lay(self.content, name, value, (name,), path.name)
        with faults.gathering(f"{path.name}, {ILLUSTRATIVE}"):
            self._mark_illustrative(invented)
        faults.raise_any()
        self.origins[()] = path.name
        self.paths += (path,)


def _copied(value: Any) -> Any:
    """As `deepcopy` would, in a third of its time, which a sweep spends at each point."""
    if isinstance(value, dict):
        return {key: _copied(inner) for key, inner in value.items()}
    return [_copied(inner) for inner in value] if isinstance(value, list) else value


def _rules_lost(below: Any, above: Any) -> int:
    old, new = (each.get("rules") if isinstance(each, dict) else None for each in (below, above))
    if not (isinstance(old, list) and isinstance(new, list) and new):
        return 0
    return sum(rule not in new for rule in old)


def _names_sheet(plans: Any) -> bool:
    return isinstance(plans.get("file") if isinstance(plans, dict) else plans, str)


def _listed_keys(keys: Any) -> list[str]:
    keys = [keys] if isinstance(keys, str) else keys
    if not isinstance(keys, list) or not all(isinstance(key, str) for key in keys):
        raise InputError('give a list of keys, like ["company.tax_rate"].')
    return keys


@cache
def bundled_scenarios() -> Mapping[str, Path]:
    return {path.stem: path for path in sorted(SCENARIOS.glob("*.toml"), key=lambda p: p.stem)}


@cache
def bundled_titles() -> Mapping[str, str]:
    return {name: parse_file(path)["title"] for name, path in bundled_scenarios().items()}


def find(reference: str, folder: Path) -> Path:
    """The file that a bundled name or a path stands for."""
    bundled = bundled_scenarios()
    if reference in bundled:
        return bundled[reference]
    for path in (_absolute(reference, folder), _absolute(f"{reference}.toml", folder)):
        try:
            if path.is_file():
                return path
        except OSError:  # a name too long for a path
            break
    known = [*sorted(path.name for path in folder.glob("*.toml")), *bundled]
    raise InputError(
        f'"{reference}" is neither a file nor a bundled scenario. {suggestion(reference, known)}'
    )


def read_document(path: Path) -> Document:
    """A scenario file, laid over all those that it extends."""
    chain = {path: parse_file(path)}
    while (parent := chain[path].pop("extends", None)) is not None:
        faults = Faults()
        with faults.gathering(f"{path.name}, extends"):
            path = _parent(parent, list(chain))
        faults.raise_any()
        chain[path] = parse_file(path)
    document = Document()
    for path, content in reversed(chain.items()):
        document._extend(content, path)
    return document


def _parent(reference: Any, chain: list[Path]) -> Path:
    if not isinstance(reference, str):
        raise InputError("give one bundled name or one path, in quotes.")
    path = find(reference, chain[-1].parent)
    if path in chain:
        loop = " -> ".join(link.name for link in (*chain, path))
        raise InputError(f"the scenarios extend each other in a loop ({loop}). Remove one link.")
    if len(chain) >= LONGEST_CHAIN:
        raise InputError(f"the limit is {LONGEST_CHAIN} scenarios in a chain. Merge some.")
    return path


def parse_file(path: Path) -> dict[str, Any]:
    if path.suffix.lower() in _TABLE_SUFFIXES:
        raise InputError(
            f"{path.name} is a table, and a scenario is a .toml file. To use it as the mix, "
            f'write --set "issues.mix={path.name}" in its place. For policies, use `value`.'
        )
    try:
        with path.open("rb") as file:
            data = file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise InputError(f"{path.name} cannot be read: {error.strerror}.") from None
    if len(data) > LARGEST_FILE:
        raise InputError(
            f"{path.name} is past the limit of {LARGEST_FILE:,} bytes for a scenario. "
            "Keep a large mix in a CSV file of its own."
        )
    text = re.sub(r"\r\n?", "\n", decode(data, path.name))
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError(f"{path.name}: brackets are nested too deeply. Flatten them.") from None
    except ValueError as error:
        raise InputError(_syntax_fault(path.name, text, str(error))) from None


def _syntax_fault(name: str, text: str, error: str) -> str:
    place = re.search(r" \(at line (\d+), column \d+\)", error)
    lines = text.rstrip().split("\n")
    number = min(int(place[1]), len(lines)) if place else len(lines)
    line = lines[number - 1].strip()[:120]
    reason = re.sub(r" \(at (line|end).*", "", error)
    if re.search("overwrite|twice|Duplicate", reason):
        cure = "gives a duplicate key: it is already set. Keep one of the two"
    elif re.search("[“”‘’]", line):  # noqa: RUF001
        cure = 'has curly quotes. Type straight ones (")'
    elif "\u00a0" in lines[number - 1]:
        cure = "has a no-break space, as text pasted from a page does. Type the line again"
    elif "\\" in line:
        cure = "has a backslash. Write a path with / or between 'single quotes'"
    else:
        cure = (
            f"is not valid TOML ({reason}). Put text and percentages in quotes, "
            "and write numbers like 24_000_000 or 0.03"
        )
    return f"{name}, line {number}: `{line}` {cure}."


def _absolute(name: str, folder: Path) -> Path:
    if re.search(r"[\b\t\n\f\r]", name):
        raise InputError(
            f"{json.dumps(name, ensure_ascii=False)} has a backslash, which between double quotes "
            "starts a code. Write a path with / or between 'single quotes'."
        )
    try:
        return (folder / Path(name.replace("\\", "/")).expanduser()).resolve()
    except (OSError, RuntimeError, ValueError):
        raise InputError(f'"{name}" cannot be the name of a file. Check its spelling.') from None


def _anchor_files(content: dict[str, Any], folder: Path) -> None:
    """A path is relative to the file that names it."""
    for table, name in file_keys(content):
        table[name] = str(_absolute(table[name], folder))


def _maps_codes(key: Key) -> bool:
    return len(key) == 2 and key[0] == "in_force"


def file_keys(value: Any, key: Key = ()) -> Iterator[tuple[dict[str, Any], str]]:
    """Each table that names a file, and the key at which it does."""
    if isinstance(value, list):
        for entry in value:
            yield from file_keys(entry, key)
    elif isinstance(value, dict) and not _maps_codes(key):
        for name, inner in value.items():
            if not isinstance(inner, str):
                yield from file_keys(inner, (*key, name))
            elif name in _FILE_KEYS and not (
                is_named_table(inner)
                or is_percentage(inner)
                or any(is_choice(inner, word) for word in (STRAIGHT_LINE, STATUTORY, LATEST))
            ):
                yield value, name
