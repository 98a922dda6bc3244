import numpy as np
import pandas as pd
import pytest

from model_office.grouping import distinct, sum_by


@pytest.mark.parametrize("span", [3, 1000, 10**6])
def test_sums_agree_with_pandas(span):
    random = np.random.default_rng(1)
    frame = pd.DataFrame({name: random.integers(-span, span, 500) for name in "ab"})
    frame["amount"] = random.uniform(1, 2, 500)
    expected = frame.groupby(["a", "b"], as_index=False).sum()
    (a, b), (amount,) = sum_by([frame["a"].values, frame["b"].values], [frame["amount"].values])
    np.testing.assert_allclose(np.column_stack([a, b, amount]), expected)


def test_distinct_rows_survive_more_digits_than_one_number_holds():
    random = np.random.default_rng(2)
    rows = random.integers(0, 10**6, (40, 8))[random.integers(0, 40, 300)]
    example, kind = distinct(list(rows.T))
    np.testing.assert_array_equal(rows[example], np.unique(rows, axis=0))
    np.testing.assert_array_equal(rows[example][kind], rows)


def test_unknown_figures_are_one_kind():
    _, kind = distinct([np.array([np.nan, 0.5, np.nan, 0.25])])
    assert kind.tolist() == [2, 1, 2, 0]
