"""Each idea has one home."""

import ast
import re
from collections import Counter
from graphlib import TopologicalSorter

from tests.helpers import ROOT

PACKAGE = ROOT / "model_office"
SOURCES = {path.relative_to(PACKAGE): path.read_text("utf-8") for path in PACKAGE.rglob("*.py")}


def test_a_class_name_means_one_thing():
    names = Counter(re.findall(r"^class (\w+)", "\n".join(SOURCES.values()), re.MULTILINE))
    assert [name for name, count in names.items() if count > 1] == []


def test_only_tax_and_the_schema_know_which_law_it_is():
    knowing = {path.parts[0] for path, text in SOURCES.items() if re.search("807d|818c", text)}
    assert knowing == {"tax", "scenario"}


def test_no_imports_run_in_a_circle():
    def module(path):
        return ".".join(["model_office", *path.with_suffix("").parts]).removesuffix(".__init__")

    def imported(text):
        """Those at the top of a file, with those that are only for its types."""
        tops = [
            getattr(n, "body", []) if isinstance(n, ast.If) else [n] for n in ast.parse(text).body
        ]
        for node in (node for top in tops for node in top if isinstance(node, ast.ImportFrom)):
            parts = {f"{node.module}.{each.name}" for each in node.names}
            yield from parts & modules or [node.module]

    modules = set(map(module, SOURCES))
    graph = {module(path): set(imported(text)) for path, text in SOURCES.items()}
    graph = {name: needs & modules - {"model_office"} for name, needs in graph.items()}
    assert set(TopologicalSorter(graph).static_order()) == modules
