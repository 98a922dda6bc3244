import pytest

import model_office as mo
from model_office.reporting.reports.outcomes import describe
from model_office.reporting.units import shown
from tests.helpers import scenario


@pytest.mark.parametrize("seed", range(6))
def test_the_share_in_words_is_the_share_in_the_table(seed):
    older = scenario(
        years=3,
        dials={"older": {"age_shift": 8}},
        issues={"mix": {"whole_life": {"20": 1, "50": 1}}},
    )
    report = describe(mo.outcomes(older, draws=7, seed=seed, age_spread=10))
    in_table = shown(report.tables[0].columns[-1].values[-1], "percent")
    assert 0 < float(in_table[:-1]) < 100
    assert f"ahead that year in {in_table} of draws" in report.details[0]
