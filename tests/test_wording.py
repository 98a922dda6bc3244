import doctest

import pytest

from model_office import wording
from model_office.reporting import folder, units


@pytest.mark.parametrize("module", [wording, units, folder])
def test_examples_in_docstrings(module):
    failed, tried = doctest.testmod(module)
    assert tried and not failed


@pytest.mark.parametrize(
    ("amount", "words"),
    [
        (0, "$0"),
        (-0.4, "$0"),
        (999_999, "$999,999"),
        (99_960_000, "$100 million"),
        (999_900_000, "$1.0 billion"),
        (-2.54e12, "-$2.5 trillion"),
    ],
)
def test_dollars_at_the_edges(amount, words):
    assert wording.dollars(amount) == words


def test_round_percentages_keep_their_zeros():
    assert [wording.percent(share) for share in (0, 0.1, 1)] == ["0%", "10%", "100%"]


def test_a_half_rounds_as_it_does_in_excel():
    assert [units.shown(half, "dollars") for half in (2.5, -0.5)] == ["3", "-1"]
    assert units.shown(1.005, "per_thousand") == "1.01"


def test_a_figure_that_rounds_to_nothing_has_no_sign():
    assert units.shown(-0.2, "dollars") == "0"
