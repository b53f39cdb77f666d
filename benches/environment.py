"""Steps a default learning environment, and writes the seconds to the file that is named."""

import json
import sys
import time
from pathlib import Path

import gymnasium

import odtsim

STEPS = 20_000


def reposition() -> dict[str, float]:
    env = gymnasium.make("odtsim/Reposition-v0")
    env.action_space.seed(0)
    actions = [env.action_space.sample() for _ in range(STEPS)]
    start = time.perf_counter()
    env.reset(seed=0)
    for action in actions:
        if env.step(action)[2]:
            env.reset()
    return {"simulate_s": time.perf_counter() - start}


def fleet() -> dict[str, float]:
    """Random actions, and then the same again with the compiled core alone."""
    env = odtsim.parallel_env()
    space = env.action_space(env.possible_agents[0])
    space.seed(0)
    lists = [[int(space.sample()) for _ in env.possible_agents] for _ in range(STEPS)]
    dicts = [dict(zip(env.possible_agents, actions, strict=True)) for actions in lists]
    start = time.perf_counter()
    for step, named in enumerate(dicts):
        if not env.agents:
            env.reset(seed=step)
        env.step(named)
    middle, core, is_over = time.perf_counter(), env._episodes.game, True
    for step, actions in enumerate(lists):
        if is_over:
            core.reset(step)
        is_over = core.step(actions)[-1]
    return {"simulate_s": middle - start, "core_s": time.perf_counter() - middle}


Path(sys.argv[2]).write_text(json.dumps({"reposition": reposition, "fleet": fleet}[sys.argv[1]]()))
