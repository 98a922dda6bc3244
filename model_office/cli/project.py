"""`model-office project`."""

from model_office.cli.options import DEFAULT_SCENARIO, ScenarioArgument
from model_office.cli.running import Request
from model_office.reporting.progress import Progress


def run(*, scenario: ScenarioArgument = DEFAULT_SCENARIO, request: Request) -> None:
    """Project statement and tax reserves, under the law of the year."""
    from model_office.analysis.projection import project

    with Progress("Projecting") as progress:
        result = project(request.load(scenario), progress=progress)
    request.deliver("project", result)
