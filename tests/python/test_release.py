"""The Python programs that were written for b67d75c, and its results, keep working."""

import shutil
import subprocess
import sys
from pathlib import Path

import polars as pl
from polars.testing import assert_frame_equal

import odtsim as package

RELEASE = Path(__file__).resolve().parents[1] / "fixtures" / "release-2"


def run(program, *arguments):
    subprocess.run([sys.executable, RELEASE / program, *arguments], check=True)


def test_its_results_open(tmp_path):
    results = package.open(shutil.copytree(RELEASE / "results", tmp_path / "old"))
    assert results.runs.height == 28
    for table in ("requests", "ticks", "hours", "vehicles", "messages", "measures", "events"):
        assert set(getattr(results, table)["run_id"]) <= set(results.runs["run_id"])
        assert getattr(results, table).height > 0
    assert "No violations in 28 runs" in results.check()


def test_its_dispatcher_agent_and_repositioner_give_the_released_runs(tmp_path):
    run("program.py", "simulate", RELEASE / "pipeline.toml", "--out", tmp_path)
    old, new = (
        pl.read_parquet(folder / "runs.parquet").filter(pl.col("variant") != "may improve")
        for folder in (RELEASE / "results", tmp_path)
    )
    assert {"soonest", "grab"} <= set(old["strategy"])
    assert_frame_equal(new.select(old.columns).drop("run_id"), old.drop("run_id"))


def test_its_example_strategies_still_equal_the_built_in_ones(tmp_path):
    names = "['greedy', 'central', 'python-greedy', 'python-central']"
    sweep = f"sweep={{strategies={names}, fleet_sizes=[8], seeds=[1000]}}"
    run("strategies.py", "simulate", "paper", "--out", tmp_path, "--set", sweep)
    runs = package.open(tmp_path).runs.drop("run_id", "strategy")
    assert_frame_equal(runs[2:], runs[:2])
