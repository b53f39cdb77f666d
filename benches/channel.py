"""Compares odtsim's channel with ns-3's 802.11p, on stations that stand still and broadcast.

It needs g++, Debian's libns3-dev and libgsl-dev, and the packages of requirements.txt. It prints
the share of the messages that each delivers, and exits with 1 if any two differ by over 5 points.
"""

import argparse
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from sides import KEPT, TARGET, Failure, call

RANGE_M = 250
BYTES_PER_S = 6e6 / 8
MOST_POINTS_APART = 5
# Of a frame: 802.11's header, LLC and checksum, and then GeoNetworking's and BTP's headers.
MAC_BYTES, HEADER_BYTES = 38, 44
PREAMBLE_AND_GAP_BYTES = 112
NS3, CHATTER = KEPT / "broadcast", TARGET / "release/examples/chatter"

PIPELINE = """
time = {{ tick_s = 10, ticks = {ticks} }}
demand = {{ model = "poisson", rate_per_hour = 1 }}
fleet = {{ file = "v.csv", idle = "park" }}
radio = {{ range_m = {range_m}, capacity_mbit_s = 6, etsi_limits = false }}
strategy.chatter = {{ hertz = {hertz}, bytes = {payload}, hops = {hops} }}
sweep = {{ strategies = ["chatter"], fleet_sizes = [{stations}], seeds = [1] }}
output.events = false

[network]
kind = "streets"
sources = "all"
nodes = "n.csv"
edges = "e.csv"
crs = "local"
speed_m_per_s = 10
"""


class Case(NamedTuple):
    hops: int
    per_km2: int
    frame_bytes: int
    load: float
    """At the 95th percentile of the stations, if nothing were lost."""


ONE_HOP = product([1], [20, 50, 200, 500], [100, 350, 1400], [0.05, 0.2, 0.4, 0.6])
FLOODS = product([5], [20, 50, 200], [100, 1400], [0.05, 0.2, 0.4, 0.6])
CASES = [Case(*case) for case in [*ONE_HOP, *FLOODS]]


def build() -> None:
    KEPT.mkdir(parents=True, exist_ok=True)
    libraries = [f"-lns3-{name}" for name in ["core", "network", "mobility", "wifi", "wave"]]
    compiler = ["g++", "-O1", "-std=c++17", "benches/ns3/broadcast.cc", "-o", NS3, *libraries]
    call(*compiler, failure="cannot build ns-3's side; install libns3-dev and libgsl-dev:")
    cargo = [os.environ.get("CARGO") or "cargo", "build", "--release", "--locked"]
    call(*cargo, "--example", "chatter", failure="cannot build odtsim's side:")


def within(hops: int, places: NDArray[np.float64]) -> NDArray[np.bool_]:
    """Which stations are at most so many hops from which."""
    near = np.linalg.norm(places[:, None] - places[None], axis=2) <= RANGE_M
    return np.linalg.matrix_power(near.astype(float), hops) > 0


def by_ns3(case: Case, hertz: float, messages: int, folder: Path) -> tuple[list[int], int]:
    """The messages that each station began, and how many came to another."""
    seconds = messages / hertz / len((folder / "places.txt").read_text().splitlines())
    options = {"range": RANGE_M, "bytes": case.frame_bytes - MAC_BYTES, "hops": case.hops}
    flags = [f"--{key}={value}" for key, value in options.items()]
    flags += [f"--hertz={hertz}", f"--seconds={seconds}", "--places=places.txt"]
    *begun, heard = map(int, call(NS3, *flags, cwd=folder, failure="ns-3 failed:").split())
    return begun, heard


def by_odtsim(
    case: Case, hertz: float, places: NDArray[np.float64], folder: Path
) -> tuple[float, float]:
    """The messages that all began, and how many came to another station."""
    ids = np.arange(len(places))
    pl.DataFrame({"node_id": ids, "x": places[:, 0], "y": places[:, 1]}).write_csv(folder / "n.csv")
    pl.DataFrame({"from_node": ids, "to_node": np.roll(ids, 1)}).write_csv(folder / "e.csv")
    pl.DataFrame({"vehicle_id": ids, "node_id": ids}).write_csv(folder / "v.csv")
    payload = case.frame_bytes - MAC_BYTES - HEADER_BYTES
    values = {"hertz": hertz, "payload": payload, "hops": case.hops, "stations": len(places)}
    (folder / "p.toml").write_text(PIPELINE.format(range_m=RANGE_M, ticks=4, **values))
    call(CHATTER, "simulate", "p.toml", "--out=out", cwd=folder, failure="odtsim failed:")
    sums = dict(pl.read_parquet(folder / "out/measures.parquet").select("name", "sum").iter_rows())
    return sums["begun"], sums["heard"]


def delivered(case: Case, seed: int) -> tuple[float, float]:
    """By ns-3 and by odtsim, in percent of what a perfect channel would deliver."""
    km2 = 1 if case.hops == 1 else max(1, 200 // case.per_km2)
    random = np.random.default_rng([seed, CASES.index(case)])
    places = random.uniform(0, 1000 * km2**0.5, (case.per_km2 * km2, 2)).round(1)
    hearers = within(case.hops, places).sum(axis=1) - 1
    repeats = within(case.hops - 1, places).sum(axis=1)
    frames_heard = np.percentile(within(1, places) @ repeats, 95)
    hertz = case.load * BYTES_PER_S / (case.frame_bytes + PREAMBLE_AND_GAP_BYTES) / frames_heard
    # The run is long beside a flood's waits, so that its start and end hardly count.
    messages = 4000 if case.hops == 1 else int(max(300, 2 * hertz * len(places)))
    with TemporaryDirectory() as name:
        np.savetxt(Path(name) / "places.txt", places)
        begun, heard = by_ns3(case, hertz, messages, Path(name))
        all_begun, all_heard = by_odtsim(case, hertz, places, Path(name))
    return 100 * heard / (begun @ hearers), 100 * all_heard / (all_begun * hearers.mean())


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1, help="for the stations' places")
    parser.add_argument("--hops", type=int, choices=[1, 5], help="run only these cases")
    given = parser.parse_args()
    cases, worst = [case for case in CASES if given.hops in (None, case.hops)], 0.0
    build()
    print("| Hops | Stations a km² | Frame (bytes) | Load | ns-3 (%) | odtsim (%) | Difference |")
    print("|--:" * 7 + "|")
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = pool.map(lambda case: delivered(case, abs(given.seed)), cases)
        for case, (theirs, ours) in zip(cases, results, strict=True):
            cells = [*case[:3], f"{case.load:.0%}", f"{theirs:.1f}", f"{ours:.1f}"]
            print("|", " | ".join(map(str, cells)), f"| {ours - theirs:+.1f} |", flush=True)
            worst = max(worst, abs(ours - theirs))
    return int(worst > MOST_POINTS_APART)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except Failure as failure:
        sys.exit(f"error: {failure}")
