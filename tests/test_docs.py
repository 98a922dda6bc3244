"""The manual is true: its examples run, and its lists are those of the product."""

import re

import pytest
import typer

import model_office as mo
from model_office.cli import program
from scripts import examples, write_scenario_keys
from scripts.examples import BLOCK, GUIDE
from tests.helpers import ROOT, command
from tests.published.comparisons import COMPARISONS, as_row

PAGES = {
    page: page.read_text("utf-8") for page in sorted([ROOT / "README.md", *ROOT.glob("docs/*.md")])
}
WITH_EXAMPLES = [
    page for page, text in PAGES.items() if re.search("^```(sh|python)$", text, re.MULTILINE)
]


def page(name):
    return PAGES[ROOT / "docs" / f"{name}.md"]


def printed_by(text):
    printed = ""
    for arguments in examples.commands(text):
        if arguments[0] == "list" and arguments[1:]:  # A search of the SOA's tables.
            pytest.importorskip("pymort")
        outcome = command(*arguments)
        assert outcome.code == 0, f"{arguments}\n{outcome.err}"
        printed += outcome.out
    return printed


def figures(text):
    """Amounts, rates and counts of three digits or more. Years, laws and forms are not figures."""
    text = re.sub(r"(?i)(sections?|SSAP) \d+|\]\(.*?\)", "", " ".join(text.split()))
    number = r"\d+(?:[,.]\d+)+(?: million|%)?|\d+(?: million|%)|\d{3}\b"
    return re.findall(rf"(?<![\w.,])(?:-(?=\d))?(?:{number})", text)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples.copy_scenarios()
    return tmp_path


@pytest.mark.parametrize("path", WITH_EXAMPLES, ids=lambda path: path.stem)
def test_the_examples_run(path, folder):
    printed_by(PAGES[path])


def test_each_task_of_the_guide_prints_the_figures_that_it_quotes(folder):
    assert len(examples.tasks()) == 6
    for task in examples.tasks():
        printed = set(figures(printed_by(task)))
        quoted = figures(BLOCK.sub("", task))
        unsigned = {figure.lstrip("-") for figure in printed}  # A fall may be put in words.
        assert quoted and set(quoted) - printed - unsigned == set(), task.splitlines()[0]
        [picture] = re.findall(r"!\[.*/(.*)\)", task)
        assert list(folder.glob(f"reports/*/{picture}")), picture
        for report in re.findall(r"`(reports\\.*?)`", task):
            assert (folder / report.replace("\\", "/")).exists(), report


def test_the_guides_scenarios_for_your_own_company_load(folder):
    patterns = [
        body for kind, title, body in BLOCK.findall(PAGES[GUIDE]) if kind == "toml" and not title
    ]
    assert patterns
    for pattern in patterns:
        extract = "scenarios/company-2026/policies-2025.csv"
        (folder / "ours.toml").write_text(pattern.replace("our-extract.xlsx", extract), "utf-8")
        mo.load_scenario("ours.toml")


def test_the_readme_shows_results_that_the_guide_has():
    [results] = re.findall(r"^\| In year 25.*", PAGES[ROOT / "README.md"], re.MULTILINE)
    assert set() < set(figures(results)) <= set(figures(PAGES[GUIDE]))


@pytest.mark.parametrize("path", [ROOT / "README.md", GUIDE], ids=lambda path: path.stem)
def test_the_steps_for_windows_suit_both_of_its_shells(path):
    """Command Prompt has no # comment. PowerShell 5.1 has no &&, and will not activate."""
    blocks = BLOCK.findall(PAGES[path])
    steps = [line for kind, _, body in blocks if kind == "bat" for line in body.splitlines()]
    assert steps and all(step.startswith(("py ", ".venv\\Scripts\\")) for step in steps)
    assert [step for step in steps if re.search("[#&;%']|activate", step)] == []


def test_the_scenario_keys_are_those_of_the_schema():
    assert page("scenario-keys").endswith(write_scenario_keys.tables())


def test_every_command_and_option_is_described():
    manual = "".join(PAGES.values())
    for name, described in typer.main.get_command(program).commands.items():
        assert f"| `{name} " in page("commands")
        options = [
            parameter.opts[0] for parameter in described.params if parameter.opts[0][0] == "-"
        ]
        assert [option for option in options if option not in manual.replace("--no-", "--")] == []


def test_every_public_name_is_listed_and_loads():
    for name in mo.__all__:
        assert re.search(f"`{name}[`(]", page("python")), name
        assert getattr(mo, name)


def test_the_validation_page_gives_todays_misses():
    pytest.importorskip("pymort")
    assert [row for row in map(as_row, COMPARISONS) if row not in page("validation")] == []


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.stem)
def test_links_lead_somewhere(path):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", PAGES[path]):
        target = (path.parent / file) if file else path
        assert target.exists(), file
        if anchor:
            headings = re.findall("^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
