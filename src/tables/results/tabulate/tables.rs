//! The rows of a finished run.

use super::account::Usage;
use super::costs::{Costs, hours, in_service};
use super::energy::Energy;
use super::ledger::{HOUR, Ledger};
use super::requests::{self, limit};
use super::returns::Returns;
use super::service::{Service, ratio};
use crate::results::rows::{
    ChargeRow, HourRow, MeasureRow, MessageRow, RequestRow, RunRow, ShiftRow, StationRow, TickRow,
    VehicleRow,
};
use crate::sim::Totals;
use crate::units::Time;

/// All but those of its events. Each is made when it is asked for, since a long run has many.
pub struct Tables<'a> {
    ledger: Ledger<'a>,
    totals: Totals,
}

impl<'a> Tables<'a> {
    /// `ledger` has had all the run's events.
    pub fn new(mut ledger: Ledger<'a>, totals: Totals) -> Self {
        ledger.close();
        Self { ledger, totals }
    }

    pub(crate) fn ticks(&self) -> &[TickRow] {
        &self.ledger.ticks
    }

    pub(crate) fn requests(&self) -> impl Iterator<Item = RequestRow> {
        let requests = self.ledger.scenario.requests.iter().zip(&self.ledger.journeys);
        requests.map(|(request, journey)| {
            requests::row(&self.ledger, self.totals.central, request, journey)
        })
    }

    pub(crate) fn vehicles(&self) -> impl Iterator<Item = VehicleRow> {
        let Ledger { run_id, scenario, ref accounts, .. } = self.ledger;
        (0..).zip(&scenario.fleet).zip(accounts).map(move |((vehicle_id, spec), account)| {
            let usage = account.usage_by(scenario.end()) - account.warm_up;
            let (traits, energy) = (spec.traits, self.ledger.energy.as_ref());
            let charge = energy.and_then(|it| it.charge_of(vehicle_id as usize, scenario.end()));
            VehicleRow {
                run_id,
                vehicle_id,
                vehicle_type: spec.kind.clone(),
                seats: traits.seats,
                cost_per_unit: traits.cost_per_unit,
                range_m: spec.range_m,
                start_source: spec.start.0,
                radio_failed_tick: account
                    .radio_failed
                    .map(|time| time.in_ticks(scenario.settings.time.tick())),
                served: account.served,
                income: account.income,
                cost: Costs::of(scenario, spec, usage.distance, scenario.end()).total(),
                distance_km: usage.distance.km(),
                empty_km: usage.empty.km(),
                busy_s: usage.busy.seconds(),
                name: spec.name.clone(),
                cellular: spec.cellular,
                shift_start_s: spec.shifts.first().map(|(start, _)| start.seconds()),
                shift_end_s: spec.shifts.last().and_then(|&(_, end)| limit(end)),
                depot_source: spec.returns.then_some(spec.start.0),
                wheelchair_places: traits.wheelchair_places,
                cost_per_hour: traits.cost_per_hour,
                cost_per_day: traits.cost_per_day,
                service_s: Some(in_service(scenario, spec, scenario.end()).seconds()),
                kwh_per_km: traits.kwh_per_km,
                energy_kwh: traits.kwh_per_km.map(|rate| rate * usage.distance.km()),
                battery_kwh: traits.battery.map(|battery| battery.kwh),
                final_charge: charge.map(|it| it.0),
                lowest_charge: charge.map(|it| it.1),
            }
        })
    }

    pub(crate) fn shifts(&self) -> impl Iterator<Item = ShiftRow> {
        let Ledger { run_id, scenario, .. } = self.ledger;
        (0..).zip(&scenario.fleet).flat_map(move |(vehicle_id, spec)| {
            spec.shifts.iter().map(move |&(start, end)| ShiftRow {
                run_id,
                vehicle_id,
                start_s: start.seconds(),
                end_s: limit(end),
                break_follows: spec.ends_in_break((start, end)),
            })
        })
    }

    pub(crate) fn stations(&self) -> impl Iterator<Item = StationRow> {
        self.ledger.energy.iter().flat_map(|energy| energy.stations(self.ledger.run_id))
    }

    pub(crate) fn charges(&self) -> impl Iterator<Item = ChargeRow> {
        self.ledger.energy.iter().flat_map(|energy| energy.visits(self.ledger.run_id))
    }

    pub(crate) fn messages(&self) -> impl Iterator<Item = MessageRow> {
        self.totals.traffic.iter().map(|traffic| MessageRow {
            run_id: self.ledger.run_id,
            kind: traffic.kind.to_string(),
            messages: traffic.messages,
            transmissions: traffic.transmissions,
            bytes: traffic.bytes,
        })
    }

    pub(crate) fn measures(&self) -> impl Iterator<Item = MeasureRow> {
        let (run_id, measures) = (self.ledger.run_id, self.totals.measures.iter());
        measures.map(move |measure| MeasureRow {
            run_id,
            name: measure.name.clone(),
            count: measure.count,
            sum: measure.sum,
            mean: measure.sum / measure.count as f64,
            min: measure.min,
            max: measure.max,
        })
    }

    pub(crate) fn hours(&self) -> impl Iterator<Item = HourRow> {
        let Ledger { run_id, scenario, ref readings, warm_up, .. } = self.ledger;
        let mut services = vec![Service::default(); readings.len() - 1];
        for (request, row) in scenario.requests.iter().zip(self.requests()) {
            if !row.warm_up {
                let place = (request.window_open.0 / HOUR.0 - warm_up.0 / HOUR.0) as usize;
                services[place.min(readings.len() - 2)].add(&row);
            }
        }
        readings.array_windows().zip(services).map(move |(&[from, to], service)| {
            let usage = to.1 - from.1;
            HourRow {
                run_id,
                hour: (from.0.0 / HOUR.0) as u32,
                start_s: from.0.seconds(),
                end_s: to.0.seconds(),
                requests: service.requests,
                served: service.served,
                qos: service.qos(),
                wait_mean_s: service.wait.value(),
                detour_mean: service.detour.value(),
                distance_km: usage.distance.km(),
                empty_km: usage.empty.km(),
                empty_share: ratio(usage.empty.km(), usage.distance.km()),
                occupancy: ratio(usage.passenger_distance.km(), usage.distance.km()),
                utilisation: self.utilisation(usage, from.0, to.0),
                clock_s: Some(scenario.clock.at(from.0).seconds()),
            }
        })
    }

    pub fn run(&self, scenario_id: u32, strategy: &str) -> RunRow {
        let Ledger { run_id, scenario, ref readings, warm_up, income, .. } = self.ledger;
        let mut service = Service::default();
        self.requests().filter(|row| !row.warm_up).for_each(|row| service.add(&row));
        let [wait_median_s, wait_p95_s] = service.wait_quantiles([0.5, 0.95]);
        let usage = readings[readings.len() - 1].1 - readings[0].1;
        let (distance_km, empty_km) = (usage.distance.km(), usage.empty.km());
        let cost = self.ledger.cost_by(scenario.end()).1;
        let traffic = || self.totals.traffic.iter();
        let (end, energy) = (scenario.end(), self.ledger.energy.as_ref());
        let driven =
            self.ledger.accounts.iter().map(|it| it.distance_by(end) - it.warm_up.distance);
        let fleet = scenario.fleet.iter().zip(driven);
        let costs: Costs = fleet.clone().map(|(spec, it)| Costs::of(scenario, spec, it, end)).sum();
        let used = fleet.filter_map(|(spec, it)| Some(spec.traits.kwh_per_km? * it.km()));
        let service_h = hours(scenario.fleet.iter().map(|it| in_service(scenario, it, end)).sum());
        let charging = energy.map(|energy| energy.use_of(|_| true));
        RunRow {
            run_id,
            scenario_id,
            strategy: strategy.to_owned(),
            fleet_size: scenario.fleet.len() as u32,
            seed: scenario.seed,
            central: self.totals.central,
            ticks: scenario.ticks,
            tick_s: scenario.settings.time.tick().seconds(),
            requests: service.requests,
            served: service.served,
            qos: service.qos().unwrap_or(0.0),
            income,
            cost,
            profit: income - cost,
            distance_km,
            empty_km,
            messages: traffic().map(|traffic| traffic.messages).sum(),
            transmissions: traffic().map(|traffic| traffic.transmissions).sum(),
            message_bytes: traffic().map(|traffic| traffic.bytes).sum(),
            pulls: self.ledger.pulls,
            wasted_trips: self.ledger.waste.trips,
            wait_mean_s: service.wait.value(),
            wait_median_s,
            wait_p95_s,
            detour_mean: service.detour.value(),
            pooled_share: service.pooled.value(),
            occupancy: ratio(usage.passenger_distance.km(), distance_km),
            empty_share: ratio(empty_km, distance_km),
            utilisation: self.utilisation(usage, warm_up, scenario.end()),
            saved_km: service.direct_km - distance_km,
            late: service.late,
            clock_s: scenario.clock.at(Time::ZERO).seconds(),
            wait_from_request_mean_s: service.wait_from_request.value(),
            detour_mean_s: service.detour_time.value(),
            saved_share: ratio(service.direct_km - distance_km, service.direct_km),
            travel_time_ratio_mean: service.travel_time.value(),
            distance_detour_ratio: service.distance_detour.value(),
            air_bytes: Some(self.totals.airtime.bytes),
            channel_load_p95: self.totals.airtime.load_p95,
            dropped_transmissions: Some(self.totals.airtime.dropped),
            collisions: Some(self.totals.airtime.collisions),
            cellular_bytes: Some(self.totals.airtime.cellular_bytes),
            instant_yields: Some(self.ledger.waste.instant_yields),
            wasted_km: Some(self.ledger.waste.distance.km()),
            given_up_share: ratio(service.given_up.into(), service.requests.into()),
            service_h: Some(service_h),
            busy_h: Some(hours(usage.busy)),
            passengers_per_vehicle_h: ratio(service.passengers.into(), service_h),
            energy_cost: Some(costs.energy),
            time_cost: Some(costs.time),
            fixed_cost: Some(costs.fixed + energy.map_or(0.0, |it| it.cost_of_plugs(end))),
            cost_per_trip: ratio(cost, service.served.into()),
            subsidy_per_trip: ratio(cost - income, service.served.into()),
            late_returns: self.ledger.returns.as_ref().map(Returns::late),
            energy_kwh: used.reduce(|sum, kwh| sum + kwh),
            charged_kwh: charging.map(|it| it.kwh),
            plug_use: charging.and_then(|it| it.plug_use),
            queue_mean_s: charging.and_then(|it| it.queue_mean_s),
            lowest_charge: energy.map(Energy::lowest),
            spent_vehicles: energy.map(Energy::spent_vehicles),
            withdrawn: Some(service.withdrawn),
            walk_mean_s: service.walk.value(),
        }
    }

    fn utilisation(&self, usage: Usage, from: Time, to: Time) -> f64 {
        let fleet_s = (to - from).seconds() * self.ledger.scenario.fleet.len() as f64;
        ratio(usage.busy.seconds(), fleet_s).unwrap_or(0.0)
    }
}
