"""Uploaded files, kept in the cases folder. Nothing in an upload can lead out of it."""

import hashlib
import re
from collections.abc import Iterable, Mapping
from pathlib import Path, PureWindowsPath
from typing import Any

import tomli_w

from model_office.app.cases import Case, Cases, write_whole
from model_office.disk import DEVICE
from model_office.errors import InputError, refuse
from model_office.inputs.bundled import SCENARIOS
from model_office.scenario.document import (
    SAVED,
    Document,
    bundled_scenarios,
    file_keys,
    parse_file,
    read_document,
)
from model_office.scenario.scenario import checked
from model_office.scenario.settings import is_early_case

FILES = "files"
LONGEST_FILE_NAME = 80


def keep(cases: Cases, uploads: Mapping[str, bytes]) -> list[Path]:
    """In a folder named for their contents, so that a new upload never alters an older case."""
    digest = hashlib.sha256(repr(list(uploads)).encode())
    for content in uploads.values():
        digest.update(content)
    paths = [cases.folder / FILES / digest.hexdigest()[:10] / _safe(name) for name in uploads]
    for path, content in zip(paths, uploads.values(), strict=True):
        write_whole(path, content)
    return paths


def tables_by_name(cases: Cases, document: Document) -> dict[str, str]:
    """The paths of the files that a case names, and then of those uploaded, from the latest."""
    kept = (path for path in cases.folder.glob(f"{FILES}/*/[!.]*") if path.suffix != ".toml")
    named = (Path(table[key]) for table, key in file_keys(document.content))
    paths: dict[str, str] = {}
    for path in dict.fromkeys([*named, *sorted(kept, key=lambda path: -path.stat().st_mtime_ns)]):
        paths[f"{path.name} ({path.parent.name})" if path.name in paths else path.name] = str(path)
    return paths


def open_scenario(cases: Cases, uploads: Mapping[str, bytes]) -> Case:
    """A new case, based on the one scenario among these files. The others are those it names."""
    if sum(name.lower().endswith(".toml") for name in uploads) != 1:
        raise InputError("Choose one scenario, ending in .toml, with any files that it names.")
    paths = keep(cases, uploads)
    (path,) = (path for path in paths if path.suffix.lower() == ".toml")
    content, missing = parse_file(path), []
    if is_early_case(content):
        content["written_by"] = "model-office 1.1.0"

    def found(name: str) -> str | None:
        beside = path.with_name(_safe(name))
        if beside in paths and beside != path:
            return beside.name
        # A report names an earlier upload from its own folder, wherever that is.
        uploaded = cases.folder.joinpath(FILES, *map(_safe, PureWindowsPath(name).parts[-2:]))
        places = cases.folder / name, uploaded
        return next((str(at) for at in places if _is_kept(cases, at)), None)

    content[SAVED] = _with_files_found(content.get(SAVED), found)
    named = list(file_keys(content))
    if isinstance(content.get("plans"), str):
        named.append((content, "plans"))
    if (base := content.get("extends")) and str(base) not in bundled_scenarios():
        named.append((content, "extends"))
    for table, key in named:
        if (place := found(str(table[key]))) is None:
            missing.append(PureWindowsPath(str(table[key])).name)
        table[key] = place
    refuse(
        f'{path.name} names "{name}", which is not in the cases folder. Put a copy beside the '
        "scenario, and choose the two together."
        for name in missing
    )
    write_whole(path, tomli_w.dumps(content).encode())
    document = read_document(path)
    refuse_strays(cases, document.files(), path.name)
    checked(path.stem, document)
    return cases.add(cases.unused(path.stem), path)


def refuse_strays(cases: Cases, files: Iterable[Path], upload: str) -> None:
    refuse(
        f'{upload} names "{file.name}", which is not in the cases folder. Choose the two together.'
        for file in files
        if not _is_kept(cases, file)
    )


def _with_files_found(saved: Any, found: Any) -> dict[str, Any]:
    """A saved run's policies need not come with it: the page asks for them."""

    def is_here(table: Any) -> bool:
        return not isinstance(table, dict) or found(str(table.get("file"))) is not None

    if not isinstance(saved, dict):
        return {}
    kept = {key: value for key, value in saved.items() if is_here(value)}
    if isinstance(saved.get("digests"), list):
        kept["digests"] = list(filter(is_here, saved["digests"]))
    return {key: value for key, value in kept.items() if key != "file" or is_here(saved)}


def _is_kept(cases: Cases, path: Path) -> bool:
    """By its spelling first, since merely to look at a network path is to call out."""
    homes = (cases.folder, SCENARIOS.resolve())
    if not any(path.is_relative_to(home) for home in homes) or ".." in path.parts:
        return False
    try:
        return path.is_file()
    except OSError:
        return False


def _safe(name: str) -> str:
    own = re.sub(r"[^\w. ()-]", "_", PureWindowsPath(name).name)[-LONGEST_FILE_NAME:].strip(". ")
    return own if own and not DEVICE.fullmatch(own) else f"file {own}".strip()
