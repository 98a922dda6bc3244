"""`model-office project`."""

from model_office.cli.options import (
    DEFAULT_SCENARIO,
    Format,
    FormatOption,
    OutOption,
    ScenarioArgument,
    SetOption,
)
from model_office.cli.running import deliver, load


def run(
    scenario: ScenarioArgument = DEFAULT_SCENARIO,
    assignments: SetOption = None,
    form: FormatOption = Format.TABLE,
    out: OutOption = None,
) -> None:
    """Compare exact and approximate revaluation over the years."""
    from model_office.analysis.projection import project

    result = project(load(scenario, assignments))
    deliver("project", result, [result.scenario], form, out)
