"""Plain values. Times are seconds since the run's start, and ids are those of the tables."""

from typing import NamedTuple

from odtsim._native import Request, Schedule


class Stop(NamedTuple):
    request: int
    is_pickup: bool
    node: int
    time: float


class Insertion(NamedTuple):
    """A feasible way to serve one more request."""

    schedule: Schedule
    cost: int
    """How much more that schedule costs."""
    pickup: float


class Claim(NamedTuple):
    """What a vehicle says when it takes a request."""

    vehicle: int
    pickup_tick: int
    """The first tick at whose start it expects to have made the pickup."""
    ride_share: float
    """What it would save if it came and found no one, as a share of the direct distance."""


class Heard(NamedTuple):
    """A request that a vehicle believes to be waiting."""

    request: Request
    claim: Claim | None


class Refusal(NamedTuple):
    """Why a schedule was refused. docs/stepping.md lists the limits."""

    vehicle: int
    stop: int | None
    """A place in the schedule's `stops`, or `None` if a stop is missing."""
    request: int
    limit: str
    excess: float | None
    """In seconds, seats or metres."""
    text: str


class Reach(NamedTuple):
    """Limits on the flooding of a message. With none, every relay that hears it repeats it."""

    hops: int | None = None
    """It takes at most this many transmissions to a hearer."""
    within: tuple[tuple[float, float], float] | None = None
    """A centre and a radius in metres. Only relays in that circle repeat it."""
    unless_heard: int | None = None
    """A relay that has heard this many copies keeps quiet."""


class Spreading(NamedTuple):
    """How far the engine sends the news. By default everything goes to everyone."""

    announcements: Reach = Reach()
    """A source's, of a waiting request, in each tick."""
    claims: Reach = Reach()
    """A vehicle's own claims, releases and pickups."""
    digests: Reach | None = Reach()
    """All that a vehicle with a new neighbour knows, unless it is `None`."""


class VehicleState(NamedTuple):
    """A vehicle between two ticks."""

    id: int
    position: tuple[float, float]
    schedule: Schedule
    target: int | None
    """Where it was sent, whether or not it has arrived."""
    charge: float | None = None
    """The share of its battery that is left, if it has one."""


class Charger(NamedTuple):
    """A charging station."""

    node: int
    name: str | None
    plugs: int
    power_kw: float


class Battery(NamedTuple):
    """A vehicle's battery at the start of a tick."""

    kwh: float
    charge: float
    """The share of that which is left."""
    spare: float
    """The share beyond its stops, the way to a charger and to its depot, and its reserve."""
    charger: int | None
    """The node where it was sent to charge, until it leaves there."""
    turn: float | None
    """Once it is there: when it gets a plug, or got it."""


class Event(NamedTuple):
    """A row of the `events` table, which docs/tables.md describes."""

    tick: int
    time_s: float
    kind: str
    vehicle_id: int
    request_id: int | None = None
    other_vehicle_id: int | None = None
    source_id: int | None = None
    link_id: int | None = None
    until_s: float | None = None
    cost: float | None = None
    sent_bytes: int | None = None
    busy_bytes: int | None = None

    def __repr__(self) -> str:
        given = (f"{name}={it!r}" for name, it in self._asdict().items() if it is not None)
        return f"Event({', '.join(given)})"


class Score(NamedTuple):
    """A run's totals so far, as in the `ticks` table."""

    requests: int
    served: int
    profit: float
    distance_km: float
