"""What is shown in a form or a grid means the same when it is typed back."""

import pytest

from model_office.app import plan_grid
from model_office.app.cases import get
from model_office.app.schema import at, single_values
from model_office.errors import InputError
from model_office.scenario.document import MIX, read_document
from model_office.scenario.scenario import checked
from tests.helpers import ROOT


def test_every_value_survives_its_box_and_every_plan_the_grid(tmp_path):
    released, path = ROOT / "tests" / "released", tmp_path / "every-key.toml"
    text = (released / path.name).read_text("utf-8")
    path.write_text(text.replace("FOLDER", (released / "files").as_posix()), "utf-8")
    document = read_document(path)
    wanted, content = checked("", document).settings, document.content
    content["plans"] = plan_grid.plans_of(plan_grid.grid_of(content["plans"], {}), {})
    for setting in single_values(content):
        if (value := get(content, setting.key)) is not None and setting.key != MIX:
            get(content, setting.key[:-1])[setting.key[-1]] = setting.value(setting.text(value))
    assert checked("", document).settings == wanted


@pytest.mark.parametrize(
    ("key", "typed", "value"),
    [
        (("title",), "2026", "2026"),
        (("company", "strain_limit"), "$1,500,000.50", 1_500_000.5),
        (("valuation", "interest"), "0,035", "0,035"),
        (("plans", "a", "gross_premiums"), "12, 500", [12, 500]),
        (("plans", "a", "cash_values"), "No", False),
        (("dials", "a", "plans"), "Whole life; 10-year term", ["Whole life", "10-year term"]),
    ],
)
def test_values_are_typed_as_in_excel(key, typed, value):
    assert at(*key).value(typed) == value


def test_a_plan_with_no_name_or_anothers_is_refused():
    grid = plan_grid.grid_of({name: {"kind": "life"} for name in "abc"}, {})
    grid["name"] = ["a", None, "a"]
    with pytest.raises(InputError, match=r"(?s)row 2: give the plan a name.*row 3: another plan"):
        plan_grid.plans_of(grid, {})
