"""One run that is stepped a tick at a time."""

import atexit
import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

from odtsim._native import Error, Network, Request, Run
from odtsim._results import Results
from odtsim._settings import assignments, whole
from odtsim._strategy import Description, Repositioner, Strategy, describe
from odtsim._values import Event, Heard, Refusal, Score, VehicleState


@dataclass(frozen=True)
class Start:
    """A run, as the compiled core takes it."""

    pipeline: str | os.PathLike[str] | None
    sets: list[str]
    strategy: str | None = None
    repositioner: str | None = None
    classes: list[Description] = field(default_factory=list)
    fleet_size: int | None = None
    seed: int | None = None
    network: Network | None = None
    vehicles: list[int] | None = None
    requests: list[Request] | None = None


class Simulation:
    """A run of a pipeline, or of a small network of your own. It keeps all its events in memory.

    `strategy` and `repositioner` are built-in names, or classes of your own. What is left unset is
    the pipeline's first, and the pipeline is `paper`. `vehicles` are the sources to start from, and
    `requests` stand in for the pipeline's. A `network` stands in for the pipeline: it has no
    requests but yours, its empty vehicles park, and it lasts at least ten minutes.
    """

    def __init__(
        self,
        pipeline: str | os.PathLike[str] | None = None,
        *,
        set: Mapping[str, object] | None = None,
        strategy: str | type[Strategy] | None = None,
        repositioner: str | type[Repositioner] | None = None,
        fleet_size: int | None = None,
        seed: int | None = None,
        network: Network | None = None,
        vehicles: Iterable[int] | None = None,
        requests: Iterable[Request] | None = None,
    ) -> None:
        if network is not None and pipeline is not None:
            raise Error(
                "a `network` stands in for a pipeline, and both are given\n"
                "  fix: leave out the pipeline, and give its settings in `set`"
            )
        if isinstance(repositioner, type) and not issubclass(repositioner, Repositioner):
            raise Error(
                f"{repositioner.__name__} is no Repositioner\n  fix: pass it as the `strategy`"
            )
        made: list[Any] = []
        own = [describe(it) for it in (strategy, repositioner) if not isinstance(it, str | None)]
        start = Start(
            pipeline,
            assignments(set),
            strategy if isinstance(strategy, str) else None,
            repositioner if isinstance(repositioner, str) else None,
            [it if it.role == "repositioner" else recording(it, made) for it in own],
            None if fleet_size is None else whole("fleet_size", fleet_size),
            None if seed is None else whole("seed", seed, bits=53),
            network,
            None if vehicles is None else [whole("vehicles", start) for start in vehicles],
            None if requests is None else list(requests),
        )
        self._made = made
        self._take_up(Run(start))

    def _take_up(self, run: Run) -> None:
        self._run = run
        self.agents: Sequence[Any] = self._made[-len(run.vehicles()) :]
        """The instances of your class: one for each vehicle, or the one dispatcher."""
        self._made.clear()

    def step(self) -> list[Event]:
        """Runs the next tick, and gives its events in order of time.

        If the strategy fails, the run can be read as it was left, and a `copy` stands before that
        tick.
        """
        events = self._run.step()
        if events is None:
            raise Error(f"the run is over, after {self.tick} ticks\n  fix: ask `is_over` first")
        return events

    def __iter__(self) -> Iterator[list[Event]]:
        """Steps through the ticks that are left."""
        return iter(self._run.step, None)

    def finish(self) -> Self:
        """Steps to the end."""
        for _ in self:
            pass
        return self

    @property
    def tick(self) -> int:
        """How many ticks have been run, which is the number of the next."""
        return self._run.clock()[0]

    @property
    def now(self) -> float:
        """The start of the next tick."""
        return self._run.clock()[1]

    @property
    def is_over(self) -> bool:
        return self._run.clock()[2]

    @property
    def network(self) -> Network:
        """With the travel times that hold now."""
        return self._run.network()

    @property
    def vehicles(self) -> list[VehicleState]:
        """By id."""
        return self._run.vehicles()

    @property
    def requests(self) -> list[Request]:
        """By id, those to come too, as a strategy would see them now."""
        return self._run.requests()

    @property
    def statuses(self) -> list[str]:
        """By request: `to_come`, `waiting`, `assigned`, `on_board`, `delivered` or `missed`."""
        return self._run.statuses()

    @property
    def refusals(self) -> list[Refusal]:
        """Of the last tick, whether or not the strategy caught them."""
        return self._run.refusals()

    @property
    def events(self) -> list[Event]:
        """All so far."""
        return self._run.events()

    @property
    def score(self) -> Score:
        return self._run.score()

    def heard(self, vehicle: int) -> list[Heard]:
        """The requests that a vehicle's agent believes to be waiting, oldest first."""
        if vehicle not in range(len(self.vehicles)):
            raise IndexError(f"the fleet has no vehicle {vehicle}")
        heard = self._run.heard(vehicle)
        if heard is None:
            raise Error("a dispatcher needs no radio, and sees all\n  fix: read `statuses`")
        return heard

    def add_request(
        self, origin: int | Request, destination: int | None = None, **details: Any
    ) -> Request:
        """Adds a `Request`, or takes the same arguments. Unless they say otherwise, it is then made
        now and waits for `service.max_wait_s`.

        Gives it with its id. Ids follow the order of release, so each request that is made after it
        moves up by one.
        """
        if isinstance(origin, Request) and destination is None and not details:
            return self._run.add_request(origin)
        released = details.setdefault("released", self.now)
        details.setdefault("window", (released, released + self._run.longest_wait))
        ends = whole("origin", origin), whole("destination", destination)
        return self._run.add_request(Request(*ends, **details))

    def copy(self) -> Self:
        """A run of its own at the same tick, to look ahead with.

        It is simulated anew from the start, so it takes as long as the ticks so far did. It raises
        `Error` if the strategy does not do the same again.
        """
        other = object.__new__(type(self))
        vars(other).update(vars(self))
        self._made.clear()
        other._take_up(self._run.copy())
        return other

    def __copy__(self) -> Self:
        return self.copy()

    def __deepcopy__(self, memo: object) -> Self:
        return self.copy()

    def results(self, out: str | os.PathLike[str] | None = None) -> Results:
        """The finished run's tables, in `out` or in a folder that lasts until the program ends."""
        if out is None:
            out = tempfile.mkdtemp(prefix="odtsim-")
            atexit.register(shutil.rmtree, out, ignore_errors=True)
        self._run.save(out)
        return Results(Path(out).resolve())

    def svg(self) -> str:
        """A picture of the run on its map."""
        return self._run.svg()

    def _repr_svg_(self) -> str:
        return self.svg()

    def __repr__(self) -> str:
        return f"<odtsim.Simulation at {self.now:g} s, after {self.tick} ticks>"


def recording(description: Description, made: list[Any]) -> Description:
    def make(settings: str) -> Strategy:
        made.append(instance := description.make(settings))
        return instance

    return replace(description, make=make)
