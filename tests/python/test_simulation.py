"""A stepped run, the values that it gives, and the errors that lead to a strategy's fault."""

import copy
import importlib
import json
import math
import os
import pickle
import re
import shlex
import signal
import subprocess
import sys
import threading
from pathlib import Path
from xml.etree import ElementTree

import polars as pl
import pytest
from polars.testing import assert_frame_equal

import odtsim
from odtsim import Network, Reach, Request, Schedule, Simulation

pytestmark = pytest.mark.usefixtures("in_empty_folder")

# Sources 0 to 4 in a row, 200 m and 20 s apart. A radio reaches the next, and no farther.
STREET = Network.grid(5)
ONE_RUN = {"sweep.fleet_sizes": [4], "sweep.seeds": [1000], "report.study": None}


def on_street(strategy, vehicles, *requests, **settings):
    given = {key.replace("__", "."): value for key, value in settings.items()}
    return Simulation(
        network=STREET, strategy=strategy, vehicles=vehicles, requests=requests, set=given
    )


def measures(run):
    return dict(run.finish().results().measures.select("name", "sum").rows())


def test_stepped_to_the_end_it_gives_the_sweeps_tables():
    greedy = importlib.import_module("strategies").PythonGreedy
    settings = ONE_RUN | {"sweep.strategies": ["python-greedy"], "radio.loss": 0.2}
    swept = odtsim.run(out="out", set=settings, strategies=[greedy], figures=False)
    run = Simulation("paper", set={"radio.loss": 0.2}, strategy=greedy, fleet_size=4, seed=1000)
    events = [event for tick in run for event in tick]
    stepped = run.results()
    for table in ("runs", "requests", "ticks", "vehicles", "messages", "hours", "events"):
        assert_frame_equal(getattr(stepped, table), getattr(swept, table), check_exact=True)
    assert events == run.events == swept.events.select(odtsim.Event._fields).rows()
    assert run.score == swept.runs.select(odtsim.Score._fields).row(0)
    assert "No violations" in stepped.check()
    with pytest.raises(odtsim.Error, match="the run is over"):
        run.step()


def test_unset_it_is_the_first_run_of_the_first_scenario():
    run = Simulation(set={"sweep.axes.radio.loss": [1, 0]}).finish()
    row = run.results("out").runs.select("strategy", "fleet_size", "seed", "served").row(0)
    assert row == ("selfish", 4, 1, 0)


def test_a_run_can_be_read_added_to_and_copied_between_steps():
    run = on_street("greedy", [0, 4], service__max_wait_s=45)
    run.step()
    ahead = copy.deepcopy(run)
    added = ahead.add_request(1, 2)
    assert added == Request(1, 2, released=5, window=(5, 50), direct=(20, 200))
    ahead.step()
    assert [(request, claim.vehicle) for request, claim in ahead.heard(0)] == [(added, 0)]
    assert ahead.heard(1) == run.requests == []
    stops = [odtsim.Stop(0, True, 1, 25.0), odtsim.Stop(0, False, 2, 45.0)]
    assert (ahead.vehicles[0].schedule.stops, ahead.statuses) == (stops, ["assigned"])
    assert ahead.vehicles[1].schedule.best_insertion(added) is None
    assert ahead.finish().score == (1, 1, pytest.approx(1.5 + 0.4 - 0.4), pytest.approx(0.4))
    assert "No violations" in ahead.results().check()
    assert run.tick == 1


def test_a_copy_has_agents_of_its_own():
    class Counter(odtsim.Agent):
        calls = 0

        def act(self, round, vehicle):
            self.calls += 1 + vehicle.id

    run = on_street(Counter, [0, 1])
    run.step()
    other = run.copy()
    other.step()
    assert [[agent.calls for agent in it.agents] for it in (run, other)] == [[1, 2], [2, 4]]


def test_a_strategys_name_stays_text_in_the_picture():
    class Odd(odtsim.Dispatcher):
        name = "<b>&"

        def dispatch(self, fleet):
            pass

    picture = ElementTree.fromstring(on_street(Odd, [0])._repr_svg_())
    assert "<b>& at 0 s" in "".join(picture.itertext())


def test_values_are_built_printed_compared_and_pickled():
    request = Request(1, 3, id=2, seats=2, released=10, longest_ride=60)
    insertion = Schedule(STREET, 0).best_insertion(request)
    assert (insertion.pickup, insertion.schedule.distance) == (20, 600)
    assert Network([(200 * n, 0) for n in range(5)], [(n, n + 1) for n in range(4)]) == STREET
    run = on_street("greedy", [0], request)
    for _ in range(3):
        events = run.step()
    values = [request, insertion, STREET, run.network, *run.vehicles, *run.heard(0), *events]
    for value in [*values, run.score, Simulation().network, odtsim.Spreading(claims=Reach(2))]:
        again = pickle.loads(pickle.dumps(value))
        assert (again, hash(again), repr(again)) == (value, hash(value), repr(value))
        assert " at 0x" not in repr(value)
    assert pickle.loads(pickle.dumps(insertion)).schedule.without(2) == Schedule(STREET, 0)
    assert eval(repr(request)) == request != Request(1, 3)
    assert insertion.schedule != Schedule(STREET, 0)
    assert Network.grid(5, speed_m_per_s=5) != STREET
    assert math.isnan(request.direct[0])


@pytest.mark.parametrize(
    ("mistake", "words"),
    [
        (lambda: Network([(0, 0), (9, 0), (20, 0)], [(0, 1)]), "not strongly connected"),
        (lambda: Network([(0, 0), (9, 0)], [(0, 2)]), "two of the 2 places"),
        (lambda: Network([(0, 0), (math.nan, 0)], [(0, 1)]), "cannot be NaN"),
        (lambda: Network.grid(1), "at least two sources"),
        (lambda: Request(0, 1, released=10, window=(5, 20)), "cannot have the window"),
        (lambda: Request(0, 1, released=math.nan), "`released` cannot be NaN"),
        (lambda: on_street("greedy", [7]), "no source"),
        (lambda: on_street("greedy", []), "fleet_sizes"),
        (lambda: on_street("greedy", [0], Request(0, 9)), "from 0 to 4"),
        (lambda: on_street("gredy", [0]), "greedy"),
        (lambda: on_street("central", [0]).heard(0), "needs no radio"),
        (lambda: on_street("greedy", [0]).results(), "no tables yet"),
        (lambda: Simulation().add_request(0, 1, released=2000), "last tick starts at 995 s"),
        (lambda: Simulation().add_request(Request(0, 1), seats=2), "`origin` cannot be Request"),
        (lambda: Simulation(repositioner=Slow), "is no Repositioner"),
        (lambda: Simulation(seed=-1), "`seed` cannot be -1"),
        (lambda: Simulation(fleet_size=3, vehicles=[0]), "3 vehicles, and 1 places"),
        (lambda: Simulation("paper", network=STREET), "both are given"),
        (
            lambda: Schedule(STREET, 0).best_insertion(Request(1, 2))[0].insertions(Request(2, 3)),
            "an `id` of its own",
        ),
    ],
)
def test_a_mistake_has_its_cause_and_remedy(mistake, words):
    with pytest.raises(odtsim.Error, match=f"(?s)(?=.*fix: ).*{words}"):
        mistake()


class Slow(odtsim.Agent):
    """Plans a pickup, and dawdles for 15 s before it follows the plan."""

    plan = None

    def act(self, round, vehicle):
        if self.plan and vehicle.now == 15:
            vehicle.adopt(self.plan.schedule)
        for request in vehicle.open_requests():
            self.plan = self.plan or vehicle.schedule.best_insertion(request)


def test_a_refusal_says_why_and_an_exception_says_where():
    run = on_street(Slow, [4, 0], Request(1, 2, window=(0, 23)))
    place = re.escape("slow, 2 vehicles, seed 1: tick 3 (15 s): vehicle 1, round 0")
    with pytest.raises(odtsim.Error, match=f"(?s){place}.*in act.*12 s after its window") as raised:
        run.finish()
    refusal = raised.value.__cause__.refusal
    assert (refusal[:5], run.refusals) == ((1, 0, 0, "window", 12), [refusal])
    assert run.copy().now == 15


FAULTY = """import odtsim
LIMIT = 35
class Faulty(odtsim.Agent):
    def act(self, round, vehicle):
        assert (vehicle.id, vehicle.now) != (2, LIMIT), "it's late"
"""
SETS = {"sweep.strategies": ["faulty"], "sweep.fleet_sizes": [2, 3], "sweep.seeds": [1000]}


@pytest.mark.parametrize(
    ("ending", "arguments"),
    [
        (f"odtsim.run(set={SETS}, strategies=[Faulty])", []),
        ("odtsim.main([Faulty])", ["run", "paper", *(f"--set={k}={v}" for k, v in SETS.items())]),
    ],
)
def test_the_offered_commands_repeat_a_python_strategys_runs(ending, arguments):
    def shell(command):
        return subprocess.run(command, shell=True, capture_output=True, text=True, check=False)

    Path("my script.py").write_text(FAULTY + ending)
    first = [sys.executable, "my script.py", *arguments]
    first = subprocess.run(first, capture_output=True, text=True, check=False).stderr
    again = shell(re.search("to repeat this run alone: (.*)", first)[1]).stderr
    for text in (first, again):
        assert "faulty, 3 vehicles, seed 1000: tick 7 (35 s): vehicle 2, round 0" in text
        assert "it's late" in text
    assert "1 of 1 run failed" in again

    runs = odtsim.open("notebooks-out/paper").runs
    recorded = json.loads(pl.read_parquet_metadata("notebooks-out/paper/runs.parquet")["odtsim"])
    shell(shlex.join([*recorded["command"], "--out=again"]))
    assert_frame_equal(odtsim.open("again").runs, runs)


class Endless(odtsim.Agent):
    def act(self, round, vehicle):
        while vehicle.now == 10:
            pass


def press_ctrl_c_soon():
    # A shell starts a background job with this signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()


def test_ctrl_c_stops_an_agent_that_loops_and_the_earlier_results_stay():
    odtsim.run(out="out", set=ONE_RUN | {"sweep.strategies": ["auction"]}, figures=False)
    press_ctrl_c_soon()
    with pytest.raises(KeyboardInterrupt):
        odtsim.run(
            out="out",
            set=ONE_RUN | {"sweep.strategies": ["greedy", "endless"]},
            strategies=[Endless],
        )
    assert odtsim.open("out").runs["strategy"].to_list() == ["auction"]

    run = on_street(Endless, [0])
    press_ctrl_c_soon()
    with pytest.raises(KeyboardInterrupt):
        run.finish()
    assert run.copy().now == 10


def test_a_strategy_that_is_not_listed_is_not_passed_over_in_silence():
    with pytest.warns(UserWarning, match='"endless" is not run, since `sweep.strategies`'):
        odtsim.run(out="out", set=ONE_RUN, strategies=[Endless], figures=False)


def test_a_debuggers_hook_sees_an_agent():
    seen = set()
    threading.settrace(lambda frame, *_: seen.add(frame.f_code.co_name))
    try:
        on_street(Slow, [0]).step()
    finally:
        threading.settrace(None)
    assert "act" in seen


def test_a_program_that_leaves_runs_open_ends_quietly():
    script = FAULTY + "runs = [odtsim.Simulation(strategy=Faulty) for _ in range(3)]\n"
    done = subprocess.run([sys.executable, "-c", script + "runs[0].step()"], capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")


def test_a_strategy_cannot_step_its_own_run():
    class Nosy(odtsim.Agent):
        def act(self, round, vehicle):
            run.step()

    run = on_street(Nosy, [0])
    with pytest.raises(odtsim.Error, match="in the middle of a step"):
        run.step()


def test_what_is_sent_in_the_only_round_arrives_and_costs_what_the_agent_says():
    class Gossip(odtsim.Agent):
        def message_bytes(self, message):
            return 10 * len(message)

        def act(self, round, vehicle):
            vehicle.measure(f"heard by {vehicle.id}", len(vehicle.inbox()))
            if vehicle.id == 0:
                vehicle.send("hello", reach=Reach(hops=1))

    run = on_street(Gossip, [0, 1, 2])
    assert measures(run) == {"heard by 0": 0, "heard by 1": 119, "heard by 2": 0}
    assert run.results().messages.select("messages", "bytes").row(0) == (120, 120 * (50 + 8))


@pytest.mark.parametrize(("tells", "hearers"), [(False, [0]), (True, [0, 1])])
def test_an_agent_narrows_the_news_and_passes_it_on(tells, hearers):
    class Discreet(odtsim.Agent):
        def news_spreading(self):
            return odtsim.Spreading(announcements=Reach(hops=1), digests=None)

        def act(self, round, vehicle):
            if tells and vehicle.id == 0:
                vehicle.tell(vehicle.news(), Reach(hops=1))

    run = on_street(Discreet, [1, 2, 3], Request(0, 1))
    run.step()
    assert [vehicle for vehicle in range(3) if run.heard(vehicle)] == hearers


def test_agents_hand_a_request_over():
    class Relay(odtsim.Agent):
        rounds = 2

        def act(self, round, vehicle):
            if vehicle.now == 0 and round == vehicle.id:
                vehicle.adopt(vehicle.schedule.best_insertion(vehicle.request(0)).schedule)
                if vehicle.id == 0:
                    vehicle.claim(0)
                    vehicle.agree_to_give(1, [0])
                else:
                    [(request, claim)] = vehicle.claims()
                    vehicle.claim_from(claim.vehicle, request.id)

    results = on_street(Relay, [0, 1], Request(2, 4)).finish().results()
    assert results.runs.select("served", "pulls", "wasted_trips").row(0) == (1, 1, 0)
    assert results.events.filter(kind="hand_over")["other_vehicle_id"].to_list() == [1]
    assert "No violations" in results.check()


def test_a_repositioner_gives_a_habit():
    class Homing(odtsim.Repositioner):
        def reposition(self, situation):
            situation.set_habit(0, [3])

    run = Simulation(network=STREET, strategy="central", repositioner=Homing, vehicles=[0])
    assert run.finish().vehicles[0].schedule.start == 3
