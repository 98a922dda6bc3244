"""Writes a scenario out whole, so that a run can be repeated."""

import tomli_w

from model_office.scenario.mix import mix_as_data
from model_office.scenario.scenario import Scenario
from model_office.scenario.settings import FORMAT
from model_office.version import __version__

_HEADING = "# The scenario as it was run. To repeat the run, give this file to the same command.\n"


def to_toml(scenario: Scenario) -> str:
    """One file that extends no other and holds its mix. Other files are named by full path."""
    settings = scenario.settings
    stamp = {"format": FORMAT, "written_by": f"model-office {__version__}"}
    content = stamp | scenario.document.content | stamp
    content |= {"title": scenario.title, "first_year": settings.first_year, "years": settings.years}
    # Defaults are written out, so that the file says all that the figures rest on.
    defaults = settings.valuation.model_dump(include={"method", "floor"})
    content["valuation"] = scenario.document.content["valuation"] | defaults
    content["revaluation"] = settings.revaluation.model_dump()
    if scenario.mix is not None:
        mix = mix_as_data(scenario.mix, scenario.plan_names)
        content["issues"] = {"growth": settings.issues.growth, "mix": mix}
    return _HEADING + tomli_w.dumps(content)
