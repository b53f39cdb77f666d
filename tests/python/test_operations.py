"""Charging, depots and walking: from Python, and on the replay page."""

import pickle
import re
import subprocess
import sys

import polars as pl
import pytest
from conftest import EXAMPLES
from playwright.sync_api import expect
from test_replay import pick, query, seek, show, simulate

import odtsim as package

pytestmark = pytest.mark.usefixtures("in_empty_folder")

ELECTRIC = {"fleet.battery_kwh": 0.6, "fleet.kwh_per_km": 0.2, "charging.stations": 2}


def test_a_class_replaces_the_charging_rule():
    class Eager(package.Repositioner):
        def reposition(self, situation):
            last = situation.network.chargers[-1].node
            for vehicle, schedule in situation.schedules():
                battery = situation.battery(vehicle)
                is_seen = situation.plugs_free_at(last) is not None
                situation.measure("sees from afar", is_seen and schedule.start != last)
                is_low = battery.charge < 0.7 and battery.charger is None
                if is_low and situation.way_to_charger(vehicle, last):
                    situation.charge(vehicle, last, 0.8)

    sweep = {"strategies": ["greedy", "central"], "fleet_sizes": [6], "seeds": [1000]}
    settings = ELECTRIC | {"sweep": sweep, "charging.rule": "eager", "report.study": None}
    results = package.run(out="out", set=settings, strategies=[Eager], figures=False)
    done = results.table("charges").filter(pl.col("left_s").is_not_null())
    assert done["run_id"].n_unique() == 2
    assert set(done["source_id"]) == {results.table("stations")["source_id"].max()}
    assert done["charge_after"].to_list() == pytest.approx([0.8] * done.height, abs=1e-3)
    assert results.measures["max"].to_list() == [0, 1]
    assert "No violations" in results.check()


def test_a_pickle_keeps_chargers_and_walks():
    settings = ELECTRIC | {"service.walk_m": 400}
    run = package.Simulation("paper", set=settings, strategy="central", seed=1000)
    for _ in range(40):
        run.step()
    network, requests = run.network, run.requests
    its_copy, their_copies = pickle.loads(pickle.dumps((network, requests)))
    assert their_copies == requests
    assert any(request.may_walk for request in their_copies)
    assert its_copy.chargers == network.chargers
    assert len(its_copy.chargers) == 2
    stops = [its_copy.stops_near(source) for source in range(network.source_count)]
    assert stops == [network.stops_near(source) for source in range(network.source_count)]
    assert [near[0] for near in stops] == list(range(network.source_count))
    assert max(map(len, stops)) > 1


def test_an_instance_of_the_literature_becomes_a_pipeline(odtsim, tmp_path):
    # One route serves both: 3, 4, 4, 3 and 8 km, for the sides of right-angled triangles.
    instance = """1 2 60 2 20
        0 0 0 0 0 0 200
        1 0 3 1 1 0 1440
        2 4 3 1 1 100 105
        3 8 3 1 -1 106 110
        4 8 0 1 -1 0 1440
        5 0 0 0 0 0 200"""
    (tmp_path / "instance.txt").write_text(instance)
    subprocess.run([sys.executable, EXAMPLES / "dial_a_ride.py", "instance.txt", "it"], check=True)
    odtsim("simulate", tmp_path / "it/pipeline.toml", "--out", tmp_path / "out")
    results = package.open("out")
    assert results.runs.select("served", "distance_km").rows() == [(2, 22), (2, 22)]
    assert results.requests["dropoff_s"].to_list() == [106 * 60, 110 * 60] * 2
    assert "No violations" in results.check()


def test_the_page_shows_charging_and_walks_as_the_tables_have_them(odtsim, browser_page, tmp_path):
    settings = [f"{key}={value}" for key, value in ELECTRIC.items()]
    walking = ["service.walk_m=400", "service.walk_m_per_s=10", "demand.window_max_ticks=40"]
    out = simulate(odtsim, tmp_path / "out", *settings, *walking, "charging.power_kw=10")
    page = show(browser_page, out)
    for entry in ("charger", "charging", "walk of the selected request"):
        expect(page.locator("#legend").get_by_text(entry, exact=True)).to_have_count(1)

    run = pl.read_parquet(out / "runs.parquet").filter(strategy="pull-demand")["run_id"][0]
    visits = pl.read_parquet(out / "charges.parquet").filter(run_id=run).drop_nulls()
    visit = visits.row(0, named=True)
    tick = int(visit["plugged_s"] // 5) + 5
    seek(page, tick)
    pick(page, "vehicle", visit["vehicle_id"])
    charge = visit["charge_before"] + 10 * (5 * tick - visit["plugged_s"]) / 3600 / 0.6
    said = re.compile(f"charging at .*battery at {round(100 * charge)}%")
    expect(page.locator("#details section").last).to_contain_text(said)

    sql = "select request_id, walk_to_s from requests where walk_to_s > 0 order by 1 limit 1"
    ((request, walk_s),) = query(out, "pull-demand", sql)
    pick(page, "request", request)
    expect(page.locator("#details section").last).to_contain_text(f"walk {walk_s:.0f} s to")
