//! The merged runs against the paper's algorithm, and the limits on their number.

use super::series::{MOST_RUNS, SHORTEST_MEAN_RUN};
use super::{distance, inversions};
use crate::base::job::Job;
use crate::pipeline::paper::algorithm_1;

/// Runs of these lengths, with numbers below `values`. Some of them fall.
fn runs_of(lengths: &[usize], values: i64, random: &mut fastrand::Rng) -> Vec<i64> {
    let mut numbers = Vec::new();
    for &length in lengths {
        let least = random.i64(0..values / 2 + 1);
        let mut run: Vec<_> = (0..length).map(|_| random.i64(least..values)).collect();
        run.sort_unstable();
        if random.bool() {
            run.reverse();
        }
        numbers.extend(run);
    }
    numbers
}

#[test]
fn runs_of_any_length_and_direction_agree_with_the_paper() {
    let mut random = fastrand::Rng::with_seed(0);
    let job = Job::plain();
    for values in [1, 2, 40, 3000, i64::MAX / 2].into_iter().cycle().take(150) {
        let mut lengths: Vec<_> =
            (0..random.usize(..6)).map(|_| random.choice([1, 2, 40, 511, 512, 1500]).unwrap()).collect();
        lengths.insert(random.usize(..=lengths.len()), 12 * SHORTEST_MEAN_RUN);
        let numbers = runs_of(&lengths, values, &mut random);
        let mut sorted = numbers.clone();
        sorted.sort_unstable();
        for reverse in [false, true] {
            let expected = algorithm_1(&numbers, &sorted).unwrap().distance;
            assert_eq!(inversions(&&numbers[..], reverse, job), Ok(Some(expected)), "{lengths:?} of {values}");
            for sides in [[&numbers[..], &sorted], [&sorted, &numbers]] {
                assert_eq!(distance(&sides, job).unwrap().map(|found| found.0), Some(expected));
            }
            let mut other = sorted.clone();
            other[random.usize(..sorted.len())] += 1;
            assert_eq!(distance(&[&numbers[..], &other], job), Ok(None));
            sorted.reverse();
        }
    }
}

#[test]
fn the_runs_must_be_few_and_long() {
    let is_counted = |runs: usize, length: usize| {
        let numbers: Vec<_> = (0..length).map(|position| position % length.div_ceil(runs)).collect();
        inversions(&&numbers[..], false, Job::plain()).unwrap().is_some()
    };
    assert!(is_counted(MOST_RUNS, 100_000));
    assert!(!is_counted(MOST_RUNS + 1, 100_000));
    assert!(is_counted(3, 3 * SHORTEST_MEAN_RUN));
    assert!(!is_counted(3, 3 * SHORTEST_MEAN_RUN - 1));
}

#[test]
fn a_nan_has_no_inversions_but_may_end_a_sorted_side() {
    let mut sorted: Vec<_> = (0..3000).map(|position| f64::from(position) / 3.0).collect();
    sorted[2999] = f64::NAN;
    let rotated = [&sorted[1000..], &sorted[..1000]].concat();
    for reverse in [false, true] {
        assert_eq!(inversions(&&rotated[..], reverse, Job::plain()), Ok(None));
    }
    assert_eq!(distance(&[&rotated[..], &sorted], Job::plain()), Ok(Some((2_000_000, 1))));
}
