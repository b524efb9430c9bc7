//! The merged runs against the paper's algorithm, and the limits on their number.

use super::series::{MOST_SORTED_RUNS, SHORTEST_MEAN_RUN};
use super::{distance, inversions};
use crate::base::job::Job;
use crate::pipeline::paper::algorithm_1;

/// Returns runs of these `lengths`, end to end, with numbers below `bound`. Some of the runs fall.
fn runs_of(lengths: &[usize], bound: i64, random: &mut fastrand::Rng) -> Vec<i64> {
    let mut numbers = Vec::new();
    for &length in lengths {
        let least = random.i64(0..bound / 2 + 1);
        let mut run: Vec<_> = (0..length).map(|_| random.i64(least..bound)).collect();
        run.sort_unstable();
        if random.bool() {
            run.reverse();
        }
        numbers.extend(run);
    }
    numbers
}

/// Returns the lengths of up to five runs, some of them around the size of a cursor's buffer, and of one more run that
/// is long enough to keep their mean above the limit.
fn random_lengths(random: &mut fastrand::Rng) -> Vec<usize> {
    let count = random.usize(..6);
    let mut lengths: Vec<_> = (0..count).map(|_| random.choice([1, 2, 40, 511, 512, 1500]).unwrap()).collect();
    let place = random.usize(..=lengths.len());
    lengths.insert(place, 12 * SHORTEST_MEAN_RUN);
    lengths
}

#[test]
fn runs_of_any_length_and_direction_agree_with_the_paper() {
    let mut random = fastrand::Rng::with_seed(0);
    let job = Job::plain();
    for bound in [1, 2, 40, 3000, i64::MAX / 2].into_iter().cycle().take(150) {
        let lengths = random_lengths(&mut random);
        let numbers = runs_of(&lengths, bound, &mut random);
        let mut sorted = numbers.clone();
        sorted.sort_unstable();
        for reverse in [false, true] {
            let expected = algorithm_1(&numbers, &sorted).unwrap().distance;
            assert_eq!(inversions(&&numbers[..], reverse, job), Ok(Some(expected)), "{lengths:?} below {bound}");
            for sides in [[&numbers[..], &sorted], [&sorted, &numbers]] {
                let (swaps, _) = distance(&sides, job).unwrap().unwrap();
                assert_eq!(swaps, expected);
            }
            let mut other = sorted.clone();
            let changed_position = random.usize(..sorted.len());
            other[changed_position] += 1;
            assert_eq!(distance(&[&numbers[..], &other], job), Ok(None));
            // The next turn counts against the descending order.
            sorted.reverse();
        }
    }
}

#[test]
fn the_runs_must_be_few_and_long() {
    let is_counted = |runs: usize, length: usize| {
        let run_length = length.div_ceil(runs);
        let numbers: Vec<_> = (0..length).map(|position| position % run_length).collect();
        inversions(&&numbers[..], false, Job::plain()).unwrap().is_some()
    };
    assert!(is_counted(MOST_SORTED_RUNS, 100_000));
    assert!(!is_counted(MOST_SORTED_RUNS + 1, 100_000));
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
    let swaps = 1000 * 2000;
    let sorted_side = 1;
    assert_eq!(distance(&[&rotated[..], &sorted], Job::plain()), Ok(Some((swaps, sorted_side))));
}
