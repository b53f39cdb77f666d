"""Direct routes beside Valhalla's, on Portland and Nantes.

    ODTSIM_DATA=path/to/data python benches/valhalla.py          # the figures of the manual
    ODTSIM_DATA=path/to/data python benches/valhalla.py --fit    # how the delays were chosen

The two use different pairs of junctions. Valhalla's programs come from its wheel on PyPI, and open
no socket. This times nothing, and needs the packages of requirements.txt.
"""

import itertools
import json
import math
import random
import statistics
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import osmium
import polars as pl

from measure import options
from sides import DATA, KEPT, PROGRAM, Failure, call, install
from work import Settings

WHEEL = "pyvalhalla==3.9.1"
MAPS = ("portland", "nantes")
PAIRS = 300
LEAST_M = 500
REPORTED_SEED, FITTING_SEED = 1, 1000
DELAYS: Settings = {"signal_delay_s": 4, "turn_delay_s": 1}
GRID = {"signal_delay_s": (2, 3, 4, 5), "turn_delay_s": (0, 1, 2, 3)}

Row = dict[str, Any]
HERE = KEPT / "valhalla"
PACKAGE = HERE / "wheel" / "valhalla"


@dataclass
class Trip:
    origin: Row
    destination: Row
    seconds: float
    km: float
    """Valhalla's."""


@dataclass
class Comparison:
    ratio: float
    """The median of our time over Valhalla's."""
    near: float
    """The share of the routes that are within 10% of Valhalla's in distance."""
    longer: list[Trip]
    """Of the others, those that are longer in Valhalla."""


def tiles(name: str) -> Path:
    """The configuration file of Valhalla's own graph of the map, with its default settings."""
    folder = HERE / name
    config = folder / "valhalla.json"
    if not config.exists():
        folder.mkdir(parents=True, exist_ok=True)
        script = [sys.executable, "-I", str(PACKAGE / "valhalla_build_config.py")]
        places = ["--mjolnir-tile-dir", str(folder), "--mjolnir-tile-extract", ""]
        partial = folder / "partial.json"
        partial.write_bytes(subprocess.check_output([*script, *places]))
        copy = sorted_copy(name, folder)
        build = [str(PACKAGE / "bin/valhalla_build_tiles"), "-c", str(partial), copy]
        subprocess.run(build, check=True, capture_output=True)
        partial.rename(config)
    return config


def sorted_copy(name: str, folder: Path) -> str:
    """Valhalla reads only sorted files with no negative ids, and Portland's is neither."""

    def positive(number: int) -> int:
        return number if number > 0 else 10**10 - number

    renumbered, in_order = str(folder / "renumbered.osm.pbf"), str(folder / "sorted.osm.pbf")
    with osmium.SimpleWriter(renumbered, overwrite=True) as writer:
        for item in osmium.FileProcessor(osm(name)):
            if isinstance(item, osmium.osm.Node):
                writer.add_node(item.replace(id=positive(item.id)))
            elif isinstance(item, osmium.osm.Way):
                nodes = [positive(node.ref) for node in item.nodes]
                writer.add_way(item.replace(id=positive(item.id), nodes=nodes))
            elif isinstance(item, osmium.osm.Relation):
                members = [(m.type, positive(m.ref), m.role) for m in item.members]
                writer.add_relation(item.replace(id=positive(item.id), members=members))
    elements = osmium.MergeInputReader()
    elements.add_file(renumbered)
    with osmium.SimpleWriter(in_order, overwrite=True) as writer:
        elements.apply(writer)
    return in_order


def osm(name: str) -> str:
    if DATA and (path := DATA / f"osm/{name}.osm.pbf").exists():
        return str(path)
    raise Failure(f"this needs osm/{name}.osm.pbf in the folder ODTSIM_DATA")


def valhalla_route(
    config: Path, ends: list[Row], shortest: bool = False
) -> tuple[float, float] | None:
    """Seconds and kilometres, or nothing if Valhalla finds no route."""
    locations = [{"lon": end["lon"], "lat": end["lat"]} for end in ends]
    costing = {"costing": "auto", "costing_options": {"auto": {"shortest": shortest}}}
    request = {"locations": locations, "directions_type": "none", **costing}
    command = [str(PACKAGE / "bin/valhalla_service"), str(config), "route", json.dumps(request)]
    printed = subprocess.run(command, capture_output=True, text=True, check=False).stdout
    answer = json.loads(printed[printed.index("{") :])
    summary = answer.get("trip", {}).get("summary")
    return (summary["time"], summary["length"]) if summary else None


def odtsim(stage: str, name: str, settings: Settings, table: str) -> list[Row]:
    given = {"map.osm": osm(name), "network.stop_spacing_m": 100_000, "sweep.seeds": [1]}
    command = [PROGRAM, stage, "city", "--out", HERE / "out", *options(given | settings)]
    call(*command, failure="odtsim failed")
    return pl.read_parquet(HERE / "out" / stage / f"{table}.parquet").to_dicts()


def metres(a: Row, b: Row) -> float:
    east = (a["lon"] - b["lon"]) * math.cos(math.radians(a["lat"]))
    return 111_195 * math.hypot(east, a["lat"] - b["lat"])


def draw(name: str, seed: int) -> list[Trip]:
    """Pairs of junctions at random, with Valhalla's routes, which are kept for the next time."""
    kept = HERE / f"{name}-{seed}.json"
    if not kept.exists():
        config, generator = tiles(name), random.Random(seed)
        junctions = odtsim("network", name, {}, "sources")
        pairs = (generator.sample(junctions, 2) for _ in itertools.count())
        apart = itertools.islice((pair for pair in pairs if metres(*pair) >= LEAST_M), PAIRS)
        routes = [(pair, valhalla_route(config, pair)) for pair in apart]
        kept.write_text(json.dumps([[*pair, *route] for pair, route in routes if route]))
    return [Trip(*fields) for fields in json.loads(kept.read_text())]


def compare(name: str, trips: list[Trip], network: Settings) -> Comparison:
    lines = ["time_s,origin_lon,origin_lat,destination_lon,destination_lat"]
    for second, trip in enumerate(trips):
        places = [end[axis] for end in (trip.origin, trip.destination) for axis in ("lon", "lat")]
        lines.append(",".join(map(str, [second, *places])))
    (HERE / "trips.csv").write_text("\n".join(lines))
    settings: Settings = {f"network.{key}": value for key, value in network.items()}
    direct = odtsim("demand", name, settings | {"demand.file": str(HERE / "trips.csv")}, "requests")
    both = list(zip(direct, trips, strict=True))
    longer = [theirs for ours, theirs in both if ours["direct_km"] < 0.9 * theirs.km]
    shorter = [theirs for ours, theirs in both if ours["direct_km"] > 1.1 * theirs.km]
    ratio = statistics.median(ours["direct_s"] / theirs.seconds for ours, theirs in both)
    return Comparison(ratio, 1 - len(longer + shorter) / len(both), longer)


def has_faster_route(name: str, trip: Trip) -> bool:
    """Whether, by Valhalla's own clock, its shortest route beats the one that it chose."""
    route = valhalla_route(tiles(name), [trip.origin, trip.destination], shortest=True)
    return route is not None and route[0] < trip.seconds


def report() -> None:
    none: Settings = dict.fromkeys(DELAYS, 0)
    cases = {"no rules": none | {"legal_routes": False}, "legal": none, "with delays": DELAYS}
    print("| Map | Pairs | Routes | Median ratio of times | Within 10% in distance |")
    print("|---|---|---|---|---|")
    notes = []
    for name in MAPS:
        trips = draw(name, REPORTED_SEED)
        for label, network in cases.items():
            found = compare(name, trips, network)
            print(f"| {name} | {len(trips)} | {label} | {found.ratio:.3f} | {found.near:.1%} |")
        faster = sum(has_faster_route(name, trip) for trip in found.longer)
        notes.append(f"{name}: longer in Valhalla: {len(found.longer)}, not its fastest: {faster}")
    print(*notes, sep="\n")


def fit() -> None:
    trips = {name: draw(name, FITTING_SEED) for name in MAPS}
    for values in itertools.product(*GRID.values()):
        delays: Settings = dict(zip(GRID, values, strict=True))
        results = [compare(name, trips[name], delays) for name in MAPS]
        print(delays, *(f"{found.ratio:.3f} {found.near:.1%}" for found in results), sep="  ")


if __name__ == "__main__":
    try:
        if not PACKAGE.exists():
            # The programs in the wheel for Python 3.12 need no Python at all.
            wheel = ["--no-deps", "--only-binary", ":all:", "--python-version", "3.12", WHEEL]
            install(PACKAGE.parent, *wheel, failure="cannot install Valhalla")
        fit() if "--fit" in sys.argv[1:] else report()
    except Failure as failure:
        sys.exit(f"error: {failure}")
