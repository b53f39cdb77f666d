"""Both learning environments, policies as strategies, and the examples that learn."""

import importlib
import pickle
import subprocess
import sys
from pathlib import Path

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env
from pettingzoo.test import parallel_api_test, parallel_seed_test
from polars.testing import assert_frame_equal

import odtsim

pytestmark = pytest.mark.usefixtures("in_empty_folder")

BID, TAKE, GO = 1, 5, 9


def sweep(*own, out="out", **settings):
    given = {key.replace("__", "."): value for key, value in settings.items()}
    given = {"sweep.fleet_sizes": [16], "sweep.seeds": [1000], "fleet.idle": "park"} | given
    return odtsim.run(out=out, set=given, strategies=own, figures=False)


def test_the_environment_passes_gymnasiums_checker():
    with gymnasium.make("odtsim/Reposition-v0", render_mode="rgb_array") as env:
        check_env(env.unwrapped)


def play(env, seed, actions):
    steps = [env.reset(seed=seed)[0].tolist()]
    for action in actions:
        observation, reward, is_over, _, info = env.step(action)
        steps.append((observation.tolist(), reward))
        if is_over:
            return steps, info
    raise AssertionError("the episode did not end")


def test_an_episode_repeats_by_seed_and_parking_in_it_is_the_pipelines_run():
    with gymnasium.make("odtsim/Reposition-v0", pipeline="paper") as env:
        actions = [env.action_space.sample() for _ in range(60)]
        assert play(env, 1000, actions) == play(env, 1000, actions) != play(env, 1001, actions)
        steps, info = play(env, 1000, [np.arange(8)] * 60)
        with pytest.raises(odtsim.Error, match="call `reset`"):
            env.step(actions[0])
    run = sweep(sweep__strategies=["central"], sweep__fleet_sizes=[4]).runs.row(0, named=True)
    assert (info["served"], info["profit"]) == (run["served"], pytest.approx(run["profit"]))
    assert sum(reward for _, reward in steps[1:]) == pytest.approx(run["profit"])


@pytest.mark.parametrize("context", ["fork", "spawn"])
def test_environments_in_other_processes_equal_those_in_this_one(context):
    script = f"""import gymnasium, odtsim
def rewards(**options):
    fleet = {{"sweep.fleet_sizes": [200], "time.ticks": 40}}
    envs = gymnasium.make_vec("odtsim:odtsim/Reposition-v0", 2, set=fleet, **options)
    envs.reset(seed=1000)
    envs.action_space.seed(0)
    earned = [envs.step(envs.action_space.sample())[1].tolist() for _ in range(25)]
    envs.close()
    return earned
here = rewards(vectorization_mode="sync")
assert rewards(vectorization_mode="async", vector_kwargs={{"context": "{context}"}}) == here
"""
    subprocess.run([sys.executable, "-c", script], check=True, timeout=120)


def test_both_environments_are_pickled_in_mid_episode_and_drawn():
    one = gymnasium.make("odtsim/Reposition-v0", render_mode="rgb_array")
    many = odtsim.parallel_env(render_mode="rgb_array")
    for env, act in (
        (one, one.action_space.sample),
        (many, lambda: {agent: many.action_space(agent).sample() for agent in many.agents}),
    ):
        env.reset(seed=1000)
        first = env.render()
        for _ in range(20):
            env.step(act())
        again = pickle.loads(pickle.dumps(env))
        for action in [act() for _ in range(20)]:
            np.testing.assert_equal(again.step(action), env.step(action))
        np.testing.assert_equal(again.render(), env.render())
        assert (first.dtype, first.shape) == (np.uint8, env.render().shape)
        assert (first != env.render()).any()
        np.testing.assert_equal(again.reset(), env.reset())


def test_a_searched_policy_beats_parking_on_seeds_that_it_has_not_seen():
    gain, half_width = importlib.import_module("learn_to_reposition").gain_over_parking()
    assert gain > half_width


@pytest.mark.filterwarnings("error")
def test_the_fleet_passes_pettingzoos_tests():
    parallel_api_test(odtsim.parallel_env(), num_cycles=1000)
    parallel_seed_test(odtsim.parallel_env)


class Eager(odtsim.Policy):
    """Bids for its cheapest request when it has no stops."""

    def choose(self, observation, chance):
        return BID if observation["observation"][3] == 0 else 0


def test_a_policy_that_bids_as_greedy_does_gives_greedys_run():
    ours = sweep(Eager, sweep__strategies=["eager"], fleet__idle="maraud", radio__loss=0.2)
    theirs = sweep(out="theirs", sweep__strategies=["greedy"], radio__loss=0.2)
    assert_frame_equal(ours.events.drop("run_id"), theirs.events.drop("run_id"))
    assert_frame_equal(ours.messages.drop("run_id"), theirs.messages.drop("run_id"))


class Whimsical(odtsim.Policy):
    """Any action that is allowed, by all that it observes."""

    def choose(self, observation, chance):
        allowed = np.flatnonzero(observation["action_mask"])
        return allowed[int(np.abs(observation["observation"]).sum() * 100) % len(allowed)]


@pytest.mark.parametrize("reward", ["own", "fleet"])
def test_an_episode_is_the_run_that_its_policy_has_in_a_sweep(reward):
    real = {"radio.capacity_mbit_s": 6, "fleet.pooling": True, "measures.warm_up_s": 52}
    env = odtsim.parallel_env(set=real, reward=reward)
    (seen, _), earned, kinds = env.reset(seed=1000), np.zeros(16), set()
    while env.agents:
        assert all(env.observation_space(agent).contains(seen[agent]) for agent in env.agents)
        assert env.state_space.contains(env.state())
        actions = {agent: Whimsical().choose(seen[agent], 0) for agent in env.agents}
        kinds |= {np.searchsorted([BID, TAKE, GO], it, side="right") for it in actions.values()}
        seen, rewards, *_ = env.step(actions)
        earned += list(rewards.values())
    results = sweep(Whimsical, sweep__strategies=["whimsical"], **real)
    assert env.score == results.runs.select(odtsim.Score._fields).row(0)
    own = (results.vehicles["income"] - results.vehicles["cost"]).to_numpy()
    assert earned == pytest.approx(own if reward == "own" else np.full(16, own.sum()))
    assert (len(kinds), "No violations" in results.check()) == (4, True)


def test_a_vehicle_observes_only_what_the_radio_has_brought():
    def observed(**settings):
        env = odtsim.parallel_env(set={"radio.loss": 1, **settings}, fleet_size=4)
        env.reset(seed=1000)
        steps = [(env.step({})[0], env.state()) for _ in range(50)]
        seen = [[it["observation"] for it in step.values()] for step, _ in steps]
        return np.array(seen), np.array([state for _, state in steps])

    (seen, state), (other_seen, other_state) = observed(), observed(**{"demand.probability": 0.9})
    assert (seen == other_seen).all()
    assert (state != other_state).any()
    assert (seen != observed(**{"radio.loss": 0})[0]).any()


def test_an_observation_holds_what_the_manual_says():
    Path("nodes.csv").write_text("id,lon,lat\n0,0.001,0.001\n1,0.003,0.001\n2,0.005,0.001\n")
    streets = "".join(f"{a},{b},300,30\n" for a, b in ((0, 1), (1, 0), (1, 2), (2, 1)))
    Path("edges.csv").write_text("from,to,length_m,time_s\n" + streets)
    Path("trips.csv").write_text("time_s,origin,destination\n0,1,2\n")
    Path("fleet.csv").write_text("vehicle,node\na,0\nb,1\n")
    files = {"network.nodes": "nodes.csv", "network.edges": "edges.csv", "fleet.file": "fleet.csv"}
    files |= {"demand.file": "trips.csv", "network.kind": "streets", "network.sources": "all"}
    Path("town.toml").write_text("".join(f'{key} = "{value}"\n' for key, value in files.items()))
    env = odtsim.parallel_env("town.toml", fleet_size=2, requests=2, zones=1)
    seen = env.reset(seed=0)[0]["vehicle_0"]
    own = [-0.2224, 0, 0, 0, 0, 0, 1, 1]
    offer = [1, 0.6, 0.3, 1 - 0.6 / 2.1, 0.5, 4.5, 1]
    assert seen["observation"] == pytest.approx([*own, *offer, *[0] * 7, 0.5, 0, 1, 1], abs=1e-4)
    assert seen["action_mask"].tolist() == [1, 1, 0, 1, 0, 1]
    for actions in ({"vehicle_0": 6}, {"vehicle_0": -1}, {"nobody": 0}):
        with pytest.raises(odtsim.Error):
            env.step(actions)


def test_the_training_example_runs_in_short():
    example = importlib.import_module("train_a_fleet")
    table = example.judge(example.train(300_000), range(2000, 2010), Path("out"))
    assert table["strategy"].to_list()[:2] == ["learnt", "random-choice"]
    random = table.row(1, named=True)
    assert (table.height, random["lead"] > random["lead_95"]) == (6, True)
