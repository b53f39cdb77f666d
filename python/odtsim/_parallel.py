"""`odtsim.parallel_env`: each vehicle learns what to bid for, and where to go."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np
from gymnasium.spaces import Box, Dict, Discrete
from numpy.typing import NDArray
from pettingzoo import ParallelEnv

from odtsim._episodes import METADATA, Episodes, checked_mode, drawn_seed
from odtsim._native import Error, FleetGame
from odtsim._settings import assignments, whole
from odtsim._simulation import Start
from odtsim._strategy import Observation, sight
from odtsim._values import Score

PAPERS_FLEET = 16
Infos = dict[str, dict[str, Any]]


class FleetEnv(ParallelEnv):  # type: ignore[misc]
    """docs/learning.md describes the arguments, the observations, the actions and the rewards."""

    metadata: Mapping[str, Any] = {"name": "odtsim_fleet_v0", **METADATA}

    def __init__(
        self,
        pipeline: str | os.PathLike[str] | None = None,
        *,
        set: Mapping[str, object] | None = None,
        fleet_size: int | None = None,
        reward: str = "own",
        requests: int = 4,
        zones: int = 8,
        render_mode: str | None = None,
    ) -> None:
        if reward not in ("own", "fleet"):
            raise Error(f"`reward` cannot be {reward!r}\n  fix: give 'own' or 'fleet'")
        usual = {"sweep.fleet_sizes": [PAPERS_FLEET]} if pipeline is None else {}
        size = None if fleet_size is None else whole("fleet_size", fleet_size)
        start = Start(pipeline, assignments({**usual, **(set or {})}), fleet_size=size)
        self.render_mode = checked_mode(render_mode)
        self._episodes = Episodes(FleetGame, start, *sight(requests, zones))
        self._is_shared = reward == "fleet"
        self._random = np.random.default_rng()
        self._profits: list[float] = []
        self.centres = np.array(self._episodes.game.centres())
        """Where each zone's centre is, in metres east and north."""
        self.score = Score(0, 0, 0.0, 0.0)
        """The episode's totals so far."""
        vehicles, values, actions = self._episodes.game.sizes()
        self.possible_agents = [f"vehicle_{number}" for number in range(vehicles)]
        self.agents: list[str] = []
        self.action_spaces = {agent: Discrete(actions) for agent in self.possible_agents}
        self.observation_spaces = {
            agent: Dict(observation=numbers(values), action_mask=Box(0, 1, (actions,), np.int8))
            for agent in self.possible_agents
        }
        self.state_space = numbers(len(self.state()))

    def observation_space(self, agent: str) -> Dict:
        return self.observation_spaces[agent]

    def action_space(self, agent: str) -> Any:
        return self.action_spaces[agent]

    def reset(
        self, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[dict[str, Observation], Infos]:
        if seed is not None:
            self._random = np.random.default_rng(whole("seed", seed, bits=64))
        report = self._episodes.reset(drawn_seed(self._random) if seed is None else seed)
        values, masks, self._profits, self.score, _ = report
        self.agents = list(self.possible_agents)
        return self._observations(values, masks), {agent: {} for agent in self.agents}

    def step(
        self, actions: Mapping[str, int]
    ) -> tuple[dict[str, Observation], dict[str, float], dict[str, bool], dict[str, bool], Infos]:
        agents = self.possible_agents
        if not actions.keys() <= self.action_spaces.keys():
            unknown = next(agent for agent in actions if agent not in self.action_spaces)
            raise Error(f"there is no agent {unknown!r}\n  fix: use the names in `agents`")
        report = self._episodes.step([actions.get(agent, 0) for agent in agents])
        values, masks, profits, score, is_over = report
        if self._is_shared:
            rewards = dict.fromkeys(agents, score.profit - self.score.profit)
        else:
            changes = zip(agents, profits, self._profits, strict=True)
            rewards = {agent: now - before for agent, now, before in changes}
        self._profits, self.score = profits, score
        if is_over:
            self.agents = []
        ended, cut = dict.fromkeys(agents, False), dict.fromkeys(agents, is_over)
        return self._observations(values, masks), rewards, ended, cut, {it: {} for it in agents}

    def _observations(self, values: bytearray, masks: bytearray) -> dict[str, Observation]:
        rows = zip(
            self.possible_agents,
            np.frombuffer(values, np.float32).reshape(len(self.possible_agents), -1),
            np.frombuffer(masks, np.int8).reshape(len(self.possible_agents), -1),
            strict=True,
        )
        return {agent: {"observation": row, "action_mask": mask} for agent, row, mask in rows}

    def state(self) -> NDArray[np.float32]:
        return np.array(self._episodes.game.state(), np.float32)

    def render(self) -> NDArray[np.uint8] | None:
        return self._episodes.picture() if self.render_mode else None


def numbers(count: int) -> Box:
    return Box(-np.inf, np.inf, (count,), np.float32)
