//! Damaged files are refused, or give a network whose numbers are all usable.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use serde_json::json;

use super::{GMNS, MATSIM, NODES, folder};
use crate::network::tables::{PeriodTimes, Tables};

const TIMES: &str = "link_id,h00,07:30,speed_0900\n1,70,90,20\n2,0,250,20\n";

fn is_usable(tables: &Tables) -> bool {
    let is_amount = |value: &f64| value.is_finite() && *value >= 0.0;
    let has_times = |times: &PeriodTimes| match times {
        PeriodTimes::Factor(factor) => is_amount(factor),
        PeriodTimes::Seconds(times) => {
            times.len() == tables.edges.len() && times.iter().all(is_amount)
        }
    };
    tables.places.iter().all(|place| place.lon.abs() <= 180.0 && place.lat.abs() <= 90.0)
        && tables.edges.iter().all(|e| {
            e.from.max(e.to) < tables.ids.len() && [e.metres, e.seconds].iter().all(is_amount)
        })
        && tables.periods.iter().all(|period| has_times(&period.times))
        && tables.periods.is_sorted_by(|a, b| a.from < b.from)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn damaged_files_are_refused_or_usable(
        victim in 0..4_usize,
        changes in prop::collection::vec((any::<Index>(), any::<u8>().boxed().prop_union(select(&b"0-9e.,:\n\"<"[..]).boxed())), 1..4),
        cut in prop::option::weighted(0.2, any::<Index>()),
    ) {
        let all = [("nodes.csv", NODES), ("edges.csv", GMNS), ("times.csv", TIMES), ("matsim.xml", MATSIM)];
        let mut files = all.map(|(name, text)| (name, text.as_bytes().to_vec()));
        let bytes = &mut files[victim].1;
        changes.iter().for_each(|(at, byte)| *at.get_mut(bytes) = *byte);
        bytes.truncate(cut.map_or(usize::MAX, |at| at.index(bytes.len())));
        let files = if victim == 3 { &files[3..] } else { &files[..3] };
        let read = folder(files, json!({}));
        prop_assert!(read.ok().is_none_or(|read| is_usable(&read.tables)));
    }
}
