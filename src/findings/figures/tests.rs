//! Text stays text in a figure, and drawings stay bounded.

use super::axis::Axis;
use super::figure::{Frame, Key};
use super::panel::{Panel, chart};
use super::plot::Series;
use super::style::Style;
use crate::analysis::{Estimate, distinct};

pub(crate) const HOSTILE: &str =
    "=<b>&\"' opacity=\"1\" [a](b) \\input{c} 5% _|\u{1b}[2J\n\u{ffff}é";

#[test]
fn a_figure_takes_any_text_and_any_values() {
    let values: [&[f64]; 6] =
        [&[], &[0.0], &[5.0, 5.0], &[1e-12, 2e-12], &[-1e15, 1e15], &[1e9, 1e9 + 1e-6]];
    let panels = values.map(|values| {
        let points = values.iter().map(|&value| (value, Some(Estimate::exact(value))));
        let series = Series::along(Key::line(HOSTILE.repeat(9), Style::of("", &[])), points);
        Panel::new(Axis::new(HOSTILE), Axis::new(HOSTILE), [series]).headed(HOSTILE)
    });
    let notes = vec!["x".repeat(5000)];
    let frame = Frame { name: "test".into(), title: HOSTILE.into(), legend: Vec::new(), notes };
    let figure = chart(frame, 3, &panels);
    assert!(figure.svg.contains("=&lt;b&gt;&amp;&quot;&apos; opacity=&quot;1&quot;"));
    assert!(figure.png().starts_with(b"\x89PNG"));
}

#[test]
fn ticks_are_round_and_tell_the_values_apart() {
    let labels = |low: f64, high: f64| -> Vec<String> {
        let axis = Axis::new("");
        axis.fit([low, high].into_iter(), 5).ticks.into_iter().map(|(_, label)| label).collect()
    };
    assert_eq!(labels(-0.1, 0.2), ["−0.1", "0", "0.1", "0.2"]);
    assert_eq!(labels(0.0, 40_000.0), ["0", "10k", "20k", "30k", "40k"]);
    let share = Axis::share("");
    let ticks = share.fit([100.0, 100.4].into_iter(), 5).ticks;
    assert_eq!(ticks.last().unwrap().1, "100");
}

#[test]
fn strategies_look_different_in_grey_and_the_same_in_any_company() {
    let built_in = "selfish greedy auction pull-demand pull-plus dsa central central-batch \
        pull-local mgm2 cbba alonso-mora";
    let names: Vec<_> = built_in.split(' ').chain(["a", "b", "c", "d", "e"]).collect();
    let styles = names.iter().map(|name| Style::of(name, &names));
    assert_eq!(distinct(styles.map(|style| (style.marker, style.dash))).len(), names.len());
    assert_eq!(Style::of("greedy", &names), Style::of("greedy", &["greedy"]));
    assert_eq!(Style::of("a", &names), Style::of("a", &["a"]));
}
