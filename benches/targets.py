"""The speed and memory targets. Each function measures some, and yields their rows."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from statistics import median
from typing import NamedTuple

import large_extract
import ridepy_side
from measure import BENCH_PIPELINE, Measured, Settings, data, made_up_map, odtsim, read


class Result(NamedTuple):
    work: str
    target: str
    measured: str
    met: bool | None
    """None for a figure that has no target."""


def manhattan() -> Settings:
    return {
        "map.osm": data("osm/manhattan-graph.osm.pbf"),
        "demand.file": data("trips/nyc-2013-01-01-first-hour.csv"),
    }


def quality(name: str, requests: int, served: int, km: float, wait_s: float) -> Result:
    text = f"{served:,} of {requests:,} served, {km:,.0f} km, mean wait {wait_s:.0f} s"
    return Result(f"Manhattan, {name}: quality", "", text, None)


def ridepy() -> Iterator[Result]:
    # A machine's speed drifts, so odtsim is timed both before and after RidePy.
    def ours(jobs: int) -> list[Measured]:
        return [odtsim(BENCH_PIPELINE, manhattan(), jobs) for _ in range(5)]

    alone, whole = ours(jobs=1), ours(jobs=2)
    theirs = ridepy_side.simulate(whole[0].out)
    alone, whole = alone + ours(jobs=1), whole + ours(jobs=2)
    for work, seconds, factor in (
        ("whole process", median(run.wall_s for run in whole), 100),
        ("simulation alone, one thread", median(run.stages["simulate_s"] for run in alone), 500),
    ):
        ratio = theirs.simulate_s / seconds
        measured = f"{seconds:.2f} s against {theirs.simulate_s:.0f} s: {ratio:,.0f}×"
        yield Result(
            f"Manhattan, `central`, {work}", f"{factor}× RidePy", measured, ratio >= factor
        )
    run = whole[0].first_run()
    yield quality(
        "`central`", run["requests"], run["served"], run["distance_km"], run["wait_mean_s"]
    )
    yield quality("RidePy", run["requests"], theirs.served, theirs.distance_km, theirs.wait_mean_s)


def pull_demand() -> Iterator[Result]:
    ours = odtsim(BENCH_PIPELINE, manhattan() | {"sweep.strategies": ["pull-demand"]})
    run = ours.first_run()
    # The quiet minutes after the last request are simulated too, but not counted as real time.
    simulated_s = read(ours.out / "requests.parquet")[-1]["released_s"]
    ratio = simulated_s / ours.wall_s
    measured = f"{ours.wall_s:.1f} s for {simulated_s:,.0f} s: {ratio:,.0f}×"
    yield Result(
        "Manhattan, `pull-demand`, whole process", "200× real time", measured, ratio >= 200
    )
    yield quality(
        "`pull-demand`", run["requests"], run["served"], run["distance_km"], run["wait_mean_s"]
    )


def porto() -> Iterator[Result]:
    settings: Settings = {
        "map.osm": data("osm/porto.osm.pbf"),
        "demand.rate_per_hour": 100_000,
        "demand.duration_s": 3600,
        "sweep.fleet_sizes": [10_000],
        "network.two_way": False,
    }
    ours = odtsim(BENCH_PIPELINE, settings)
    run = ours.first_run()
    each_ms = 1000 * ours.wall_s / run["requests"]
    yield Result(
        "Porto, 10,000 vehicles, `central`, whole process",
        "1 ms a request, 2 GB",
        f"{each_ms:.2f} ms, {ours.peak_mb / 1000:.2f} GB; "
        f"{run['served']:,} of {run['requests']:,} served",
        each_ms < 1 and ours.peak_mb < 2000,
    )


class Turn(NamedTuple):
    one_thread: Measured
    usual: Measured
    side_by_side_s: float
    """The time of a one-thread sweep while another runs: what the machine's two cores allow."""
    tenfold: Measured


def take_turn() -> Turn:
    one_thread, usual = odtsim("paper", {}, jobs=1, repeats=3), odtsim("paper", {}, repeats=3)
    with ThreadPoolExecutor() as pool:
        pair = pool.map(lambda name: odtsim("paper", {}, jobs=1, repeats=3, folder=name), "ab")
    tenfold = odtsim("paper", {"sweep.seeds": list(range(1, 101))})
    return Turn(one_thread, usual, median(run.wall_s for run in pair), tenfold)


def sweep() -> Iterator[Result]:
    # A machine's speed drifts, so each ratio is taken within a turn.
    turns = [take_turn() for _ in range(7)]
    walls = sorted(turn.usual.wall_s for turn in turns)
    peak_mb = median(turn.usual.peak_mb for turn in turns)
    measured = f"{median(walls):.2f} s ({walls[0]:.2f} to {walls[-1]:.2f}), {peak_mb:.0f} MB"
    met = median(walls) < 1 and peak_mb < 500
    yield Result("The paper's sweep, with Parquet and figures", "1 s, 500 MB", measured, met)

    time = median(turn.tenfold.wall_s / turn.usual.wall_s for turn in turns)
    memory = median(turn.tenfold.peak_mb / turn.usual.peak_mb for turn in turns)
    measured = f"{time:.1f}× the time, {memory:.2f}× the memory"
    met = time <= 10 and memory <= 1.5
    yield Result("Ten times its runs", "10× the time, flat memory (1.5×)", measured, met)

    ratio = median(turn.one_thread.wall_s / turn.usual.wall_s for turn in turns)
    yield Result("That sweep, two threads against one", "1.8×", f"{ratio:.2f}×", ratio >= 1.8)
    ratio = median(2 * turn.one_thread.wall_s / turn.side_by_side_s for turn in turns)
    yield Result("Two separate one-thread sweeps against one", "", f"{ratio:.2f}×", None)


def extract() -> Iterator[Result]:
    area: Settings = {"map.bbox": [0.1, 0.1, 0.118, 0.118], "demand.rate_per_hour": 100}
    maps = (made_up_map(large_extract.write, towns) for towns in (9, 90))
    small, large = (odtsim(BENCH_PIPELINE, area | {"map.osm": path}) for path in maps)
    yield Result(
        "2 × 2 km from a map of 0.66 and of 66 million nodes",
        "the same memory (1.5×)",
        f"{small.peak_mb:.0f} MB and {large.peak_mb:.0f} MB; "
        f"{small.stages['import_s']:.2f} s and {large.stages['import_s']:.2f} s to import",
        large.peak_mb <= 1.5 * small.peak_mb,
    )
