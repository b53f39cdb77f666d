//! What a schedule is taken to cost.

use odtsim::{BadSetting, Cost, Distance, Leg, Schedule, Time};

use super::foresight::Hearsay;

/// A request's fare, plus so much that serving one more outweighs any fare or cost.
pub(super) fn worth(fare: Cost) -> Cost {
    Cost::from_raw(1 << 53) + fare
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Valuation {
    /// A second for which the vehicle is tied up weighs as much as driving this many metres.
    pub time_weight_m_per_s: f64,
    /// Whether giving a request away is also worth the open request that it makes room for.
    pub values_room: bool,
    /// With it, the times that the dispatcher charges for count too.
    pub foresight: Option<Hearsay>,
}

impl Valuation {
    /// The paper's: the length of the route.
    pub(super) const DISTANCE: Self =
        Self { time_weight_m_per_s: 0.0, values_room: false, foresight: None };

    /// What a time weighs for the vehicle that has this schedule.
    pub(super) fn of_time(&self, schedule: &Schedule, time: Time) -> Cost {
        self.of_leg(schedule, Leg { time, distance: Distance::ZERO })
    }

    /// What a drive costs the vehicle that has this schedule.
    pub(super) fn of_leg(&self, schedule: &Schedule, leg: Leg) -> Cost {
        // Milliseconds times metres a second are millimetres, and a distance is in centimetres.
        schedule.cost_of(
            leg.distance
                + Distance::from_raw(
                    (leg.time.raw() as f64 * self.time_weight_m_per_s * 0.1) as i64,
                ),
        )
    }
}

/// By default, a second for which a vehicle is tied up weighs as much as driving this many metres.
pub(super) const TIME_WEIGHT_M_PER_S: f64 = 8.0;

pub(super) fn check_time_weight(weight: f64) -> Result<(), BadSetting> {
    BadSetting::unless_within("time_weight_m_per_s", weight, 0.0..=100.0)
}
