"""`model-office value`."""


def run() -> None:
    """Value a file of policies."""
