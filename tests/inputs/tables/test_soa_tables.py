"""The SOA's tables, as XTbML and as exported. Expected rates are those printed in its files."""

from pathlib import Path

import numpy as np
import pytest

from model_office.errors import InputError
from model_office.inputs.source import Source
from model_office.inputs.tables import load_mortality, load_withdrawal

SAMPLES = Path(__file__).resolve().parents[3] / "../shared/samples"

XTBML = """<?xml version="1.0"?>{doctype}<XTbML>
<ContentClassification><ContentType>CSO/CET</ContentType><TableName>Tiny</TableName>
</ContentClassification><Table><MetaData><ScalingFactor>0</ScalingFactor>
<AxisDef><AxisName>Age</AxisName></AxisDef></MetaData>
<Values><Axis><Y t="98">0.4</Y><Y t="99">1</Y></Axis></Values></Table></XTbML>"""

EXPORT = """Table Name:,Tiny – Male,
Table Identity:,9,
Content Type:,Insured Lives Mortality,

Table # ,1,
Scaling Factor:,0,
"Row, Column (if applicable)->AxisName:",Age,Duration

Row\\Column,1,2
97,0.1,0.2

Table # ,2,
"Row, Column (if applicable)->AxisName:",Age,

Row\\Column,1,
99,0.5,
100,1,
"""


def soa(number, part=None):
    pytest.importorskip("pymort")
    return Source(file=f"soa:{number}", part=part)


@pytest.mark.parametrize(
    ("number", "part", "issue_age", "year", "rate"),
    [
        (1611, None, 70, 15, 0.12045),
        (359, "ultimate", 15, 2, 0.00081),
        (1449, None, 0, 1, 0.00027),  # Durations count from 0.
        (2361, None, 59, 2, 0.003468),  # Rows are attained ages.
        (2360, None, 60, 2, 0.00776),  # Rows are issue ages, in the same series.
        (811, None, 20, 1, 0.0007),  # One select year, on one axis.
        (811, None, 20, 2, 0.00117),
        (3601, None, 90, 16, 1.0),  # Ultimate rates are listed by issue age.
        (3601, None, 0, 16, 0.00068),
        (3123, "disabled", 18, 1, 0.005744),
        (3123, 2, 50, 1, 0.004064),
    ],
)
def test_irregular_layouts(number, part, issue_age, year, rate):
    assert load_mortality(soa(number, part)).by_policy_year[year - 1, issue_age] == rate


def test_empty_cells_leave_ages_outside_the_table():
    first_year = load_mortality(soa(1076)).by_policy_year[0]
    assert np.flatnonzero(first_year > 0).tolist() == list(range(16, 100))


@pytest.mark.parametrize(
    ("number", "last_age", "notice"),
    [(2581, 120, "closed there"), (2012, 110, "later ages are not used"), (2623, 100, "rate of 0")],
)
def test_notices(number, last_age, notice):
    table = load_mortality(soa(number))
    assert table.last_age == last_age
    assert notice in " ".join(table.notices)


@pytest.mark.parametrize(
    ("part", "rate"), [(None, 0.081), ("amount", 0.081), (2, 0.081), ("Count", 0.11), ("1", 0.11)]
)
def test_lapses_by_count_and_by_amount(part, rate):
    table = load_withdrawal(soa(1505, part))
    assert table.rates[0] == rate
    assert bool(table.notices) == (part is None)


@pytest.mark.parametrize(
    ("load", "number", "reason"),
    [
        (load_mortality, 359, 'some issue ages only.*part = "ultimate"'),
        (load_mortality, 2975, "abridged"),
        (load_mortality, 3047, "abridged"),
        (load_mortality, 2718, "numbers living"),
        (load_mortality, 1473, "monthly"),
        (load_mortality, 1924, "goes by age and year"),
        (load_mortality, 950, "remarriage"),
        (load_mortality, 2855, "adjustment factors"),
        (load_mortality, 700, "ADB"),
        (load_mortality, 3125, 'holds 2 tables.*1 = "Employee-Male"'),
        (load_mortality, 752, "is a withdrawal table"),
        (load_withdrawal, 3, "is a mortality table"),
        (load_withdrawal, 1630, "goes by age"),  # Its axis is misnamed "Duration".
        (load_withdrawal, 1673, "no rate for policy year 1, 2, 3"),
    ],
)
def test_refusals_give_the_true_reason(load, number, reason):
    with pytest.raises(InputError, match=reason):
        load(soa(number))


def test_words_that_fit_several_parts_list_just_those():
    with pytest.raises(InputError, match=r'of which 2 fit "male amount".*out: 3 = "Face Amount'):
        load_withdrawal(soa(1534, "male amount"))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_users_xtbml(saved, encoding):
    table = load_mortality(saved(XTBML.format(doctype=""), "t.xml", encoding))
    assert table.ultimate[98:].tolist() == [0.4, 1]


def test_entity_definitions_are_refused(saved):
    with pytest.raises(InputError, match="defines XML entities"):
        load_mortality(saved(XTBML.format(doctype='<!DOCTYPE XTbML [<!ENTITY a "b">]>'), "t.xml"))


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("</XTbML>", "", "not well-formed"),
        ("0.4", "high", "the rate a number"),
        ("0.4", "nan", "must be 0 to 1"),
        ('"98"', '"99"', "two rates"),
        ('"98"', '"9999999999"', "between 0 and 150"),
        (">0</Sc", ">3</Sc", "scaling factor"),
        ("Values", "Other", "no rates"),
        ("Table>", "Other>", "no XTbML table"),
    ],
)
def test_damaged_xtbml(saved, old, new, reason):
    with pytest.raises(InputError, match=reason):
        load_mortality(saved(XTBML.format(doctype="").replace(old, new), "t.xml"))


def test_an_export(saved):
    table = load_mortality(saved(EXPORT, written_in="cp1252"))
    assert table.by_policy_year[:4, 97].tolist() == [0.1, 0.2, 0.5, 1]
    assert table.source == "Tiny – Male (Society of Actuaries table 9)"
    with pytest.raises(InputError, match='row 16: "half" is not a number'):
        load_mortality(saved(EXPORT.replace("0.5", "half")))


@pytest.mark.skipif(not SAMPLES.is_dir(), reason="the SOA's sample exports are not here")
@pytest.mark.parametrize("number", [17, 428, 1152])
def test_real_exports_equal_their_xtbml(number):
    export = load_mortality(Source(file=str(SAMPLES / f"soa_t{number}.csv")))
    np.testing.assert_array_equal(export.by_policy_year, load_mortality(soa(number)).by_policy_year)
    if number == 1152:
        assert export.by_policy_year[[0, 24, 25], 40].tolist() == [0.00026, 0.00888, 0.00966]
