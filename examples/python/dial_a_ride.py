"""Writes a dial-a-ride instance in Cordeau's format as a pipeline and its tables.

    python dial_a_ride.py a2-16.txt a2-16
    odtsim run a2-16/pipeline.toml

A unit of distance becomes a kilometre, and one of time a minute.
"""

import csv
import math
import sys
from collections.abc import Iterable
from itertools import permutations
from pathlib import Path
from typing import NamedTuple

PIPELINE = """\
[network]
kind = "streets"
sources = "all"
nodes = "nodes.csv"
edges = "edges.csv"
crs = "local"
speed_m_per_s = {speed}

[time]
tick_s = 60
ticks = {ticks}

[demand]
file = "trips.csv"
time_unit = "minutes"
columns = {{ earliest_dropoff = "from", latest_dropoff = "until", longest_ride = "ride_min" }}

[service]
boarding_s = {boarding_s}

[fleet]
file = "vehicles.csv"
seats = {seats:.0f}
pooling = true
idle = "park"
longest_route_s = {route_s}

[strategy.central-batch]
time_weight_m_per_s = 0

[sweep]
strategies = ["central", "central-batch"]
fleet_sizes = [{vehicles:.0f}]
seeds = [1]
"""


class Node(NamedTuple):
    id: float
    x: float
    y: float
    service: float
    load: float
    earliest: float
    latest: float


def convert(instance: str, folder: Path) -> None:
    def write(name: str, header: str, rows: Iterable[Iterable[float]]) -> None:
        with (folder / name).open("w", newline="") as file:
            cells = ([f"{number:.10g}" for number in row] for row in rows)
            csv.writer(file).writerows([header.split(), *cells])

    head, *lines = ([float(word) for word in it.split()] for it in instance.strip().splitlines())
    vehicles, _, route, seats, ride = head
    depot, *stops = (Node(*line) for line in lines if line)
    # Some instances end with the depot again.
    closes = stops.pop().latest if len(stops) % 2 else depot.latest
    if len({stop.service for stop in stops}) != 1:
        sys.exit("its stops take different times, and odtsim has one `service.boarding_s`")
    nodes, half = [depot, *stops], len(stops) // 2

    folder.mkdir(exist_ok=True)
    write("nodes.csv", "node_id x y", ((it.id, 1000 * it.x, 1000 * it.y) for it in nodes))
    edges = ((a.id, b.id, math.hypot(a.x - b.x, a.y - b.y)) for a, b in permutations(nodes, 2))
    write("edges.csv", "from_node to_node length_km", edges)
    trips = (
        (0, a.id, b.id, a.load, a.earliest, a.latest, b.earliest, b.latest, ride)
        for a, b in zip(stops[:half], stops[half:], strict=True)
    )
    limits = "earliest_pickup latest_pickup from until ride_min"
    write("trips.csv", f"time origin_node destination_node passengers {limits}", trips)
    shifts = ((it, depot.id, 60 * depot.earliest, 60 * closes) for it in range(int(vehicles)))
    write("vehicles.csv", "vehicle_id start_node shift_start_s shift_end_s", shifts)
    pipeline = PIPELINE.format(
        speed=1000 / 60,
        ticks=math.ceil(closes),
        boarding_s=60 * stops[0].service,
        seats=seats,
        route_s=60 * route,
        vehicles=vehicles,
    )
    (folder / "pipeline.toml").write_text(pipeline)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    convert(Path(sys.argv[1]).read_text(), Path(sys.argv[2]))
