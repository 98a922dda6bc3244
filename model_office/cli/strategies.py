"""`model-office strategies`."""

from model_office.cli.options import DEFAULT_SCENARIO, ExplainOption, ScenarioArgument
from model_office.cli.running import Request
from model_office.reporting.progress import Progress


def run(
    *,
    scenario: ScenarioArgument = DEFAULT_SCENARIO,
    request: Request,
    explain: ExplainOption = None,
) -> None:
    """Rank a company's elections by tax saved, with their cost in surplus."""
    from model_office.analysis.strategies import strategies

    request.check_explain(explain)
    with Progress("Weighing strategies") as progress:
        result = strategies(request.load(scenario), progress=progress)
    request.tell_defaults(result.defaults_in_words)
    request.deliver("strategies", result, explain=explain)
