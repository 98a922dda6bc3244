"""A file of rates as it was read, before it is checked and made into a table."""

import re
from dataclasses import dataclass
from typing import Literal

from model_office.errors import InputError
from model_office.inputs.reader import quoted
from model_office.notices import Notice
from model_office.rates import OLDEST_AGE

Kind = Literal["mortality", "withdrawal"]
KINDS: tuple[Kind, ...] = ("mortality", "withdrawal")

# What the SOA files under mortality although it is something else, by the table's title.
_MISFILED = {
    "remarriage": "remarriage rates",
    "adjustment factors": "adjustment factors",
    "factoring out": "mortality improvement factors",
}


@dataclass(frozen=True)
class Block:
    """One run of rates per unit. An empty cell has no entry."""

    description: str
    axes: tuple[str, ...]
    """Each is "age", "duration", or the file's own word for anything else."""
    rates: dict[tuple[int, ...], float]
    notices: tuple[Notice, ...] = ()

    def along(self, axis: int = 0) -> list[int]:
        return sorted({key[axis] for key in self.rates})


@dataclass(frozen=True)
class RateFile:
    name: str
    """What messages call it."""
    source: str
    content: str
    """A `Kind`, some other subject, or empty where the file does not say."""
    blocks: tuple[Block, ...]
    record: str = ""


def soa_content(content_type: str, title: str) -> str:
    """What an SOA table holds: one of the two kinds, or else the subject in its own words."""
    if re.search(r"(?i)termination voluntary|persistency", content_type):
        return "withdrawal"
    if not re.search(r"(?i)mortality|cso|life table|group life", content_type):
        return content_type.strip()
    misfiled = (subject for words, subject in _MISFILED.items() if words in title.lower())
    return next(misfiled, "mortality")


def soa_source(title: str, identity: str) -> str:
    title, identity = " ".join(title.split()), identity.strip()
    return f"{title} (Society of Actuaries table {identity})" if identity else title


def soa_block(
    name: str,
    description: str,
    axis_names: list[str],
    rates: dict[tuple[int, ...], float],
    scaling_factor: str,
) -> Block:
    """A block under the axes it truly has; some of the SOA's are misnamed."""
    if scaling_factor.strip("0., "):
        raise InputError(
            f"{name} has a scaling factor of {quoted(scaling_factor)}. "
            "Give rates per unit, with a scaling factor of 0."
        )
    depths = set(map(len, rates))
    if not depths:
        raise InputError(f"{name} has a table with no rates in it. Fetch it again.")
    depth = depths.pop()
    if depths or not 0 < depth <= len(axis_names):
        raise InputError(f"{name} has rates that do not fit the axes it names. Fetch it again.")
    axes = tuple(_axis(name) for name in axis_names[:depth])
    if axes == ("duration",) and re.search(r"(?i)minimum attained age", description):
        axes = ("age",)
    return Block(" ".join(description.split()), axes, rates)


def _axis(name: str) -> str:
    name = name.strip().lower()
    if re.fullmatch(r"dur?ation|policy year", name):
        return "duration"
    return "age" if name.endswith(" age") else name


def listed(numbers: list[int]) -> str:
    """The first few of some ages or years.

    >>> listed([2, 3, 4, 6, 7, 8, 9])
    '2, 3, 4, 6, 7 and 2 more'
    """
    more = f" and {len(numbers) - 5} more" if len(numbers) > 5 else ""
    return ", ".join(map(str, numbers[:5])) + more


def gaps(numbers: list[int]) -> list[int]:
    return sorted(set(range(max(numbers[0], 0), min(numbers[-1], OLDEST_AGE))) - set(numbers))
