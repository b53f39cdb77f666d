"""Steps the default learning environment, and writes the seconds to the file that is named."""

import json
import sys
import time
from pathlib import Path

import gymnasium

with gymnasium.make("odtsim:odtsim/Reposition-v0") as env:
    env.action_space.seed(0)
    actions = [env.action_space.sample() for _ in range(20_000)]
    start = time.perf_counter()
    env.reset(seed=0)
    for action in actions:
        if env.step(action)[2]:
            env.reset()
    Path(sys.argv[1]).write_text(json.dumps({"simulate_s": time.perf_counter() - start}))
