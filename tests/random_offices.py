"""Random tables, rates and plans, for property tests."""

from dataclasses import replace

import numpy as np
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st

from model_office.rates import MortalityTable
from tests.helpers import scenario

seeded = settings(derandomize=True, max_examples=30, deadline=None, database=None,
                  suppress_health_check=list(HealthCheck))  # fmt: skip

LEVEL_METHODS = ["net_level", "fpt", "crvm", "graded", "illinois", "new_jersey", "canadian"]
PERIOD_METHODS = ["changing_premium", "changing_premium_modified", "changing_premium_each_period"]
LAST_AGE = 70
AGES = (0, 11, 30)

rates = st.floats(0, 0.1)
interests = st.one_of(
    rates,
    st.builds(
        lambda a, n, b: [{"rate": a, "years": n}, {"rate": b}], rates, st.integers(1, 30), rates
    ),
)


@st.composite
def plans(draw, varying=True):
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    plan = {"kind": draw(st.sampled_from(["life", "endowment", "term"]))}
    cover = draw(st.integers(1, 40))
    if plan["kind"] != "life":
        plan["cover_years"] = cover
    if draw(st.booleans()):
        plan["premium_years"] = draw(st.integers(1, cover))
    if varying and draw(st.booleans()):
        steps = np.repeat(random.uniform(1, 40, 71), draw(st.integers(1, 10)))
        plan["gross_premiums"] = steps[:71].tolist()
    if varying and draw(st.booleans()):
        plan["death_benefits"] = random.uniform(200, 2000, 71).tolist()
    return plan


@st.composite
def offices(draw, methods=tuple(LEVEL_METHODS), varying=True, **valuation):
    """Two plans at three ages, on a rough table that may be select."""
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    ultimate = np.geomspace(0.001, 0.3, LAST_AGE + 1) * random.uniform(0.5, 1.5, LAST_AGE + 1)
    select = random.uniform(0.0005, 0.01, (max(AGES) + 1, draw(st.integers(0, 5))))
    office = scenario(
        years=draw(st.integers(2, 45)),
        plans={name: draw(plans(varying)) for name in "ab"},
        valuation={"interest": draw(interests), "method": draw(st.sampled_from(methods))}
        | valuation,
        experience={"withdrawal": draw(st.lists(st.floats(0, 0.4), min_size=1, max_size=4))},
        issues={"mix": {name: {str(age): random.uniform(1, 1e6) for age in AGES} for name in "ab"}},
    )
    return on_table(office, MortalityTable("random", "a test", ultimate, select))


def on_table(office, table):
    tables = office.library.mortality | {office.settings.valuation.mortality: table}
    return replace(office, library=replace(office.library, mortality=tables))


def changed(office, **changes):
    """With other keys, but on the same random table."""
    return on_table(
        office.with_changes(changes), office.mortality(office.settings.valuation.mortality)
    )
