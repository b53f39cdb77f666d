"""`odtsim/Reposition-v0`: learn where to send parked vehicles, while a dispatcher assigns."""

import os
from collections.abc import Mapping
from typing import Any

import gymnasium
import numpy as np
from numpy.typing import NDArray

from odtsim._episodes import METADATA, Episodes, checked_mode, drawn_seed
from odtsim._native import RepositionGame
from odtsim._settings import assignments
from odtsim._simulation import Start

Observation = NDArray[np.float32]
Action = NDArray[np.int64]

COUNTS = 5
HIGHEST_COUNT = 1e6

# The paper's district with a small fleet. Three trips in four start in one corner of it, so
# that vehicles which park drift away from the demand.
DEFAULT = {
    "sweep.fleet_sizes": [8],
    "demand.hot_spots": [
        {"lon": 4.379, "lat": 45.437, "radius_m": 250, "origin_weight": 3, "destination_weight": 0}
    ],
}


class Reposition(gymnasium.Env[Observation, Action]):
    """docs/learning.md describes the observation, the action and the reward."""

    metadata = METADATA

    def __init__(
        self,
        pipeline: str | os.PathLike[str] | None = None,
        set: Mapping[str, object] | None = None,
        strategy: str = "central",
        zones: int = 8,
        step_s: float = 20.0,
        render_mode: str | None = None,
    ) -> None:
        settings = {**(DEFAULT if pipeline is None else {}), **(set or {})}
        start = Start(pipeline or None, assignments(settings), strategy)
        self.render_mode = checked_mode(render_mode)
        self._episodes = Episodes(RepositionGame, start, zones, step_s)
        self.centres = np.array(self._episodes.game.centres())
        """Where each zone's centre is, in metres east and north."""
        count = len(self.centres)
        self.action_space = gymnasium.spaces.MultiDiscrete([count] * count)
        highest = np.array([HIGHEST_COUNT] * (count * COUNTS) + [1.0], dtype=np.float32)
        self.observation_space = gymnasium.spaces.Box(np.zeros_like(highest), highest)
        self._profit = 0.0

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        super().reset(seed=seed)
        values, score, _ = self._episodes.reset(
            drawn_seed(self.np_random) if seed is None else seed
        )
        self._profit = 0.0
        return np.array(values, np.float32), score._asdict()

    def step(self, action: Action) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        values, score, is_over = self._episodes.step(np.asarray(action).tolist())
        reward, self._profit = score.profit - self._profit, score.profit
        return np.array(values, np.float32), reward, is_over, False, score._asdict()

    def render(self) -> Any:
        return self._episodes.picture() if self.render_mode else None
