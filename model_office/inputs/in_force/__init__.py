"""Reads policies in force, from a file or from memory."""

from model_office.inputs.in_force.settings import InForce

__all__ = ["InForce"]
