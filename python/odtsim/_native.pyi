"""The compiled core. Times are seconds since the run's start, and distances are metres.

Ids are those of the result tables. A cost is a whole number on the engine's own scale, which fares
share. A position is metres east and north of the middle of the map.
"""

import os
from collections.abc import Sequence
from typing import Any, final

from odtsim._strategy import Description

class Error(Exception):
    """A failure, with its cause and its remedy."""

class Rejected(Error):
    """The engine refused a schedule or a move, and nothing has changed."""

@final
class Request:
    @property
    def id(self) -> int: ...
    @property
    def origin(self) -> int: ...
    @property
    def destination(self) -> int: ...
    @property
    def seats(self) -> int: ...
    @property
    def released(self) -> float: ...
    @property
    def window(self) -> tuple[float, float]:
        """The earliest and the latest pickup."""
    @property
    def deadline(self) -> float:
        """The latest drop-off, or infinity."""
    @property
    def longest_ride(self) -> float: ...
    @property
    def direct(self) -> tuple[float, float]:
        """The time and the distance of the fastest route."""

@final
class Stop:
    @property
    def request(self) -> int: ...
    @property
    def is_pickup(self) -> bool: ...
    @property
    def node(self) -> int: ...
    @property
    def time(self) -> float: ...

@final
class Schedule:
    """The stops that a vehicle has yet to make. It is false when it has none."""

    @property
    def start(self) -> int:
        """The node where the vehicle stands, or that it is driving up to."""
    @property
    def ready(self) -> float:
        """When it can leave there."""
    @property
    def end(self) -> float: ...
    @property
    def cost(self) -> int: ...
    @property
    def stops(self) -> list[Stop]: ...
    def best_insertion(self, request: Request) -> Insertion | None:
        """The cheapest feasible way to add a request."""
    def without(self, request: int) -> Schedule:
        """This schedule less a request that is not yet on board."""
    def __len__(self) -> int: ...

@final
class Insertion:
    @property
    def schedule(self) -> Schedule: ...
    @property
    def cost(self) -> int:
        """How much more that schedule costs."""
    @property
    def pickup(self) -> float: ...

@final
class Network:
    @property
    def source_count(self) -> int:
        """Trips start and end at the nodes numbered below this."""
    def leg(self, origin: int, destination: int) -> tuple[float, float]:
        """The time and the distance of the fastest route."""
    def position(self, of: int) -> tuple[float, float]: ...

@final
class Vehicle:
    """One vehicle, as its agent sees it. It works only during `act`."""

    @property
    def id(self) -> int: ...
    @property
    def now(self) -> float: ...
    @property
    def network(self) -> Network: ...
    @property
    def position(self) -> tuple[float, float]: ...
    @property
    def schedule(self) -> Schedule: ...
    @property
    def target(self) -> int | None:
        """Where it was sent."""
    def neighbours(self) -> list[tuple[int, tuple[float, float]]]:
        """The vehicles in its radio range, and where each is."""
    def open_requests(self) -> list[Request]:
        """Those that it has heard of and believes nobody has claimed, oldest first."""
    def request(self, id: int) -> Request | None:
        """One that it has heard of and believes to be still waiting."""
    def holder(self, id: int) -> int | None:
        """The vehicle whose claim stands, as far as it knows."""
    def fare(self, request: Request) -> int: ...
    def random(self) -> float:
        """From 0 up to 1, from this agent's own seeded stream."""
    def inbox(self) -> list[tuple[int, Any]]:
        """The messages that have come for this round, each with its sender."""
    def send(
        self,
        message: object,
        *,
        to: int | None = None,
        hops: int | None = None,
        kind: str = "message",
        size: int | None = None,
    ) -> None:
        """Sends a pickled copy to one vehicle, or to all that the radio takes it to.

        `size` is its bytes on the air, by default those of the pickle.
        """
    def adopt(self, schedule: Schedule) -> None:
        """Follows a new schedule, or raises `Rejected`."""
    def claim(self, id: int) -> None:
        """Tells the others that it will serve a request in its schedule."""
    def move_to(self, node: int) -> None:
        """Drives to a source and stands there. Raises `Rejected` if it has stops to make."""
    def record_bid(self, request: Request, cost: int) -> None:
        """Notes a bid for the replay. It sends nothing."""
    def measure(self, name: str, value: float) -> None:
        """Records a value for the `measures` table."""

@final
class Fleet:
    """All vehicles and requests, as a dispatcher sees them. It works only during `dispatch`."""

    @property
    def now(self) -> float: ...
    @property
    def network(self) -> Network: ...
    def __len__(self) -> int: ...
    def schedule(self, vehicle: int) -> Schedule: ...
    def position(self, vehicle: int) -> tuple[float, float]: ...
    def target(self, vehicle: int) -> int | None: ...
    def new_requests(self) -> list[Request]: ...
    def waiting_requests(self) -> list[Request]:
        """Those not yet picked up, assigned or not, oldest first."""
    def holder(self, id: int) -> int | None: ...
    def is_promised(self, request: Request) -> bool:
        """Whether its passenger was told yes, so that it must stay in some schedule."""
    def fare(self, request: Request) -> int: ...
    def best_insertions(self, request: Request, most: int = 1) -> list[tuple[int, Insertion]]:
        """The vehicles that can serve it most cheaply, and how. Ties go to the lower id."""
    def assign(self, vehicle: int, schedule: Schedule) -> None:
        """Takes its requests from any other vehicle that had them, or raises `Rejected`."""
    def move_to(self, vehicle: int, node: int) -> None: ...
    def random(self) -> float: ...
    def measure(self, name: str, value: float) -> None: ...

@final
class Situation:
    """What a repositioner knows: everything beside a dispatcher, or what one vehicle has heard."""

    @property
    def now(self) -> float: ...
    @property
    def network(self) -> Network: ...
    def schedules(self) -> list[tuple[int, Schedule]]:
        """The vehicles that it decides for, busy or not."""
    def target(self, vehicle: int) -> int | None: ...
    def new_requests(self) -> list[Request]: ...
    def open_requests(self) -> list[Request]: ...
    def history(self) -> list[tuple[float, int]]:
        """When and where the trips of `fleet.history` began. Each call copies them all."""
    def neighbours(self) -> list[tuple[int, tuple[float, float]]]: ...
    def send(self, note: bytes) -> None:
        """Beside agents, sends bytes to its neighbours' repositioners, in the next tick."""
    def inbox(self) -> list[tuple[int, bytes]]: ...
    def move_to(self, vehicle: int, node: int) -> None: ...
    def random(self) -> float: ...
    def measure(self, name: str, value: float) -> None: ...

_Report = tuple[list[float], tuple[float, int, int, float, float], bool]

@final
class Simulator:
    def __new__(
        cls, pipeline: str | os.PathLike[str], sets: Sequence[str], zones: int, step_s: float
    ) -> Simulator: ...
    def centres(self) -> list[tuple[float, float]]: ...
    def reset(self, seed: int) -> _Report: ...
    def step(self, action: Sequence[int]) -> _Report: ...
    def close(self) -> None: ...

def execute(args: Sequence[str], classes: Sequence[Description]) -> str: ...
def main(args: Sequence[str], classes: Sequence[Description]) -> int: ...
def origin(table: str | os.PathLike[str]) -> str | None: ...
def agree(one: str, other: str) -> bool: ...
