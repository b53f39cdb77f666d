"""Runs RidePy on the network, requests and starting places that an odtsim run has written.

Arguments: that run's folder, a folder for RidePy's `runs.parquet`, and a file for its timings.
"""

import json
import sys
import time
from collections import Counter
from pathlib import Path
from typing import Any

import networkx as nx
import polars as pl
from ridepy.data_structures_cython import TransportationRequest
from ridepy.fleet_state import SlowSimpleFleetState
from ridepy.util.dispatchers_cython import BruteForceTotalTravelTimeMinimizingDispatcher
from ridepy.util.spaces_cython import Graph
from ridepy.vehicle_state_cython import VehicleState

SPEED_M_PER_S = 8.0
Row = dict[str, Any]


def read(path: Path) -> list[Row]:
    return pl.read_parquet(path).to_dicts()


def simulate(folder: Path, out: Path, timings: Path) -> None:
    streets = nx.Graph()
    for link in sorted(
        read(folder / "network" / "links.parquet"), key=lambda row: -row["length_m"]
    ):
        streets.add_edge(link["from_point"], link["to_point"], distance=link["length_m"])
    space = Graph.from_nx(streets, velocity=SPEED_M_PER_S)
    vehicles = read(folder / "vehicles.parquet")
    starts = {vehicle["vehicle_id"]: vehicle["start_source"] for vehicle in vehicles}
    fleet = SlowSimpleFleetState(
        initial_locations=starts,
        seat_capacities=vehicles[0]["seats"],
        space=space,
        dispatcher=BruteForceTotalTravelTimeMinimizingDispatcher(space.loc_type),
        vehicle_state_class=VehicleState,
    )
    rows = read(folder / "requests.parquet")
    requests = [
        TransportationRequest(
            request_id=row["request_id"],
            creation_timestamp=row["released_s"],
            origin=row["origin"],
            destination=row["destination"],
            pickup_timewindow_min=row["window_open_s"],
            pickup_timewindow_max=row["window_close_s"],
            delivery_timewindow_min=0,
            delivery_timewindow_max=row["deadline_s"],
        )
        for row in rows
    ]

    start = time.perf_counter()
    events = list(fleet.simulate(iter(requests)))
    timings.write_text(json.dumps({"simulate_s": time.perf_counter() - start}))

    pickups = [event for event in events if event["event_type"] == "PickupEvent"]
    waits = [event["timestamp"] - rows[event["request_id"]]["released_s"] for event in pickups]
    run = {
        "requests": len(rows),
        "served": sum(event["event_type"] == "DeliveryEvent" for event in events),
        "distance_km": distance_m(events, rows) / 1000,
        "wait_mean_s": sum(waits) / len(waits),
    }
    pl.DataFrame([run]).write_parquet(out / "runs.parquet")


def distance_m(events: list[Row], requests: list[Row]) -> float:
    """RidePy logs no moves, but its vehicles drive exactly while they have a request to serve."""
    jobs: Counter[int] = Counter()
    since: dict[int, float] = {}
    carrier = {e["request_id"]: e["vehicle_id"] for e in events if e["event_type"] == "PickupEvent"}
    changes = [(requests[id_]["released_s"], 1, vehicle) for id_, vehicle in carrier.items()]
    changes += [
        (event["timestamp"], -1, event["vehicle_id"])
        for event in events
        if event["event_type"] == "DeliveryEvent"
    ]
    driving_s = 0.0
    for moment, change, vehicle in sorted(changes):
        if jobs[vehicle] > 0:
            driving_s += moment - since[vehicle]
        jobs[vehicle] += change
        since[vehicle] = moment
    return driving_s * SPEED_M_PER_S


if __name__ == "__main__":
    simulate(*map(Path, sys.argv[1:]))
