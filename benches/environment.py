"""Steps a default learning environment, and writes the seconds to the file that is named."""

import json
import sys
import time
from pathlib import Path

import gymnasium

import odtsim
from odtsim._parallel import FleetEnv

STEPS = 20_000


def reposition() -> float:
    env = gymnasium.make("odtsim/Reposition-v0")
    env.action_space.seed(0)
    actions = [env.action_space.sample() for _ in range(STEPS)]
    start = time.perf_counter()
    env.reset(seed=0)
    for action in actions:
        if env.step(action)[2]:
            env.reset()
    return time.perf_counter() - start


def random_actions(env: FleetEnv) -> list[list[int]]:
    space = env.action_space(env.possible_agents[0])
    space.seed(0)
    return [[int(space.sample()) for _ in env.possible_agents] for _ in range(STEPS)]


def fleet() -> float:
    env = odtsim.parallel_env()
    steps = [dict(zip(env.possible_agents, row, strict=True)) for row in random_actions(env)]
    start = time.perf_counter()
    for step, actions in enumerate(steps):
        if not env.agents:
            env.reset(seed=step)
        env.step(actions)
    return time.perf_counter() - start


def core() -> float:
    """The same steps as `fleet`, with the compiled core alone."""
    env = odtsim.parallel_env()
    steps, game, is_over = random_actions(env), env._episodes.game, True
    start = time.perf_counter()
    for step, actions in enumerate(steps):
        if is_over:
            game.reset(step)
        is_over = game.step(actions)[-1]
    return time.perf_counter() - start


seconds = {"reposition": reposition, "fleet": fleet, "core": core}[sys.argv[1]]()
Path(sys.argv[2]).write_text(json.dumps({"simulate_s": seconds}))
