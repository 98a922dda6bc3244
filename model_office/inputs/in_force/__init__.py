"""Reads policies in force, from a file or from memory."""

from typing import TYPE_CHECKING

from model_office.inputs.in_force.frame import policies_from_frame
from model_office.inputs.in_force.settings import InForce

if TYPE_CHECKING:
    from model_office.inputs.in_force.file import InForceFile

__all__ = ["InForce", "InForceFile", "policies_from_frame"]


def __getattr__(name: str) -> object:
    """Every scenario needs `InForce`, but only a run that reads a file should wait for polars."""
    if name != "InForceFile":
        raise AttributeError(name)
    from model_office.inputs.in_force.file import InForceFile

    return InForceFile
