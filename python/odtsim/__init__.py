"""Simulates on-demand transport fleets that coordinate over short-range radio.

`run` runs a pipeline and `open` reads an earlier one's results. Subclass `Agent`, `Dispatcher` or
`Repositioner` for a strategy of your own, and step it in a `Simulation`. `parallel_env` is for
multi-agent learning. Importing this registers `odtsim/Reposition-v0` with Gymnasium.
"""

import os
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

import gymnasium

from odtsim._native import Error, Fleet, Network, Rejected, Request, Schedule, Situation, Vehicle
from odtsim._results import Figure, Results, open
from odtsim._run import main, run
from odtsim._simulation import Simulation
from odtsim._strategy import Agent, Dispatcher, Observation, Policy, Repositioner
from odtsim._values import (
    Battery,
    Charger,
    Claim,
    Event,
    Heard,
    Insertion,
    Reach,
    Refusal,
    Score,
    Spreading,
    Stop,
    VehicleState,
)

if TYPE_CHECKING:
    from odtsim._parallel import FleetEnv

__all__ = [
    "Agent",
    "Battery",
    "Charger",
    "Claim",
    "Dispatcher",
    "Error",
    "Event",
    "Figure",
    "Fleet",
    "Heard",
    "Insertion",
    "Network",
    "Observation",
    "Policy",
    "Reach",
    "Refusal",
    "Rejected",
    "Repositioner",
    "Request",
    "Results",
    "Schedule",
    "Score",
    "Simulation",
    "Situation",
    "Spreading",
    "Stop",
    "Vehicle",
    "VehicleState",
    "main",
    "open",
    "parallel_env",
    "run",
]


def parallel_env(pipeline: str | os.PathLike[str] | None = None, **options: Any) -> "FleetEnv":
    """A PettingZoo environment in which each vehicle is an agent.

    The options are `set`, `fleet_size`, `reward`, `requests`, `zones` and `render_mode`. See
    docs/learning.md.
    """
    if find_spec("pettingzoo") is None:
        raise Error(
            "the multi-agent environment needs PettingZoo\n"
            "  fix: `pip install pettingzoo`, or install odtsim with its extra `multiagent`"
        )
    from odtsim._parallel import FleetEnv

    return FleetEnv(pipeline, **options)


gymnasium.register("odtsim/Reposition-v0", entry_point="odtsim._environment:Reposition")
