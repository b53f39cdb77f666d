"""Every piece of work that can be timed, as data.

Work runs in a folder that has its side's `pipelines/`, the folder ODTSIM_DATA as `data/real/`, and
`made-up/`. A setting that names a file in either of the last two declares that it is needed.
"""

from dataclasses import KW_ONLY, dataclass, field, replace
from pathlib import Path

Settings = dict[str, object]
REAL, MADE_UP = "data/real/", "made-up/"


@dataclass(frozen=True)
class Work:
    name: str
    """PART/PIECE. The pieces of one part take turns."""
    about: str
    command: str
    """odtsim's arguments: a stage and a pipeline, or all of them, with {out} or {timings}."""
    settings: Settings = field(default_factory=dict)
    _: KW_ONLY
    jobs: int = 2
    repeats: int = 3
    reads: tuple[str, ...] = ()
    """Files that the pipeline itself names."""
    stages: tuple[str, ...] = ("simulate_s",)
    """Those of `--timings` whose sum is reported."""
    script: str = ""
    """Runs in place of the program, with the side's Python package."""
    after: str = ""
    """An earlier piece, whose output this one starts with. Otherwise nothing is cached."""
    against: str = ""
    """An earlier piece, which this one is divided by."""
    same: str = ""
    """A pattern for the tables that must be as in `against`."""
    ridepy: bool = False
    """Whether RidePy does it too. It runs once for a whole part."""

    @property
    def part(self) -> str:
        return self.name.partition("/")[0]

    def files(self, folder: str) -> list[str]:
        named = (*self.reads, *map(str, self.settings.values()))
        return [name.removeprefix(folder) for name in named if name.startswith(folder)]

    def but(self, name: str, about: str, settings: Settings, after: str = "") -> "Work":
        """The same with other settings, to be divided by this one."""
        settings = self.settings | settings
        return replace(
            self, name=name, about=about, settings=settings, after=after, against=self.name
        )


def only(strategy: str, vehicles: int = 1000) -> Settings:
    return {"sweep.strategies": [strategy], "sweep.fleet_sizes": [vehicles], "sweep.seeds": [1]}


def demand(rate_per_hour: int, duration_s: int) -> Settings:
    return {"demand.rate_per_hour": rate_per_hour, "demand.duration_s": duration_s}


def grid(junctions: int) -> Settings:
    return {"map.osm": f"{MADE_UP}grid-{round(junctions**0.5)}.osm.pbf"}


BENCH = "pipelines/bench-manhattan.toml"
RUN, SIMULATE = f"run {BENCH}", f"simulate {BENCH}"
STRATEGIES = "examples/python/strategies.py"
ENVIRONMENT = str(Path(__file__).resolve().with_name("environment.py"))
NO_EVENTS: Settings = {"output.events": False}
PORTO: Settings = {"map.osm": f"{REAL}osm/porto.osm.pbf", "network.two_way": False}
MANHATTAN: Settings = {"map.osm": f"{REAL}osm/manhattan-graph.osm.pbf"}
HOUR = MANHATTAN | {"demand.file": f"{REAL}trips/nyc-2013-01-01-first-hour.csv"}
EXAMPLE = HOUR | {"report.replay": []}
CONTEST = ("nodes", "edges", "trips-1", "trips-2", "vehicles-1", "vehicles-2")
CONTEST_FILES = tuple(f"{REAL}contest/{name}.csv" for name in CONTEST)
NODES, EDGES = (f"{REAL}manhattan-hourly/{name}.csv" for name in ("nodes", "edges-week"))

LEGAL: Settings = {"network.two_way": False, "network.legal_routes": True}
STOPS = PORTO | LEGAL | {"network.stop_spacing_m": 100}
DELAYS = STOPS | {"network.signal_delay_s": 10, "network.turn_delay_s": 5}
BUSY_PORTO = PORTO | demand(100_000, 900) | only("central", 10_000)
QUIET = demand(60, 600) | only("central", 1) | NO_EVENTS
OWN_SPEEDS = LEGAL | {"network.speed_m_per_s": ""}
OTHER_SEED: Settings = {"sweep.seeds": [2]}
INDEX = ("routing_s", "demand_s")
TABLES = QUIET | OWN_SPEEDS | {"network.nodes": NODES, "network.edges": EDGES}

ZONES = MANHATTAN | {"demand.zones": f"{REAL}zones/taxi_zones.zip", "sweep.seeds": [1000]}
ONE_DAY = ZONES | {"demand.start": "2023-03-15 00:00", "demand.duration_s": 86_400}
AREA: Settings = {"map.bbox": [0.1, 0.1, 0.118, 0.118], "demand.rate_per_hour": 100}

USUAL_SIZE = demand(8000, 300) | grid(4400) | NO_EVENTS | {"time.ticks": 120}
AXES: dict[str, dict[int, Settings]] = {
    "vehicles": {n: {"sweep.fleet_sizes": [n]} for n in (1000, 2000, 5000, 10_000)},
    "requests": {n: demand(n, 300) for n in (8000, 16_000, 40_000, 80_000)},
    "junctions": {n: grid(n) for n in (4400, 8800, 22_000, 44_000)},
}

# fmt: off
WORK = [
    Work("paper/sweep", "The paper's sweep, with Parquet and figures", "run paper", repeats=7),
    Work("paper/check", "The check of that sweep", "check {out}", repeats=7,
         after="paper/sweep", against="paper/sweep"),
    Work("paper/verdict", "The sweep with its verdict, as `make` runs it", "run paper",
         {"sweep.verdict_seeds": "1..508"}, repeats=1),
    Work("paper/500-seeds", "The sweep on 500 seeds, without events", "run paper",
         NO_EVENTS | {"sweep.seeds": list(range(1, 501))}, repeats=1),

    usual := Work("sweep/usual", "The paper's sweep", "run paper"),
    Work("sweep/one-thread", "On one thread", "run paper", jobs=1, against=usual.name),
    usual.but("sweep/tenfold", "Ten times its runs", {"sweep.seeds": "1..100"}),

    Work("dispatcher/central", "Manhattan's hour, 1,000 vehicles", RUN, HOUR, repeats=5),
    Work("dispatcher/python", "The same dispatcher in Python", RUN, HOUR | only("python-central"),
         jobs=1, script=STRATEGIES, against="dispatcher/central"),

    Work("ridepy/central", "Manhattan's hour, beside RidePy", RUN, HOUR, repeats=10, ridepy=True),
    Work("ridepy/one-thread", "On one thread", RUN, HOUR, jobs=1, repeats=10, ridepy=True),
    Work("ridepy/python", "The same dispatcher in Python", RUN, HOUR | only("python-central"),
         jobs=1, repeats=10, script=STRATEGIES, ridepy=True),

    Work("agents/pull-demand", "The `city` pipeline on Manhattan's hour", "run city",
         EXAMPLE | only("pull-demand"), jobs=1, repeats=1),
    Work("agents/python", "The paper's sweep of greedy agents in Python", "simulate paper",
         {"sweep.strategies": ["python-greedy"]}, jobs=1, script=STRATEGIES),
    Work("pull_local/hour", "The `city` pipeline on Manhattan's hour, without events", "run city",
         EXAMPLE | only("pull-local") | NO_EVENTS, jobs=1, repeats=1),

    doors := Work("walking/doors", "Manhattan's hour, 1,000 vehicles, `central`", "simulate city",
                  HOUR | only("central") | NO_EVENTS, jobs=1, repeats=5),
    doors.but("walking/250", "With walks of up to 250 m", {"service.walk_m": 250}),

    Work("contest/study", "The contest with FleetPy", "run pipelines/studies/contest.toml",
         reads=CONTEST_FILES, repeats=1),
    *(Work(f"contest/alonso-mora-{n}", "One draw, parked", f"simulate {REAL}contest/rules.toml",
           only("alonso-mora", 200) | {"sweep.seeds": [n], "demand.file": trips},
           reads=(f"{REAL}contest/rules.toml", *CONTEST_FILES), jobs=1, repeats=5)
      for n, trips in enumerate(CONTEST_FILES[2:4], 1)),

    *(Work(f"day/{name}", "Manhattan's day, 3,000 vehicles", "simulate pipelines/studies/day.toml",
           only(name, 3000), reads=(NODES, EDGES, f"{REAL}trips/nyc-2015-01-15-sample.csv"),
           jobs=1, repeats=1)
      for name in ("central", "central-batch", "pull-local")),

    Work("porto/central", "An hour of 100,000 requests, 10,000 vehicles", RUN,
         BUSY_PORTO | {"demand.duration_s": 3600}),
    Work("porto/check", "The check of that run", "check {out}", PORTO,
         after="porto/central", against="porto/central"),

    few := Work("tenfold/300", "5 minutes of trips in Manhattan, 300 agents", "simulate city",
                MANHATTAN | only("pull-local", 300) | demand(2400, 300) | NO_EVENTS, jobs=1),
    few.but("tenfold/3000", "Ten times the fleet and the trips",
            only("pull-local", 3000) | demand(24_000, 300)),

    *(Work(f"threads/{name}-{jobs}", f"Manhattan's hour, `--jobs {jobs}`", "run city",
           EXAMPLE | only(name) | NO_EVENTS, jobs=jobs, repeats=1,
           against=f"threads/{name}-2" if jobs == 1 else "", same="*.parquet")
      for name in ("pull-local", "central-batch") for jobs in (2, 1)),

    *(Work(f"memory/{name}-{minutes}{step}", f"{minutes} minutes of trips in Manhattan", command,
           MANHATTAN | only(name) | {"demand.duration_s": 60 * minutes}, repeats=1,
           after=f"memory/{name}-{minutes}" if step else "",
           against=f"memory/{name}-{short}{step}" if minutes > short else "")
      for name, short in (("central", 60), ("pull-demand", 15)) for minutes in (short, 4 * short)
      for step, command in (("", RUN), ("-check", "check {out}"),
                            ("-replay", "replay {out} --from 5m --to 15m"))),

    Work("environment/steps", "20,000 steps of the Gymnasium environment", "reposition {timings}",
         script=ENVIRONMENT),
    Work("environment/fleet", "20,000 steps of 16 learning vehicles", "fleet {timings}",
         script=ENVIRONMENT),
    Work("environment/core", "The part of that which is not Python's", "core {timings}",
         script=ENVIRONMENT, against="environment/fleet"),

    small := Work("extract/small", "2 × 2 km from a map of 0.66 million nodes", RUN,
                  AREA | {"map.osm": f"{MADE_UP}towns-9.osm.pbf"}, stages=("import_s",)),
    small.but("extract/large", "From 66 million", {"map.osm": f"{MADE_UP}towns-90.osm.pbf"}),

    *(Work(f"month/{name}", about, "demand city",
           ONE_DAY | {"demand.file": f"{MADE_UP}trips-{days}.parquet", "demand.duration_s": span_s},
           reads=(f"{REAL}zones/taxi_zones.geojson",), stages=("demand_s",), repeats=1,
           against=against, same="demand/requests.parquet")
      for name, about, days, span_s, against in (
          ("day-file", "A day, from a file of that day", 1, 86_400, ""),
          ("day", "That day, from a month of 20 million trips", 31, 86_400, "month/day-file"),
          ("hour", "Its first hour, from the month", 31, 3600, ""))),

    Work("routing/porto", "Porto's index", SIMULATE, QUIET | PORTO | LEGAL, stages=INDEX),
    Work("routing/stops", "With a stop every 100 m", SIMULATE, QUIET | STOPS, stages=INDEX),
    cold := Work("routing/delays", "With delays too", SIMULATE, QUIET | DELAYS, stages=INDEX),
    cold.but("routing/delays-cached", "The same, from the cache", OTHER_SEED, after=cold.name),
    Work("routing/grid", "The index of a grid of 90,000 junctions", SIMULATE,
         QUIET | OWN_SPEEDS | grid(90_000), stages=INDEX),
    *(Work(f"routing/{name}{suffix}", about + remark, SIMULATE,
           settings | {"network.legal_routes": not suffix})
      for name, about, settings in (("manhattan", "Manhattan's hour", HOUR),
                                    ("busy-porto", "15 minutes of a busy Porto", BUSY_PORTO))
      for suffix, remark in (("", ""), ("-no-rules", ", without legal routes"))),
    one := Work("routing/one-period", "A quiet day in Manhattan", SIMULATE,
                TABLES | {"demand.duration_s": 86_400, "time.tick_s": 60}),
    one.but("routing/periods", "With 24 hourly periods", {"network.times": EDGES}),
    one.but("routing/periods-cached", "The same, from the cache",
            OTHER_SEED | {"network.times": EDGES}, after="routing/periods"),

    *(Work(f"scaling/{name}-{axis}-{count}", "Ten minutes on a grid", RUN,
           USUAL_SIZE | only(name) | settings, jobs=1, repeats=1)
      for name in ("central", "pull-demand")
      for axis, points in AXES.items() for count, settings in points.items()),
]
# fmt: on
