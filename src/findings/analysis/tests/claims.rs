//! Each claim can come out all three ways.

use super::Made;
use crate::analysis::claims::judge;
use crate::analysis::verdict::Verdict::{self, DoesNotHold, Holds, Inconclusive, NotTested};

pub(super) type Truth = fn(f64) -> (f64, f64);

const QUIET: f64 = 0.05;

/// Greedy as the paper describes it: 60% and the highest profit at 12 vehicles.
pub(super) fn greedy(size: f64) -> (f64, f64) {
    let qos = if size < 12.0 { 5.0 * size } else { (42.0 + 1.5 * size).min(78.0) };
    (qos, 80.0 - 4.0 * (size - 12.0).abs())
}

/// The same at 4 vehicles, then ahead: 70% and the highest profit at 16.
pub(super) fn pull(size: f64) -> (f64, f64) {
    (greedy(size).0 + ((size - 4.0) / 3.0).min(4.0), 102.0 - 4.5 * (size - 16.0).abs())
}

pub(super) fn world(pull: Truth, greedy: Truth, noise: f64) -> Made {
    let sizes: Vec<_> = (4..=36).step_by(2).collect();
    Made::plain().runs("pull-demand", &sizes, noise, pull).runs("greedy", &sizes, noise, greedy)
}

fn verdicts(made: &Made) -> Vec<Verdict> {
    judge(&made.sweep(), 0, "greedy").iter().map(|row| row.verdict).collect()
}

#[test]
fn all_hold_where_the_paper_is_right() {
    assert_eq!(verdicts(&world(pull, greedy, QUIET)), [Holds; 8]);
}

#[test]
fn the_same_means_are_inconclusive_under_noise() {
    assert_eq!(verdicts(&world(pull, greedy, 40.0)), [Inconclusive; 8]);
}

#[test]
fn each_fails_where_any_part_of_it_is_wrong() {
    let cases: [(usize, &str, Truth, Truth); 18] = [
        (1, "behind", |n| (greedy(n).0 - 1.0, pull(n).1), greedy),
        (1, "far ahead", |n| (greedy(n).0 + 12.0, pull(n).1), greedy),
        (1, "ahead at a few sizes", |n| (greedy(n).0 + (12.0 - n).signum(), pull(n).1), greedy),
        (2, "QoS differs", |n| (pull(n).0 + 3.0, pull(n).1), greedy),
        (2, "QoB differs", |n| (pull(n).0, pull(n).1 - 8.0), greedy),
        (3, "QoS rises slower", |n| (greedy(n).0 + 9.0 - n / 4.0, pull(n).1), greedy),
        (3, "QoB rises slower", |n| (pull(n).0, greedy(n).1 + 40.0 - n), greedy),
        (4, "still rising", |n| (2.0 * n, pull(n).1), greedy),
        (4, "greedy still rising", pull, |n| (2.0 * n, greedy(n).1)),
        (5, "QoB only rises", |n| (pull(n).0, n), greedy),
        (5, "QoB only falls", |n| (pull(n).0, -n), greedy),
        (5, "a late peak", |n| (pull(n).0, -(n - 30.0).abs()), greedy),
        (6, "a peak at 16", pull, |n| (greedy(n).0, pull(n).1)),
        (6, "QoS of 50%", pull, |n| (greedy(n).0 - 10.0, greedy(n).1)),
        (7, "a peak at 12", |n| (pull(n).0, greedy(n).1), greedy),
        (7, "QoS of 80%", |n| (pull(n).0 + 10.0, pull(n).1), greedy),
        (8, "below at the end", |n| (pull(n).0, 102.0 - 6.5 * (n - 16.0).abs()), greedy),
        (8, "below throughout", |n| (pull(n).0, pull(n).1 - 60.0), greedy),
    ];
    for (claim, why, pull, greedy) in cases {
        assert_eq!(verdicts(&world(pull, greedy, QUIET))[claim - 1], DoesNotHold, "{claim}: {why}");
    }
}

#[test]
fn levelling_off_at_100_percent_is_not_below_it() {
    let mut made = world(pull, greedy, QUIET);
    made.runs.iter_mut().filter(|run| run.fleet_size > 20).for_each(|run| run.qos = 1.0);
    assert_eq!(verdicts(&made)[3], DoesNotHold);
}

#[test]
fn a_flat_top_leaves_the_peak_open_even_if_its_best_mean_is_at_16() {
    let made = world(|n| (pull(n).0, 90.0 - 0.01 * (n - 16.0).abs()), greedy, 0.5);
    assert_eq!(made.sweep().curve(0, "pull-demand").unwrap().peak().size, 16);
    assert_eq!(verdicts(&made)[6], Inconclusive);
}

#[test]
fn one_seed_decides_nothing() {
    let mut made = world(pull, greedy, QUIET);
    made.runs.retain(|run| run.seed == 0);
    assert_eq!(verdicts(&made), [Inconclusive; 8]);
}

#[test]
fn a_sweep_that_lacks_something_says_what() {
    let mut made = world(pull, greedy, QUIET);
    let against_selfish = judge(&made.sweep(), 0, "selfish");
    assert_eq!(against_selfish[0].ours, "the sweep needs runs of selfish");
    assert_eq!(against_selfish[6].verdict, Holds);
    made.runs.retain(|run| run.fleet_size == 16);
    assert_eq!(verdicts(&made), [NotTested; 8]);
    assert_eq!(judge(&made.sweep(), 0, "greedy")[1].ours, "the sweep needs a fleet of 4");
}
