"""What both learning environments share."""

from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from odtsim._native import Error, FleetGame, RepositionGame

Game = TypeVar("Game", FleetGame, RepositionGame)

METADATA = {"render_modes": ["rgb_array"], "render_fps": 10}
# Training stays clear of the small seeds that studies report on.
FIRST_DRAWN_SEED = 1 << 32


def drawn_seed(random: np.random.Generator) -> int:
    return FIRST_DRAWN_SEED + int(random.integers(1 << 52))


def checked_mode(render_mode: str | None) -> str | None:
    if render_mode not in (None, "rgb_array"):
        raise Error(f"`render_mode` cannot be {render_mode!r}\n  fix: give 'rgb_array' or None")
    return render_mode


class Episodes(Generic[Game]):
    """A compiled game. It is pickled as its arguments, seed and actions, and then played again."""

    def __init__(self, kind: type[Game], *arguments: Any) -> None:
        self._arguments = arguments
        self.game: Game = kind(*arguments)
        self._seed: int | None = None
        self._actions: list[list[int]] = []

    def reset(self, seed: int) -> Any:
        report = self.game.reset(seed)
        self._seed, self._actions = seed, []
        return report

    def step(self, action: list[int]) -> Any:
        report = self.game.step(action)
        self._actions.append(action)
        return report

    def picture(self) -> NDArray[np.uint8]:
        width, pixels = self.game.picture()
        return np.frombuffer(pixels, np.uint8).reshape(-1, width, 3)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (type(self.game), *self._arguments), (self._seed, self._actions)

    def __setstate__(self, state: tuple[int | None, list[list[int]]]) -> None:
        seed, actions = state
        if seed is not None:
            self.reset(seed)
            for action in actions:
                self.step(action)
