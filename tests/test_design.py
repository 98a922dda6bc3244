"""Each idea has one home."""

import re
from collections import Counter

from tests.helpers import ROOT

PACKAGE = ROOT / "model_office"
SOURCES = {path.relative_to(PACKAGE): path.read_text("utf-8") for path in PACKAGE.rglob("*.py")}


def test_a_class_name_means_one_thing():
    names = Counter(re.findall(r"^class (\w+)", "\n".join(SOURCES.values()), re.MULTILINE))
    assert [name for name, count in names.items() if count > 1] == []


def test_only_tax_and_the_schema_know_which_law_it_is():
    knowing = {path.parts[0] for path, text in SOURCES.items() if re.search("807d|818c", text)}
    assert knowing == {"tax", "scenario"}
