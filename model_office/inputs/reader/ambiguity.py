"""Chooses between two ways to read a file's numbers or dates, on the evidence of its cells."""

from collections import Counter
from dataclasses import dataclass, field

CLEAR_MAJORITY = 10


@dataclass
class Evidence:
    votes: Counter[str] = field(default_factory=Counter)
    """For each way, the cells that can be read in that way alone."""
    ambiguous: int = 0
    """The cells that can be read both ways, with different results."""
    example: str = ""
    """The first ambiguous cell, and where it is."""

    def add_ambiguity(self, example: str, cells: int = 1) -> None:
        self.ambiguous += cells
        self.example = self.example or example

    def verdict(self) -> str | None:
        """The way most cells need, unless an ambiguous cell would hang on a close vote."""
        ranked = (+self.votes).most_common()
        if not ranked:
            return None
        close = len(ranked) > 1 and ranked[0][1] < CLEAR_MAJORITY * ranked[1][1]
        return None if close and self.ambiguous else ranked[0][0]
