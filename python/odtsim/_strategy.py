"""The classes that a strategy of your own derives from."""

import hashlib
import inspect
import json
import operator
import re
import uuid
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from odtsim._native import Error, Fleet, Situation, Vehicle
from odtsim._settings import whole
from odtsim._values import Spreading

Observation = dict[str, NDArray[Any]]


class Strategy:
    """The constructor's parameters are its settings, such as `strategy.NAME.patience_s`.

    Each needs a default, which gives its type.
    """

    name: ClassVar[str | None] = None
    """What the pipeline calls it. By default `MyIdea` is `my-idea`."""

    version: ClassVar[str | None] = None
    """Without one, its runs are never taken from the cache. With one they are, until it or the file
    of the class changes: raise it when you edit what that file imports."""


class Agent(Strategy, ABC):
    """The decision-maker of one vehicle. Each vehicle gets its own instance."""

    rounds: ClassVar[int] = 1
    """How often `act` is called in a tick. What is sent in one round is in the next one's inbox.
    After the last comes round 0 of the next tick."""

    @abstractmethod
    def act(self, round: int, vehicle: Vehicle) -> None:
        """Takes this vehicle's turn in a round, counted from 0."""

    def news_spreading(self) -> Spreading:
        """How the engine spreads news of requests and claims. It is asked before the run."""
        return Spreading()

    def message_bytes(self, message: Any) -> int | None:
        """The size on the air of a message that is sent with none. `None` is that of its pickle."""
        return None


class Dispatcher(Strategy, ABC):
    """A decision-maker for the whole fleet, which needs no radio."""

    @abstractmethod
    def dispatch(self, fleet: Fleet) -> None:
        """Called once in each tick, before the vehicles move."""


class Repositioner(Strategy, ABC):
    """Decides where empty vehicles go, beside any strategy. `fleet.idle` names it.

    One that `charging.rule` names acts first, and sends vehicles to charge.
    """

    @abstractmethod
    def reposition(self, situation: Situation) -> None:
        """Called once in each tick, after the requests are assigned."""


class Policy(Strategy, ABC):
    """What was learnt in `parallel_env`, as a strategy. Each vehicle gets its own instance."""

    requests: ClassVar[int] = 4
    zones: ClassVar[int] = 8
    """Both as in the environment."""

    @abstractmethod
    def choose(self, observation: Observation, chance: float) -> int:
        """This tick's action. `chance` is from 0 up to 1, from the vehicle's own seeded stream."""

    def _choose(self, values: bytearray, mask: bytearray, chance: float) -> int:
        observation: Observation = {
            "observation": np.frombuffer(values, np.float32),
            "action_mask": np.frombuffer(mask, np.int8),
        }
        action = operator.index(self.choose(observation, chance))
        if action not in range(len(mask)):
            raise ValueError(f"it chose {action}, and the actions are 0 to {len(mask) - 1}")
        return action


ROLES = {Agent: "agent", Dispatcher: "dispatcher", Repositioner: "repositioner", Policy: "policy"}
MOST_SEEN = 1000


def sight(requests: object, zones: object) -> tuple[int, int]:
    """How many requests and zones a learner sees."""
    counts = whole("requests", requests), whole("zones", zones)
    if not 1 <= min(counts) <= max(counts) <= MOST_SEEN:
        raise Error(
            f"a learner cannot see {requests} requests and {zones} zones\n"
            f"  fix: give from 1 to {MOST_SEEN} of each"
        )
    return counts


@dataclass(frozen=True)
class Description:
    """A class, as the compiled core takes it."""

    name: str
    role: str
    defaults: str
    version: str
    make: Callable[[str], Strategy]
    sight: tuple[int, int]


def describe(cls: type[Strategy]) -> Description:
    roles = [
        role for base, role in ROLES.items() if isinstance(cls, type) and issubclass(cls, base)
    ]
    if not roles:
        raise Error(
            f"{cls!r} is not a strategy\n"
            "  fix: pass the class itself, derived from odtsim.Agent, Dispatcher, Repositioner"
            " or Policy"
        )
    # A subclass is another strategy, so it does not inherit the name.
    name = vars(cls).get("name") or re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "-", cls.__name__).lower()
    seen = sight(cls.requests, cls.zones) if issubclass(cls, Policy) else (0, 0)
    return Description(
        name, roles[0], defaults(cls), version(cls), lambda text: cls(**json.loads(text)), seen
    )


def defaults(cls: type[Strategy]) -> str:
    parameters = inspect.signature(cls).parameters.values()
    named = [p for p in parameters if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)]
    settings: dict[str, object] = {}
    for parameter in named:
        default = parameter.default
        if default is None or isinstance(default, bool | int | float | str | list | tuple):
            is_float = parameter.annotation in (float, "float") and isinstance(default, int)
            settings[parameter.name] = float(parameter.default) if is_float else default
        elif default is parameter.empty:
            raise Error(
                f"`{parameter.name}` of {cls.__name__} has no default\n"
                "  fix: give it one; a pipeline can then change it"
            )
    return json.dumps(settings)


def version(cls: type[Strategy]) -> str:
    """Python code can depend on anything, so only its author can say that it has not changed."""
    if cls.version is not None:
        try:
            own = [base for base in cls.__mro__ if issubclass(base, Strategy)]
            source = b"".join(Path(inspect.getfile(base)).read_bytes() for base in own)
            return f"{cls.version} {hashlib.sha256(source).hexdigest()} {compiled(cls)}"
        except (OSError, TypeError):
            pass  # A class in a notebook has no file.
    return uuid.uuid4().hex


def compiled(cls: type) -> str:
    """Tells a class that was loaded before its file was edited from one loaded after."""

    def digest(constant: object) -> str:
        if inspect.iscode(constant):
            inner = [digest(part) for part in constant.co_consts]
            return f"{constant.co_code.hex()} {constant.co_names} {inner}"
        return (
            str(sorted(map(repr, constant))) if isinstance(constant, frozenset) else repr(constant)
        )

    scope = vars(inspect.getmodule(cls)).values()
    members = [value for base in cls.__mro__ for value in vars(base).values()]
    parts = [
        digest(value.__code__ if inspect.isfunction(value) else value)
        for value in [*scope, *members]
        if inspect.isfunction(value) or isinstance(value, int | float)
    ]
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()
