"""The compiled core. Times are seconds since the run's start, and distances are metres.

Ids are those of the result tables. A cost is a whole number on the engine's own scale, which fares
share. A position is metres east and north of the middle of the map.
"""

import os
from collections.abc import Sequence
from typing import Any, Literal, final

from odtsim._simulation import Start
from odtsim._strategy import Description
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
    Stop,
    VehicleState,
)

class Error(Exception):
    """A failure, with its cause and its remedy."""

class Rejected(Error):
    """The engine refused a schedule or a move, and nothing has changed."""

    refusal: Refusal | None
    """For a schedule: which stop breaks which limit, and by how much."""

@final
class Request:
    def __new__(
        cls,
        origin: int,
        destination: int,
        *,
        id: int = 0,
        seats: int = 1,
        released: float = 0.0,
        window: tuple[float, float] | None = None,
        deadline: float = ...,
        longest_ride: float = ...,
        direct: tuple[float, float] | None = None,
        wheelchairs: int = 0,
        earliest_dropoff: float = 0.0,
    ) -> Request:
        """By default it waits for five minutes, and has no other limit."""
    def __eq__(self, other: object, /) -> bool: ...
    def __hash__(self) -> int: ...
    @property
    def id(self) -> int: ...
    @property
    def origin(self) -> int: ...
    @property
    def destination(self) -> int: ...
    @property
    def seats(self) -> int: ...
    @property
    def wheelchairs(self) -> int:
        """How many of its `seats` are passengers in a wheelchair."""
    @property
    def may_walk(self) -> bool:
        """Whether its stops are chosen with its insertion."""
    @property
    def earliest_dropoff(self) -> float: ...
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
        """The time and the distance of the fastest route. NaN in a request that you made."""

@final
class Schedule:
    """The stops that a vehicle has yet to make. It is false when it has none."""

    def __new__(cls, network: Network, start: int, seats: int = 4) -> Schedule:
        """That of a vehicle which stands at `start`, shares rides and takes no time to board."""
    def __eq__(self, other: object, /) -> bool: ...
    def __hash__(self) -> int: ...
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
    def distance(self) -> float: ...
    @property
    def stops(self) -> list[Stop]: ...
    def best_insertion(self, request: Request) -> Insertion | None:
        """The cheapest feasible way to add a request."""
    def insertions(self, request: Request) -> list[Insertion]:
        """Every feasible way, with the other stops in their order."""
    def reordered(self, order: Sequence[int]) -> Schedule | None:
        """The same stops in another order, given as places in `stops`, if that is feasible."""
    def is_on_shift(self, at: float) -> bool: ...
    def without(self, request: int) -> Schedule:
        """This schedule less a request that is not yet on board."""
    def __len__(self) -> int: ...

@final
class Network:
    def __new__(
        cls,
        places: Sequence[tuple[float, float]],
        streets: Sequence[tuple[int, int]],
        speed_m_per_s: float = 10.0,
    ) -> Network:
        """Straight two-way streets, each between two `places`. Every place is a source."""
    @staticmethod
    def grid(
        columns: int, rows: int = 1, spacing_m: float = 200.0, speed_m_per_s: float = 10.0
    ) -> Network:
        """Its sources are numbered row by row, from the south-west."""
    def __eq__(self, other: object, /) -> bool: ...
    def __hash__(self) -> int: ...
    @property
    def source_count(self) -> int:
        """Trips start and end at the nodes numbered below this."""
    @property
    def chargers(self) -> list[Charger]: ...
    def stops_near(self, source: int) -> list[int]:
        """Where a party that `may_walk` can get in or out, the nearest first."""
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
    def tick_length(self) -> float: ...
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
    def claims(self) -> list[tuple[Request, Claim]]:
        """Those that stand, as far as it knows, its own too."""
    def news(self) -> list[int]:
        """The requests of which it has learnt anything new since its last round."""
    def take_change(self) -> bool:
        """Whether its company has changed, or it has made or heard a claim, since the last call."""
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
        reach: Reach | None = None,
    ) -> None:
        """Sends a pickled copy to one vehicle, or to all that the radio takes it to.

        `size` is its bytes on the air, by default the agent's `message_bytes`.
        """
    def tell(self, ids: Sequence[int], reach: Reach | None = None) -> None:
        """Passes on what it knows of these requests. Hearers take it in as any news."""
    def adopt(self, schedule: Schedule) -> None:
        """Follows a new schedule, or raises `Rejected`."""
    def claim(self, id: int) -> None:
        """Tells the others that it will serve a request in its schedule."""
    def agree_to_give(self, taker: int, ids: Sequence[int]) -> None:
        """It keeps the requests until it hears that vehicle's claim, which is then a hand-over."""
    def claim_from(self, holder: int, id: int) -> None:
        """As `claim`, for a request that `holder` agreed to give it. It counts as a pull."""
    def adopt_giving(self, taker: int, schedule: Schedule) -> None:
        """As `adopt`, where the requests that it leaves out are meant for `taker`."""
    def clear_next_pickups(self) -> None:
        """Tells the others of each request that it picks up before the next tick."""
    def move_to(self, node: int) -> None:
        """Drives to a source and stands there. Raises `Rejected` if it has stops to make."""
    def record_bid(self, request: Request, cost: int) -> None:
        """Notes a bid for the replay. It sends nothing."""
    def record_pull_bid(self, holder: int, id: int, cost: int) -> None: ...
    def measure(self, name: str, value: float) -> None:
        """Records a value for the `measures` table."""

@final
class Fleet:
    """All vehicles and requests, as a dispatcher sees them. It works only during `dispatch`."""

    @property
    def now(self) -> float: ...
    @property
    def tick_length(self) -> float: ...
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
    def set_habit(self, vehicle: int, habit: Literal["park", "wander"] | Sequence[int]) -> None:
        """What it does whenever it is empty. Given sources, it waits at one of them."""
    def battery(self, vehicle: int) -> Battery | None: ...
    def plugs_free_at(self, charger: int) -> list[float] | None:
        """When each plug at a node is free, after its queue. An agent sees that only there."""
    def way_to_charger(self, vehicle: int, charger: int) -> tuple[float, float] | None:
        """The time and the distance from its last stop, if it may be sent there."""
    def charge(self, vehicle: int, charger: int, up_to: float) -> None:
        """It makes its stops, takes no more, and charges there up to a share of its battery."""
    def stop_charging(self, vehicle: int) -> None: ...
    def fare(self, request: Request) -> int: ...
    def move_to(self, vehicle: int, node: int) -> None: ...
    def random(self) -> float: ...
    def measure(self, name: str, value: float) -> None: ...

@final
class Run:
    def __new__(cls, start: Start) -> Run: ...
    @property
    def longest_wait(self) -> float: ...
    def copy(self) -> Run: ...
    def step(self) -> list[Event] | None: ...
    def clock(self) -> tuple[int, float, bool]: ...
    def network(self) -> Network: ...
    def vehicles(self) -> list[VehicleState]: ...
    def requests(self) -> list[Request]: ...
    def statuses(self) -> list[str]: ...
    def heard(self, vehicle: int) -> list[Heard] | None: ...
    def refusals(self) -> list[Refusal]: ...
    def events(self) -> list[Event]: ...
    def score(self) -> Score: ...
    def svg(self) -> str: ...
    def add_request(self, request: Request) -> Request: ...
    def save(self, out: str | os.PathLike[str]) -> None: ...

@final
class RepositionGame:
    def __new__(cls, start: Start, zones: int, step_s: float) -> RepositionGame: ...
    def centres(self) -> list[tuple[float, float]]: ...
    def reset(self, seed: int) -> tuple[list[float], Score, bool]: ...
    def step(self, action: Sequence[int]) -> tuple[list[float], Score, bool]: ...
    def picture(self) -> tuple[int, bytearray]: ...

_FleetReport = tuple[bytearray, bytearray, list[float], Score, bool]

@final
class FleetGame:
    def __new__(cls, start: Start, requests: int, zones: int) -> FleetGame: ...
    def sizes(self) -> tuple[int, int, int]: ...
    def centres(self) -> list[tuple[float, float]]: ...
    def reset(self, seed: int) -> _FleetReport: ...
    def step(self, action: Sequence[int]) -> _FleetReport: ...
    def state(self) -> list[float]: ...
    def picture(self) -> tuple[int, bytearray]: ...

def execute(args: Sequence[str], called: Sequence[str], classes: Sequence[Description]) -> str: ...
def main(args: Sequence[str], called: Sequence[str], classes: Sequence[Description]) -> int: ...
def origin(table: str | os.PathLike[str]) -> str | None: ...
def agree(one: str, other: str) -> bool: ...
