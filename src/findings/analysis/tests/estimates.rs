//! Intervals, against tables and against their promised coverage.

use rand::RngExt;

use super::Made;
use crate::analysis::QOS;
use crate::analysis::estimate::{Estimate, change};
use crate::analysis::observations::Observations;
use crate::analysis::sample::Sample;
use crate::analysis::verdict::Verdict;
use crate::random::Stream;

fn sample(values: &[f64]) -> Sample {
    values.iter().copied().map(Some).collect()
}

#[track_caller]
fn assert_near(estimate: Option<Estimate>, expected: [f64; 3]) {
    let Estimate { mean, interval } = estimate.unwrap();
    let found = [mean, interval.unwrap().0, interval.unwrap().1];
    assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-3), "{found:?}");
}

#[test]
fn a_mean_has_students_interval() {
    // The standard error is 0.7071, and t with 4 degrees of freedom is 2.7764.
    assert_near(Estimate::of([1.0, 2.0, 3.0, 4.0, 5.0]), [3.0, 1.0368, 4.9632]);
    assert_eq!(sample(&[7.0]).estimate(), Some(Estimate::exact(7.0)));
    assert_eq!(sample(&[]).estimate(), None);
}

#[test]
fn differences_pair_by_seed_and_skip_seeds_that_one_side_lacks() {
    let mut made = Made::plain().runs("a", &[4], 0.0, |_| (52.0, 0.0));
    made = made.runs("b", &[4], 0.0, |_| (50.0, 0.0));
    made.runs.retain(|run| run.seed != if run.strategy == "a" { 0 } else { 7 });
    made.runs.reverse();
    let sweep = made.sweep();
    let [a, b] = ["a", "b"].map(|name| sweep.curve(0, name).unwrap());
    assert_near(a.lead(b, 4, QOS).estimate(), [2.0, 2.0, 2.0]);
    assert_eq!(a.lead(b, 5, QOS).estimate(), None);
    // Seeds 0 and 7 shift a value by -2.7 and 1.5, so the other eight do by 0.15 on average.
    let ratio = a.sample(4, QOS).over(&b.sample(4, QOS)).unwrap();
    assert!((ratio.mean - 52.15 / 50.15).abs() < 1e-12);
}

#[test]
fn the_interval_of_a_share_ends_at_100_percent() {
    let mut made = Made::plain().runs("a", &[4], 0.0, |_| (0.0, 0.0));
    made.runs.iter_mut().for_each(|run| run.qos = if run.seed == 0 { 0.9 } else { 1.0 });
    // The standard error is 1 point, and t with 9 degrees of freedom is 2.2622.
    assert_near(made.sweep().estimate(0, "a", QOS), [99.0, 96.7378, 100.0]);
}

#[test]
fn observations_are_aggregated_by_key() {
    let gathered = || {
        let mut observations = Observations::<2>::default();
        for (key, value) in [(9, 1.0), (2, 7.0), (9, 2.0), (9, 3.0), (9, 4.0), (9, 5.0)] {
            observations.add(key, [value, -value]);
        }
        observations
    };
    assert_eq!(gathered().sums(), [(2, [7.0, -7.0]), (9, [15.0, -15.0])].into());
    let estimates = gathered().estimates();
    assert_eq!(estimates[&2][0], Estimate::exact(7.0));
    assert_near(Some(estimates[&9][1]), [-3.0, -4.9632, -1.0368]);
}

#[test]
fn a_slope_is_fitted_for_each_seed() {
    let points = [4.0, 6.0, 12.0].map(|x| (x, sample(&[x + 5.0, 2.0 * x, 3.0 * x - 1.0])));
    assert_near(Sample::slope(&points).estimate(), [2.0, -0.4841, 4.4841]);
    assert_eq!(Sample::slope(&points[..1]).estimate(), None);
}

#[test]
fn each_end_of_a_ratio_is_where_the_paired_test_just_rejects() {
    let (top, bottom) = ([4.0, 7.0, 5.0, 9.0, 6.0], [10.0, 13.0, 9.0, 16.0, 14.0]);
    let (low, high) = sample(&top).over(&sample(&bottom)).unwrap().ends();
    let residual = |ratio: f64| sample(&top).minus(&sample(&bottom.map(|b| ratio * b)));
    assert!(residual(low).estimate().unwrap().ends().0.abs() < 1e-9);
    assert!(residual(high).estimate().unwrap().ends().1.abs() < 1e-9);
}

#[test]
fn there_is_no_ratio_to_a_whole_that_is_not_clearly_positive() {
    for whole in [[1.0, -1.0, 3.0], [-5.0, -5.1, -4.9], [0.0; 3]] {
        assert_eq!(sample(&[1.0, 2.0, 3.0]).over(&sample(&whole)), None);
    }
    assert_eq!(sample(&[1.0]).over(&sample(&[4.0])), Some(Estimate::exact(0.25)));
}

#[test]
fn intervals_cover_the_truth_19_times_in_20() {
    let mut random = Stream::Demand.generator(1000);
    let mut normal = || (0..12).map(|_| random.random_range(-0.5..0.5)).sum::<f64>();
    let mut covered = [0; 2];
    for _ in 0..4000 {
        let shared = [(); 10].map(|()| normal());
        let top = sample(&shared.map(|luck| 5.0 + 2.0 * luck + normal()));
        let bottom = sample(&shared.map(|luck| 10.0 + 2.0 * luck + normal()));
        let found = [(top.minus(&bottom).estimate(), -5.0), (top.over(&bottom), 0.5)];
        for (count, (estimate, truth)) in covered.iter_mut().zip(found) {
            let (low, high) = estimate.unwrap().ends();
            *count += usize::from((low..=high).contains(&truth));
        }
    }
    assert!(covered.iter().all(|count| (3750..=3850).contains(count)), "{covered:?}");
}

#[test]
fn a_verdict_needs_the_whole_interval() {
    let between =
        |low: f64, high| Some(Estimate { mean: low.midpoint(high), interval: Some((low, high)) });
    assert_eq!(Verdict::within(between(-1.0, 2.0), -2.0..=2.0), Verdict::Holds);
    assert_eq!(Verdict::within(between(-9.0, 9.0), -2.0..=2.0), Verdict::Inconclusive);
    assert_eq!(Verdict::within(between(2.1, 3.0), -2.0..=2.0), Verdict::DoesNotHold);
    assert_eq!(Verdict::positive(between(0.0, 0.0)), Verdict::DoesNotHold);
    assert_eq!(Verdict::positive(Some(Estimate::exact(99.0))), Verdict::Inconclusive);
    assert_eq!(change(between(-0.04, 1.0), 1), "+0.5 [+0.0, +1.0]");
}
