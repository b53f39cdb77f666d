//! The measures of a run that are averaged over seeds.

use crate::results::RunRow;

pub(crate) struct Metric {
    /// Its column in `runs.parquet`.
    pub column: &'static str,
    pub of: fn(&RunRow) -> Option<f64>,
}

/// A measure as figures and findings show it.
pub(crate) struct Measure {
    /// With the unit.
    pub label: &'static str,
    pub of: fn(&RunRow) -> Option<f64>,
    pub digits: usize,
}

macro_rules! measures {
    ($($name:ident, $label:literal, $digits:literal, $of:expr;)+) => {
        $(pub(crate) const $name: &Measure = &Measure { label: $label, of: $of, digits: $digits };)+
    };
}

measures! {
    QOS, "QoS (% served)", 1, |run| Some(run.qos * 100.0);
    QOB, "QoB (profit)", 1, |run| Some(run.profit);
    WAIT, "Mean wait (s)", 1, |run| run.wait_mean_s;
    EMPTY, "Empty distance (%)", 1, |run| Some(run.empty_share? * 100.0);
    WASTED, "Wasted trips", 1, |run| Some(run.wasted_trips.into());
    MESSAGES, "Messages sent", 0, |run| Some(run.messages as f64);
    KILOBYTES, "Data sent (kB)", 1, |run| Some(run.message_bytes as f64 / 1000.0);
}

macro_rules! metrics {
    (always $($sure:ident)+; sometimes $($unsure:ident)+) => {
        /// The columns of `runs.parquet` that the summary averages.
        pub(super) const METRICS: &[Metric] = &[
            $(Metric { column: stringify!($sure), of: |run| Some(run.$sure as f64) },)+
            $(Metric { column: stringify!($unsure), of: |run| run.$unsure },)+
        ];
    };
}

metrics! {
    always qos profit requests served income cost distance_km empty_km saved_km utilisation
        messages transmissions message_bytes pulls wasted_trips;
    sometimes wait_mean_s wait_median_s wait_p95_s detour_mean pooled_share occupancy empty_share
}
