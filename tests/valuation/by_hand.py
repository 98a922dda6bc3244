"""One policy's reserves per 1,000, from the law's own sums. Nothing here is from the package."""

from dataclasses import dataclass
from functools import cache
from math import log, prod

import numpy as np

from model_office.inputs.tables import read_bundled
from tests.helpers import ROOT


@cache
def rates(family, age, *, select=False):
    """Of a male nonsmoker, by policy year, from the bundled file."""
    path = ROOT / "assumptions" / "mortality" / "families" / f"{family}-male-nonsmoker-nearest.csv"
    table = read_bundled(path)
    early = list(table.select[age]) if select else []
    return np.array([*early, *table.ultimate[age + len(early) :]])


@dataclass
class Policy:
    """Years count from 0. Claims are paid at once unless it is `curtate`."""

    q: np.ndarray
    interest: float
    gross: np.ndarray
    endowment: np.ndarray | float = 0.0
    lapses: np.ndarray | float = 0.0
    cash_value: np.ndarray | float = 0.0
    curtate: bool = False

    def __post_init__(self):
        self.gross, self.years = np.array(self.gross, float), len(self.gross)
        q, v = self.q[: self.years], 1 / (1 + self.interest)
        self.endowment = self.endowment + np.zeros(self.years)
        self.cost = 1000 * q * v * (1 if self.curtate else self.interest / log(1 + self.interest))
        surrender = self.lapses * np.maximum(self.cash_value - self.endowment, 0)
        self.outgo = self.cost + v * (1 - q) * (self.endowment + surrender)
        self.stays = v * (1 - q) * (1 - self.lapses)

    def value(self, flows, start=0, end=None):
        return sum(flows[t] * prod(self.stays[start:t]) for t in range(start, end or self.years))

    def net_premiums(self, *starts):
        """A share of the gross in each segment, with an allowance that is below 20-pay life's."""
        net, ends = np.zeros(self.years), [*starts, self.years]
        renewal = self.value(self.outgo, 1, ends[0]) / self.value(np.ones(self.years), 1, ends[0])
        allowance = renewal - self.outgo[0]
        for start, end in zip([0, *starts], ends, strict=True):
            needed = self.value(self.outgo, start, end) + (0 if start else allowance)
            net[start:end] = self.gross[start:end] * needed / self.value(self.gross, start, end)
        net[0] -= allowance
        return net

    def means(self, net, least=-np.inf):
        """With each terminal reserve, once its endowment is paid, at `least` so much."""
        terminal = [self.value(self.outgo - net, t) for t in range(self.years + 1)]
        terminal = np.maximum(terminal, least)
        opening = np.append(max(terminal[0], 0), terminal[1:-1])
        return (opening + net + terminal[1:] + self.endowment) / 2

    def quantity_a(self, net):
        lesser = np.minimum(net, self.gross)
        terminal = np.array([self.value(self.outgo - lesser, t) for t in range(self.years + 1)])
        opening = np.append(self.value(net - lesser), terminal[1:-1])
        return (opening + lesser + terminal[1:]) / 2
