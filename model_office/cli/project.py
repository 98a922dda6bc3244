"""`model-office project`."""

from model_office.cli.options import DEFAULT_SCENARIO, ScenarioArgument
from model_office.cli.running import Request


def run(*, scenario: ScenarioArgument = DEFAULT_SCENARIO, request: Request) -> None:
    """Project statement and tax reserves, under the law of the year."""
    from model_office.analysis.projection import project

    request.deliver("project", project(request.load(scenario)))
