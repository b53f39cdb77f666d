"""The benchmark harness, on work that takes a moment. Nothing here asserts a time."""

import importlib
import os
import subprocess
import sys
from pathlib import Path

import polars as pl
import pytest

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("ODTSIM", ROOT / "target/release/odtsim")).resolve()
SMALL = ["--only=paper/sweep", "--repeats=1", "--set=sweep.seeds=[1]", "--set=sweep.fleet_sizes=16"]


@pytest.fixture
def bench(tmp_path):
    """Runs the harness with no real data, and with all its files in a temporary folder."""

    def run(*arguments, **variables):
        env = os.environ | {"ODTSIM": PROGRAM, "ODTSIM_DATA": "", "CARGO_TARGET_DIR": tmp_path}
        command = [sys.executable, ROOT / "benches/bench.py", "--results", tmp_path, *arguments]
        done = subprocess.run(command, env=env | variables, capture_output=True, text=True)
        assert "Traceback" not in done.stderr, done.stderr
        return done

    return run


@pytest.fixture
def module(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benches")
    return importlib.import_module


def script(path, text):
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)
    return path


def test_the_released_names_of_parts_are_accepted(bench):
    names = ["ridepy", "dispatcher", "agents", "paper", "sweep", "pull_local", "threads", "porto"]
    names += ["memory", "environment", "extract", "scaling"]
    listed = bench("--list", *(f"--only={name}" for name in names)).stdout
    assert {line.split("/")[0] for line in listed.splitlines()} == set(names)


def test_a_piece_refers_only_to_earlier_pieces_of_its_part(module):
    earlier = {}
    for work in module("work").WORK:
        assert work.name not in earlier
        assert all(earlier[name] == work.part for name in (work.after, work.against) if name)
        earlier[work.name] = work.part


@pytest.mark.parametrize(
    ("argument", "message"),
    [
        ("--only=papr", "no work is called `papr`"),
        ("--beside=no-such-commit", "neither a program nor a commit"),
        (f"--beside={ROOT / 'README.md'}", "cannot run"),
        ("--repeats=0", "at least 1"),
    ],
)
def test_bad_arguments_are_refused(bench, argument, message):
    done = bench(*SMALL, argument)
    assert done.returncode != 0
    assert message in done.stderr


def test_work_without_its_data_is_skipped(bench, tmp_path):
    done = bench("--only=porto", ODTSIM_DATA=tmp_path)
    assert done.returncode == 0
    assert "Skipped porto/central: osm/porto.osm.pbf is not in" in done.stderr


def test_a_program_with_other_results_is_noticed(bench, tmp_path):
    more = '[ "$1" = run ] && set -- "$@" --set=fleet.cost_per_unit=2'
    done = bench(*SMALL, "--beside", script(tmp_path / "other", f'{more}\nexec "{PROGRAM}" "$@"'))
    assert done.returncode == 1
    assert "runs.parquet differs in" in done.stdout


def test_a_side_that_fails_leaves_the_others_timed(bench, tmp_path):
    broken = script(tmp_path / "broken", '[ "$1" = --version ] || { echo oh dear >&2; exit 3; }')
    done = bench(*SMALL, "--beside", broken)
    assert done.returncode == 1
    assert "| paper/sweep | this checkout |" in done.stdout
    assert "oh dear" in done.stdout


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="needs the history")
def test_a_commit_is_built_once_and_has_the_same_rows(bench, tmp_path):
    build = f'mkdir -p target/release && ln -s "{PROGRAM}" target/release/odtsim'
    for cargo in (script(tmp_path / "cargo", build), "false"):
        done = bench(*SMALL, "--beside=HEAD", CARGO=cargo)
        assert done.returncode == 0, done.stderr
        assert "The same rows" in (tmp_path / "results.md").read_text()


@pytest.mark.parametrize(
    ("requests", "expected"),
    [
        ({"run_id": ["y", "x"], "wait_s": [1.0, float("nan")]}, []),
        ({"run_id": ["y", "x"], "wait_s": [1.0, None]}, ["differs in wait_s"]),
        ({"run_id": ["y", "y"], "wait_s": [1.0, float("nan")]}, ["differs in run_id"]),
        ({"run_id": ["y"], "wait_s": [1.0]}, ["has 2 rows against 1"]),
        ({"run_id": ["y", "x"]}, ["has wait_s on one side only"]),
        (None, ["is on one side only"]),
    ],
)
def test_tables_may_differ_only_in_the_names_of_runs(module, tmp_path, requests, expected):
    ours = {"run_id": ["a", "b"], "wait_s": [1.0, float("nan")]}
    for name, ids, table in (("ours", ["a", "b"], ours), ("theirs", ["y", "x"], requests)):
        (tmp_path / name).mkdir()
        pl.DataFrame({"run_id": ids}).write_parquet(tmp_path / name / "runs.parquet")
        if table:
            pl.DataFrame(table).write_parquet(tmp_path / name / "requests.parquet")
    differences, sides = module("same_rows").differences, (tmp_path / "ours", tmp_path / "theirs")
    assert differences(*sides) == [f"requests.parquet {phrase}" for phrase in expected]
    lacking = [phrase for phrase in differences(*sides) if "one side" in phrase]
    assert differences(*sides, may_add=True) == ([] if lacking else differences(*sides))
    assert set(lacking) <= set(differences(*sides[::-1], may_add=True))
