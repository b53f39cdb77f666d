//! Travel times by period, in each of their forms.

use serde_json::json;

use super::{NODES, Read, assert_refused, folder};
use crate::error::Result;
use crate::network::tables::PeriodTimes;

const EDGES: &str = "link_id,from,to,directed,length,time\na,1,2,0,700,70\nb,2,3,1,1900,190\n";
const LONG: &str =
    "from,to,length,hour,duration_s\n1,2,700,0,60\n1,2,700,8,100\n2,3,1900,0,200\n2,3,1900,8,0\n";

fn with_times(times: &str) -> Result<Read> {
    folder(&[("nodes.csv", NODES), ("edges.csv", EDGES), ("times.csv", times)], json!({}))
}

/// The minute at which each period starts, and an edge's seconds in it.
fn day(read: &Read, from: &str, to: &str) -> Vec<(i64, f64)> {
    let index = read.index(from, to).unwrap();
    let seconds = |times: &PeriodTimes| match times {
        PeriodTimes::Factor(factor) => factor * read.tables.edges[index].seconds,
        PeriodTimes::Seconds(times) => times[index],
    };
    read.tables
        .periods
        .iter()
        .map(|period| (period.from.0 / 60_000, seconds(&period.times).round()))
        .collect()
}

#[test]
fn every_form_gives_the_same_day() {
    for times in [
        "from,to,h07,h09\n1,2,140,105\n",
        "link_id,09:00,07:00\na,105,140\n",
        "link_id,travel_time_min_0700_0900,travel_time_min_0900_2400\na,2.3333,1.75\n",
        "u,v,speed_kph_h7,speed_kph_h9\n1,2,18,24\n",
        "from,to,hour,travel_time\n1,2,9,105\n1,2,7,140\n",
        "link_id,period,speed\na,07:00-09:00,18\na,09:00-24:00,24\n",
        "simulation_time,travel_time_factor\n25200,2\n32400,1.5\n",
    ] {
        let read = with_times(times).unwrap();
        for (from, to) in [("1", "2"), ("2", "1")] {
            assert_eq!(day(&read, from, to), [(0, 70.0), (420, 140.0), (540, 105.0)], "{times}");
        }
        assert!(read.tables.repeats_daily);
    }
}

#[test]
fn a_zero_or_a_gap_takes_the_edges_own_time_and_is_counted() {
    let read = with_times("from,to,h00,h08\n1,2,0,90\n2,1,60,\n").unwrap();
    assert_eq!(
        (day(&read, "1", "2"), day(&read, "2", "3")),
        (vec![(0, 70.0), (480, 90.0)], vec![(0, 190.0), (480, 190.0)])
    );
    read.assert_says("3, replaced by the edge table's time");
}

#[test]
fn one_table_may_hold_the_edges_and_their_periods() {
    let wide = "from,to,length,h00,h08\n1,2,700,60,100\n2,3,1900,200,0\n";
    for table in [wide, LONG] {
        let read =
            folder(&[("nodes.csv", NODES), ("edges.csv", table), ("times.csv", table)], json!({}))
                .unwrap();
        assert_eq!((read.tables.edges.len(), read.edge("1", "2")), (2, Some((700.0, 80.0))));
        assert_eq!(day(&read, "2", "3"), [(0, 200.0), (480, 200.0)]);
        assert_refused(super::with_edges(table, json!({})), "set `network.times`");
    }
}

#[test]
fn in_fleetpys_folders_an_edge_keeps_its_time_until_it_gets_another() {
    let (early, late) =
        ("from_node,to_node,edge_tt\n2,3,300\n", "from_node,to_node,edge_tt\n1,2,99\n");
    let dynamics = "simulation_time,travel_time_folder\n90000,late\n600,early\n";
    for files in [
        vec![("600/edges_td_att.csv", early), ("90000/edges_td_att.csv", late)],
        vec![
            ("times.csv", dynamics),
            ("early/edges_td_att.csv", early),
            ("late/edges_td_att.csv", late),
        ],
    ] {
        let files = [&[("nodes.csv", NODES), ("edges.csv", EDGES)], &files[..]].concat();
        let read = folder(&files, json!({})).unwrap();
        assert_eq!(day(&read, "2", "3"), [(0, 190.0), (10, 300.0), (1500, 300.0)]);
        assert_eq!(day(&read, "1", "2"), [(0, 70.0), (10, 70.0), (1500, 99.0)]);
        assert_eq!((read.tables.repeats_daily, read.files), (false, files.len()));
    }
}

#[test]
fn unclear_periods_are_refused() {
    for (times, words) in [
        ("from,to,t1,t2\n1,2,80,90\n", "`t2` does not say when its period starts"),
        ("from,to,h01,h24\n1,2,80,90\n", "`h24` does not say"),
        ("from,to,h07,07:00\n1,2,80,90\n", "is the second for its period"),
        ("from,to,am,pm\n1,2,80,90\n", "has no periods"),
        ("from,to,period,time\n1,2,3,80\n", "is no time of day"),
        ("from,to,hour,time\n1,2,3,80\n1,2,3,81\n", "line 3: an earlier row"),
        ("from,to,hour,time\n1,2,3,1.2\n", "probably minutes"),
        ("from,to,hour,time\n1,2,3,-80\n", "is not 0 or more"),
        ("from,to,hour,time\n7,8,3,80\n", "is an edge of the network"),
        ("from,to,hour,time\n1,2,3,\n", "has no time above 0"),
        ("hour,factor\n3,150\n", "from 0.1 to 10"),
    ] {
        assert_refused(with_times(times), words);
    }
}
