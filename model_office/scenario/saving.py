"""Writes a scenario out whole, so that a run can be repeated."""

import os
from copy import deepcopy
from datetime import date
from pathlib import Path
from typing import Any

import tomli_w

from model_office.inputs.bundled import SCENARIOS
from model_office.scenario.digests import digest_of
from model_office.scenario.document import ILLUSTRATIVE, SAVED, file_keys
from model_office.scenario.fields import is_percentage
from model_office.scenario.mix import mix_as_data
from model_office.scenario.scenario import Scenario, load_scenario
from model_office.scenario.settings import FORMAT, STAMP

Valued = tuple[Path, date]
"""The policies that `value` read, and the valuation date."""

_HEADING = "# The scenario as it was run. To repeat the run, give this file to the same command.\n"


def to_toml(scenario: Scenario, folder: Path | None = None, valued: Valued | None = None) -> str:
    """One file that extends no other, holds its mix, and has the digests of the files it names.

    It names them from the `folder` that it is for, and without one by their full paths.
    """
    content, source, saved = _whole(scenario), scenario.document.paths[-1], scenario.settings.saved
    is_home = (
        folder is not None and scenario.settings.written_by and source.parent == folder.resolve()
    )
    is_same_job = valued is None or (saved.file, saved.as_of) in (
        (None, None),
        (str(valued[0].resolve()), valued[1]),
    )
    if is_home and is_same_job and _whole(load_scenario(source)) == content:
        return source.read_bytes().decode()  # run again where it lies, it stays as it is
    if valued is not None:
        content[SAVED] = {"file": str(valued[0].resolve()), "as_of": valued[1]}
    files = sorted({table[key] for table, key in file_keys(content)})
    digests = [
        {"file": file, "digest": found} for file in files if (found := digest_of(Path(file)))
    ]
    if digests:
        content.setdefault(SAVED, {})["digests"] = digests
    for table, key in file_keys(content):
        table[key] = _named_from(folder, Path(table[key]))
    return _HEADING + tomli_w.dumps(content)


def _whole(scenario: Scenario) -> dict[str, Any]:
    settings = scenario.settings
    stamp = {"format": FORMAT, "written_by": STAMP}
    content: dict[str, Any] = stamp | scenario.document.content | stamp
    content |= {"title": scenario.title, "first_year": settings.first_year, "years": settings.years}
    # Defaults are written out, so that the file says all that the figures rest on.
    defaults = settings.valuation.model_dump(include={"method", "floor"})
    content["valuation"] = scenario.document.content["valuation"] | defaults
    content["revaluation"] = settings.revaluation.model_dump() | content.get("revaluation", {})
    if scenario.mix is not None:
        mix = mix_as_data(scenario.mix, scenario.plan_names)
        growth = content.get("issues", {}).get("growth")  # a percent sign vouches for a rate
        growth = growth if is_percentage(growth) else settings.issues.growth
        content["issues"] = {"growth": growth, "mix": mix}
    if settings.is_from_first_release:
        content["company"] = {"law": "818c"} | content.get("company", {})
    if settings.reading.ignore:
        content["in_force"] = content.get("in_force", {}) | {"ignore": [*settings.reading.ignore]}
    if ILLUSTRATIVE in content:
        content[ILLUSTRATIVE] = scenario.illustrative
    content.pop(SAVED, None)
    return deepcopy(content)


def _named_from(folder: Path | None, file: Path) -> str:
    """In full if the file could not move with the folder: it is bundled, or on another drive."""
    if folder is None or file.is_relative_to(SCENARIOS.resolve()):
        return str(file)
    folder = folder.resolve()
    if file.anchor.lower() != folder.anchor.lower():
        return str(file)
    return Path(os.path.relpath(file, folder)).as_posix()
