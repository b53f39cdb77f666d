"""The Python package, as installed: its tables, strategies and notebooks."""

import importlib
import os
import signal
import subprocess
import sys
import threading
from dataclasses import dataclass
from pathlib import Path

import nbclient
import nbformat
import numpy as np
import polars as pl
import pytest
from conftest import EXAMPLES
from polars.testing import assert_frame_equal

import odtsim as package

pytestmark = pytest.mark.usefixtures("in_empty_folder")

SMALL = {
    "sweep.strategies": ["greedy"],
    "sweep.fleet_sizes": [4, 12],
    "sweep.seeds": [1000, 1001],
    "report.study": None,
}


def simulate(*classes, out="out", trips=None, **changes):
    settings = SMALL | {key.replace("__", "."): value for key, value in changes.items()}
    return package.run(out=out, set=settings, strategies=classes, trips=trips, figures=False)


def test_the_tables_equal_the_command_lines(odtsim, tmp_path):
    sets = ["sweep.seeds=[1,2]", "sweep.fleet_sizes=[4,8]"]
    odtsim("run", "paper", "--out", tmp_path / "shell", *(f"--set={each}" for each in sets))
    settings = {"sweep.seeds": range(1, 3), "sweep.fleet_sizes": [4, np.int64(8)]}
    ours = package.run("paper", out="python", set=settings)
    theirs = package.open("shell")
    for name in ("runs", "requests", "ticks", "vehicles", "messages", "events", "summary"):
        assert getattr(ours, name).height > 0
        assert_frame_equal(getattr(ours, name), getattr(theirs, name), check_exact=True)
    assert ours.figures["quality-by-fleet"]._repr_png_().startswith(b"\x89PNG")
    assert "16 runs" in ours.log


def test_the_command_comes_with_the_package():
    command = [Path(sys.executable).with_name("odtsim"), "run", "paper", "--dry-run"]
    assert "680 runs" in subprocess.check_output(command, text=True)
    assert subprocess.run([*command, "--set=radio.range=1"], check=False).returncode == 1


@pytest.mark.parametrize("as_frame", [lambda frame: frame, pl.DataFrame.to_pandas])
def test_trips_can_be_a_frame(as_frame):
    trips = pl.DataFrame({"time_s": [0, 60], "origin": [0, 2], "destination": [1, 3]})
    requests = simulate(trips=as_frame(trips)).requests
    assert requests.select("released_s", "origin", "destination").rows()[:2] == trips.rows()


def test_mistakes_are_exceptions_with_a_remedy():
    with pytest.raises(package.Error, match=r"did you mean `radio\.range_m`"):
        simulate(radio__range=5)
    with pytest.raises(package.Error, match="holds no results"):
        package.open(".")
    with pytest.raises(package.Error, match="is not a strategy"):
        simulate(dict)


def test_ctrl_c_stops_a_sweep_and_leaves_no_tables():
    # A shell starts a background job with this signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        simulate(sweep__seeds="1..200000", output__events=False)
    assert not Path("out/runs.parquet").exists()
    assert simulate().runs.height == 4


@pytest.mark.parametrize(
    ("name", "changes"),
    [("greedy", {}), ("greedy", {"radio__loss": 0.3, "fleet__pooling": True}), ("central", {})],
)
def test_a_python_strategy_equals_the_rust_one_run_for_run(name, changes):
    examples = importlib.import_module("strategies")
    own = {"greedy": examples.PythonGreedy, "central": examples.PythonCentral}[name]
    rust = simulate(out="rust", sweep__strategies=[name], **changes)
    python = simulate(own, out="python", sweep__strategies=[f"python-{name}"], **changes)
    assert rust.runs["served"].min() > 0
    assert_frame_equal(*(each.runs.drop("run_id", "strategy") for each in (rust, python)))
    assert_frame_equal(*(each.events.drop("run_id") for each in (rust, python)))
    assert "No violations" in python.check()


@dataclass
class Counter(package.Dispatcher):
    step: int = 1

    def dispatch(self, fleet):
        fleet.measure("step", self.step)


def test_a_classs_parameters_are_settings_that_can_be_swept():
    swept = {"sweep__axes__strategy__counter__step": [2, 5], "sweep__strategies": ["counter"]}
    results = simulate(Counter, **swept)
    joined = results.runs.join(results.measures, on="run_id")
    assert set(joined.select("strategy_counter_step", "sum").rows()) == {(2, 400), (5, 1000)}
    with pytest.raises(package.Error, match=r"`strategy\.counter\.step` cannot be 0\.5"):
        simulate(Counter, sweep__strategies=["counter"], strategy__counter__step=0.5)


def test_an_exception_fails_that_run_alone_with_its_traceback():
    class Faulty(package.Dispatcher):
        def dispatch(self, fleet):
            return 1 / (len(fleet) - 4)

    with pytest.raises(
        package.Error, match=r"(?s)in dispatch.*ZeroDivisionError.*2 of 4"
    ) as raised:
        simulate(Faulty, sweep__strategies=["faulty"])
    assert isinstance(raised.value.__cause__, ZeroDivisionError)
    assert package.open("out").runs["fleet_size"].to_list() == [12, 12]


def test_an_edit_is_never_served_from_the_cache():
    helper = {"value": 1}

    class Reader(package.Dispatcher):
        def dispatch(self, fleet):
            fleet.measure("value", helper["value"])

    for helper["value"] in (1, 2):
        assert set(simulate(Reader, sweep__strategies=["reader"]).measures["max"]) == {
            helper["value"]
        }


def test_a_class_with_a_version_is_cached_until_its_file_changes():
    script = """import odtsim
class Mine(odtsim.Dispatcher):
    version = "1"
    def dispatch(self, fleet): pass
odtsim.main([Mine])
"""
    sets = ["--set=sweep.strategies=mine", "--set=sweep.fleet_sizes=2", "--set=sweep.seeds=[1]"]
    for text, computed in ((script, 1), (script, 0), (script + "# edited", 1)):
        Path("mine.py").write_text(text)
        command = [sys.executable, "mine.py", "simulate", "paper", *sets]
        assert f"{computed} computed" in subprocess.check_output(command, text=True)


def test_agents_share_nothing_but_what_the_radio_carries():
    kept = []

    class Talker(package.Agent):
        rounds = 2

        def act(self, round, vehicle):
            kept.append(vehicle)
            if round == 0:
                message = ["sent"]
                vehicle.send(message, hops=1)
                message[0] = "changed"
                return
            inbox = vehicle.inbox()
            assert inbox == [(near, ["sent"]) for near, _ in vehicle.neighbours()]
            vehicle.measure("heard", len(inbox))

    assert simulate(Talker, sweep__strategies=["talker"]).measures["sum"].min() > 0
    with pytest.raises(package.Error, match="outside a strategy's turn"):
        kept[0].open_requests()


def test_a_thread_keeps_its_python_state_from_call_to_call():
    own = threading.local()

    class Counter(package.Agent):
        def act(self, round, vehicle):
            own.calls = getattr(own, "calls", 0) + 1
            vehicle.measure("calls", own.calls)

    assert simulate(Counter, sweep__strategies=["counter"]).measures["max"].min() > 10


def test_a_repositioner_combines_with_built_in_strategies():
    class Homing(package.Repositioner):
        def reposition(self, situation):
            for vehicle, schedule in situation.schedules():
                if not schedule:
                    situation.move_to(vehicle, 7)

    results = simulate(Homing, fleet__idle="homing", sweep__strategies=["greedy", "central"])
    moves = results.events.filter(pl.col("kind") == "reposition")
    assert moves["run_id"].n_unique() == 8
    assert set(moves["source_id"]) == {7}
    assert "No violations" in results.check()


def test_repositioners_beside_agents_read_the_history_and_each_others_notes():
    class Greeter(package.Repositioner):
        def reposition(self, situation):
            near = {vehicle for vehicle, _ in situation.neighbours()}
            for sender, note in situation.inbox():
                situation.measure("true", sender in near and note == bytes([sender]))
            situation.measure("history", situation.history() == [(30.0, 3)])
            situation.send(bytes([situation.schedules()[0][0]]))

    Path("history.csv").write_text("time_s,origin,destination\n30,3,5\n")
    results = simulate(Greeter, fleet__idle="greeter", fleet__history="history.csv")
    assert set(results.measures["name"]) == {"true", "history"}
    assert set(results.measures["min"]) == {1}
    assert "reposition" in set(results.messages["kind"])


@pytest.mark.parametrize("name", ["analyse_a_sweep", "write_a_strategy", "debug_a_strategy"])
def test_the_notebook_runs_and_shows_a_figure(name):
    notebook = nbformat.read(EXAMPLES / f"{name}.ipynb", as_version=4)
    nbclient.NotebookClient(notebook, timeout=300).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any({"image/png", "image/svg+xml"} & {*output.get("data", {})} for output in outputs)


def test_results_give_their_own_run_or_an_error():
    first = package.run(out="out", set=SMALL)
    requests, figure = first.requests, first.figures["network"]
    assert simulate().summary["fleet_size"].to_list() == [4, 12]
    assert first.vehicles.height > 0

    second = simulate(sweep__fleet_sizes=[30])
    for kept in (first.runs, first.summary):
        assert kept["fleet_size"].unique().sort().to_list() == [4, 12]
    assert first.requests is requests
    for read in (lambda: first.ticks, lambda: first.figures, first.check, figure._repr_png_):
        with pytest.raises(package.Error, match="another sweep has replaced"):
            read()
    assert first._repr_markdown_() is None
    with pytest.raises(package.Error, match="figures=True"):
        _ = second.summary
    with pytest.raises(package.Error, match="stale"):
        second.table("stale/summary")
    assert second.figures == {}
