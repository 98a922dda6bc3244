import subprocess
import sys
from importlib.resources import files

import numpy as np
import pytest

from model_office.errors import InputError
from model_office.inputs.bundled import ASSUMPTIONS
from model_office.inputs.source import Source
from model_office.inputs.tables import (
    bundled_tables,
    catalog,
    is_named_table,
    load_mortality,
    load_withdrawal,
    search_soa,
)

pytestmark = pytest.mark.filterwarnings("ignore:The inplace keyword")  # Raised inside pymort.

MORTALITY = {
    "1941-cso": 3,
    "1958-cso": 5,
    "1958-cso-female": 6,
    "1958-cso-basic": 13,
    "1958-cso-basic-female": 14,
    "1941-standard-industrial": 303,
    "1980-cso": 42,
    "1980-cso-female": 36,
    "2001-cso": 1136,
    "2001-cso-female": 1139,
    "2017-cso": 3287,
    "2017-cso-female": 3288,
}
WITHDRAWAL = {
    "moorhead-r": 751,
    "moorhead-s": 752,
    "moorhead-t": 753,
    "linton-a": 750,
    "linton-b": 1701,
}


def published(number):
    pymort = pytest.importorskip("pymort")
    xml = (files("pymort.table_xml") / f"t{number}.xml").read_text(encoding="utf-8-sig")
    return [block.Values["vals"].to_dict() for block in pymort.MortXML(xml).Tables]


@pytest.mark.parametrize(("name", "number"), MORTALITY.items())
def test_bundled_mortality_is_as_published(name, number):
    table = load_mortality(Source(file=name))
    *select, ultimate = published(number)
    assert {age: q for age, q in enumerate(table.ultimate) if q >= 0} == ultimate
    loaded = {(x, t + 1): q for (x, t), q in np.ndenumerate(table.select) if x + t <= 120}
    assert loaded == (select[0] if select else {})
    assert f"table {number})" in table.source
    assert table.notices == ()


@pytest.mark.parametrize(("name", "number"), WITHDRAWAL.items())
def test_bundled_withdrawal_is_as_published(name, number):
    assert [dict(enumerate(load_withdrawal(Source(file=name)).rates, 1))] == published(number)


def test_every_bundled_table_is_listed_with_its_kind_and_title():
    entries = {entry.name: entry for entry in bundled_tables()}
    kinds = dict.fromkeys(MORTALITY, "mortality") | dict.fromkeys(WITHDRAWAL, "withdrawal")
    assert {name: entry.kind for name, entry in entries.items()} == kinds
    assert entries["linton-a"].title == "1924 Linton Lapse Table A"


@pytest.mark.parametrize("name", ["1941-cso", "2001-cso", "2017-cso-female"])
def test_a_copy_of_a_bundled_file_loads_alike(name, saved):
    text = (ASSUMPTIONS / "mortality" / f"{name}.csv").read_text(encoding="utf-8")
    copy, original = load_mortality(saved(text)), load_mortality(Source(file=name))
    np.testing.assert_array_equal(copy.by_policy_year, original.by_policy_year)
    assert copy.source.startswith("the file rates.csv")


def test_names_are_told_from_paths():
    assert all(map(is_named_table, ["1958-CSO-Male", "Moorhead S", "SOA:3", "soa:x"]))
    assert not any(map(is_named_table, ["1958-cso.csv", "./1958-cso", "linton-a-male", ""]))
    assert load_mortality(Source(file="1958-CSO-Male")).name == "1958-cso"


@pytest.mark.parametrize(
    ("load", "settings", "message"),
    [
        (load_mortality, {"file": "/some/where/1958-csa"}, 'Did you mean "1958-cso"'),
        (load_withdrawal, {"file": "morehead-s"}, 'Did you mean "moorhead-s"'),
        (load_mortality, {"file": "absent.csv"}, "no such file"),
        (load_mortality, {"file": "a\0b"}, "no mortality table or file"),
        (load_mortality, {"file": "linton-a"}, "is a withdrawal table, but is given as mortality"),
        (load_withdrawal, {"file": "2001-cso"}, "is a mortality table, but is given as withdrawal"),
        (load_mortality, {"file": "1941-cso", "per": 1000}, "Leave out `per`"),
        (load_mortality, {"file": "1941-cso", "part": 2}, "holds one table"),
        (load_mortality, {"file": "soa:three"}, "needs a table's number"),
    ],
)
def test_a_wrong_name_is_explained(load, settings, message):
    with pytest.raises(InputError, match=message):
        load(Source(**settings))


def test_a_number_that_no_table_has_is_explained():
    pytest.importorskip("pymort")
    with pytest.raises(InputError, match="no SOA table 999999"):
        load_mortality(Source(file="soa:999999"))


def test_ultimate_drops_the_select_rates():
    table = load_mortality(Source(file="2017-cso", part="ultimate"))
    assert table.by_policy_year[0, 40] == published(3287)[1][40]
    assert load_mortality(Source(file="1941-cso", part="ultimate")).last_age == 99


def test_search_matches_the_starts_of_words():
    pytest.importorskip("pymort")
    assert [entry.name for entry in search_soa("moorh LAPSE")] == ["soa:751", "soa:752", "soa:753"]
    assert "soa:6" not in [entry.name for entry in search_soa("1958 cso male")]
    assert len(search_soa("")) == 3012


def test_without_the_extra_the_cure_is_named(monkeypatch):
    monkeypatch.setattr(catalog, "find_spec", lambda name: None)
    with pytest.raises(InputError, match=r'pip install "\.\[soa\]"'):
        load_mortality(Source(file="soa:4"))


def test_a_bundled_table_imports_nothing_heavy():
    program = (
        "import sys; from model_office.inputs import source, tables;"
        "tables.load_mortality(source.Source(file='2001-cso'));"
        "print({'pandas', 'polars', 'xml', 'defusedxml', 'pymort'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "set()"
