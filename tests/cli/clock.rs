//! All that goes by the hour of the day follows the run's local clock.

use crate::helpers::Sandbox;

const HOUR: f64 = 3600.0;

/// In hours since the run's start.
fn shifts(sandbox: &Sandbox) -> Vec<(f64, f64)> {
    let hours = |name| sandbox.numbers("out/shifts.parquet", name).into_iter().map(|s| s / HOUR);
    hours("start_s").zip(hours("end_s")).collect()
}

fn served(sandbox: &Sandbox) -> Vec<bool> {
    sandbox.odtsim(&["check", "out"]).succeeds();
    sandbox
        .column("out/requests.parquet", "outcome")
        .iter()
        .map(|outcome| outcome == "served")
        .collect()
}

/// Trips from node 1 to node 2, which takes 50 s.
fn write_trips(sandbox: &Sandbox, times: &[String]) {
    let rows: String = times.iter().map(|time| format!("{time},1,2\n")).collect();
    sandbox.write("trips.csv", format!("time,origin,destination\n{rows}"));
}

#[test]
fn a_shift_keeps_its_hours_on_the_day_that_summer_time_starts() {
    let sandbox = Sandbox::of_case("dst-shift");
    sandbox.run_case(&[]).succeeds();
    assert_eq!(sandbox.numbers("out/vehicles.parquet", "shift_start_s"), [18_000.0]);
    assert_eq!(sandbox.numbers("out/vehicles.parquet", "shift_end_s"), [46_800.0]);
    assert_eq!(served(&sandbox), [false, true, false]);
}

#[test]
fn shifts_travel_times_and_hours_follow_both_changes() {
    let slow_at_seven: Vec<_> = (0..24).map(|hour| if hour == 7 { 2 } else { 1 }).collect();
    let factors = format!("network.hourly_factors={slow_at_seven:?}");
    for (day, offsets, ahead) in
        [("2024-03-31", ["+01:00", "+02:00"], 1.0), ("2024-10-27", ["+02:00", "+01:00"], -1.0)]
    {
        // The zone is named, or shows in the offsets.
        for (zone, [before, after]) in
            [("demand.time_zone=Europe/Paris", ["", ""]), ("demand.time_zone=", offsets)]
        {
            let sandbox = Sandbox::of_case("dst-shift");
            let times = [("00:00", before), ("06:30", after), ("07:30", after), ("08:30", after)];
            write_trips(&sandbox, &times.map(|(time, offset)| format!("{day} {time}:00{offset}")));
            sandbox.run_case(&[&factors, zone]).succeeds();
            assert_eq!(shifts(&sandbox), [(6.0 - ahead, 14.0 - ahead)], "{day} {zone}");
            assert_eq!(served(&sandbox), [false, true, true, true]);
            assert_eq!(
                sandbox.numbers("out/requests.parquet", "direct_s"),
                [50.0, 50.0, 100.0, 50.0]
            );
            assert_eq!(sandbox.column("out/requests.parquet", "ride_s")[1..], [50.0, 100.0, 50.0]);
            let shown: Vec<_> =
                sandbox.numbers("out/hours.parquet", "clock_s").iter().map(|s| s / HOUR).collect();
            assert_eq!(
                shown[..5],
                if ahead > 0.0 { [0.0, 1.0, 3.0, 4.0, 5.0] } else { [0.0, 1.0, 2.0, 2.0, 3.0] }
            );
        }
    }
}

#[test]
fn generated_demand_has_the_clock_of_its_start() {
    let sandbox = Sandbox::of_case("dst-shift");
    sandbox
        .run_case(&["demand.file=", "demand.start=2024-03-31", "demand.duration_s=60"])
        .succeeds();
    assert_eq!(shifts(&sandbox), [(5.0, 13.0)]);
}

#[test]
fn shifts_that_are_held_against_utc_get_a_note() {
    let sandbox = Sandbox::of_case("utc-shift");
    sandbox.run_case(&[]).says(&["stamped in UTC", "demand.time_zone"]);
    assert!(sandbox.read("out/demand/report.json").contains("stamped in UTC"));
    let said = sandbox.run_case(&["demand.time_zone=America/New_York"]).succeeds();
    assert!(!said.contains("note:"), "{said}");
    assert_eq!(served(&sandbox), [true, true]);
}

#[test]
fn a_shift_happens_once_with_a_note_or_else_every_day() {
    let sandbox = Sandbox::of_case("shift-once");
    sandbox.run_case(&[]).says(&["1 of 2 trips fall outside every shift", "fleet.repeat_shifts"]);
    assert_eq!(served(&sandbox), [true, false]);
    assert!(!sandbox.run_case(&["fleet.repeat_shifts=true"]).succeeds().contains("outside"));
    assert_eq!(served(&sandbox), [true, true]);

    write_trips(&sandbox, &["2024-03-30 00:00".into(), "2024-04-01 00:10".into()]);
    sandbox.run_case(&["fleet.repeat_shifts=true", "demand.time_zone=Europe/Paris"]).succeeds();
    assert_eq!(shifts(&sandbox), [(0.0, 6.0), (22.0, 29.0), (45.0, 53.0)]);
}

#[test]
fn a_vehicle_with_a_split_shift_rests_between_its_parts() {
    let sandbox = Sandbox::of_case("split-shift");
    sandbox.run_case(&[]).succeeds();
    assert_eq!(sandbox.column("out/vehicles.parquet", "name"), ["a"]);
    assert_eq!(shifts(&sandbox), [(0.0, 2.0), (8.0, 12.0)]);

    write_trips(&sandbox, &["08:00", "12:00", "17:00"].map(|time| format!("2024-03-05 {time}")));
    sandbox.run_case(&["fleet.idle=maraud"]).succeeds();
    assert_eq!(served(&sandbox), [true, false, true]);
    let times = sandbox.numbers("out/events.parquet", "time_s");
    assert!(!times.iter().any(|&time| (2.0 * HOUR..8.0 * HOUR).contains(&time)));
    sandbox.odtsim(&["replay", "out"]).succeeds();

    sandbox.run_case(&["sweep.fleet_sizes=[1,2]"]).fails_with(&["both all of `fleet.file`"]);
    sandbox.write(
        "fleet.csv",
        "id,start_node,shift_start,shift_end\na,1,06:00,10:00\na,1,09:00,20:00\n",
    );
    sandbox.run_case(&[]).fails_with(&["line 3", "overlaps"]);
}

#[test]
fn a_history_with_the_run_s_own_trips_gets_a_warning() {
    let sandbox = Sandbox::of_case("fleet-seats");
    let own = sandbox.read("trips.csv");
    sandbox.write("month.csv", format!("{own}2024-03-06 08:00:00,1,9,1\n"));
    sandbox.write("other.csv", own.replace("03-05", "03-04"));
    for (file, warns) in [("trips.csv", true), ("month.csv", true), ("other.csv", false)] {
        let said = sandbox.run_case(&[&format!("fleet.history={file}")]).succeeds();
        assert_eq!(said.contains("sees the future"), warns, "{file}");
    }
}
