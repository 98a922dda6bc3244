"""Finds the tables and scenarios that ship with the product."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel holds them inside the package; a checkout holds them beside it.
_HOME = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parent

ASSUMPTIONS = _HOME / "assumptions"
SCENARIOS = _HOME / "scenarios"
