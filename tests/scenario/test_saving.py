"""A saved scenario moves with its job folder, and knows when its files have changed."""

import shutil
import tomllib
from dataclasses import replace
from pathlib import Path

import pytest

import model_office as mo
from model_office.inputs.bundled import SCENARIOS
from model_office.reporting import folder
from model_office.scenario import digests
from model_office.scenario.saving import to_toml
from tests.helpers import command, scenario

LAPSES = "policy_year,rate\n1,0.12\n2,0.08\n"
POLICIES = "plan,issue_age,issue_year,amount\nwhole_life,35,1965,50000\n"
CSV = ("--format", "csv")


@pytest.fixture
def job(tmp_path, monkeypatch):
    (job := tmp_path / "job").mkdir()
    (job / "lapses.csv").write_text(LAPSES)
    (job / "pol[1].csv").write_text(POLICIES)
    (job / "s.toml").write_text('extends = "rosser-1962"\nexperience.withdrawal = "lapses.csv"')
    monkeypatch.chdir(tmp_path)
    rendered = folder._rendered
    monkeypatch.setattr(  # charts are slow, and beside the point
        folder, "_rendered", lambda report, out: rendered(replace(report, charts=()), out)
    )
    return job


def test_a_moved_job_repeats_its_run_and_says_what_has_changed(job):
    first = command("project", "job/s.toml", "--out", "job/out", *CSV)
    shutil.move(job, "moved")
    again = command("project", "moved/out/scenario.toml", "--out", "moved/out", *CSV)
    assert again.rows().equals(first.rows())
    assert "changed" not in again.err
    Path("moved/lapses.csv").write_text(LAPSES + "3,0.05\n")
    assert "lapses.csv has changed" in mo.project("moved/out/scenario.toml").notices[0]
    unused = mo.load_scenario("moved/out/scenario.toml", {"experience.withdrawal": 0.1})
    assert not unused.notices


def test_value_records_its_file_and_date(job):
    first = command("value", "job/pol[1].csv", "--as-of", "31 Dec 1971", "--out", "job/out", *CSV)
    shutil.move(job, "moved")
    saved = "moved/out/value-scenario.toml"
    again = command("value", "--scenario", saved, *CSV)
    assert again.rows().equals(first.rows())
    assert "changed" not in again.err
    Path("moved/pol[1].csv").write_text(POLICIES + "whole_life,40,1966,1000\n")
    assert "pol[1].csv has changed" in command("value", "--scenario", saved, *CSV).err
    assert "--as-of is missing" in command("value", "other.csv", "--scenario", saved).err
    assert "FILE is missing" in command("value", "--as-of", "1971-12-31").err
    assert mo.project(saved).to_frame().equals(mo.project("rosser-1962").to_frame())
    assert not mo.load_scenario(saved).notices


def test_a_download_and_a_bundled_file_keep_full_paths(job):
    download = tomllib.loads(to_toml(mo.load_scenario(job / "s.toml")))
    assert download["experience"]["withdrawal"] == str(job.resolve() / "lapses.csv")
    accounts = str(SCENARIOS / "accounts.csv")
    bundled = tomllib.loads(to_toml(scenario(company={"accounts": accounts}), job))
    assert bundled["company"]["accounts"] == accounts


def test_a_large_file_is_sampled_from_end_to_end(tmp_path, monkeypatch):
    monkeypatch.setattr(digests, "BLOCK", 2)
    monkeypatch.setattr(digests, "MOST_BLOCKS", 3)
    texts = ["0123456789", "x123456789", "0123x56789", "012345678x", "01234566789"]
    for name, text in enumerate([*texts, texts[0]]):
        (tmp_path / str(name)).write_text(text)
    found = {digests.digest_of(path) for path in tmp_path.iterdir()}
    assert len(found) == len(texts)
    assert all(digest.startswith("sampled:") for digest in found)
