//! The paper's two algorithms, step by step, as oracles for the tests. They share no code with the pipeline.
//!
//! The paper is V. A. Cicirello, "Kendall Tau Sequence Distance". The numbers in the comments are the lines of its
//! figures, and the one-letter names are the paper's.

use std::collections::{HashMap, VecDeque};
use std::hash::Hash;

/// The reason why two sequences have no distance.
#[derive(Debug, PartialEq)]
pub(crate) enum Refusal {
    UnequalLengths,
    DifferentElements,
    DifferentNumbersOfCopies,
}

/// The result of either algorithm.
#[derive(Debug, PartialEq)]
pub(crate) struct Found {
    /// For each position of the first sequence, the position in the second that it goes to.
    pub permutation: Vec<usize>,
    pub distance: u64,
}

/// For each element's number, the positions of that element's copies in one sequence.
type Queues = Vec<VecDeque<usize>>;

/// Finds the distance with a sort, which needs elements that can be ordered.
pub(crate) fn algorithm_1<T: Ord + Clone>(first: &[T], second: &[T]) -> Result<Found, Refusal> {
    // 1–3: the lengths must agree.
    if first.len() != second.len() {
        return Err(Refusal::UnequalLengths);
    }
    let n = first.len();

    // 4: sort a copy of the first sequence.
    let mut sorted = first.to_vec();
    sorted.sort();

    // 5–11: number the distinct elements of the sorted copy from 0 up.
    let mut numbers = vec![0; n];
    for i in 1..n {
        if sorted[i] == sorted[i - 1] {
            numbers[i] = numbers[i - 1];
        } else {
            numbers[i] = numbers[i - 1] + 1;
        }
    }

    // 12: each sequence has a queue for each number.
    let distinct = numbers.last().map_or(0, |last| last + 1);
    let mut first_queues: Queues = vec![VecDeque::new(); distinct];
    let mut second_queues: Queues = vec![VecDeque::new(); distinct];

    // 13–19: find each element in the sorted copy, and queue its position.
    for i in 0..n {
        let j = sorted.binary_search(&first[i]).expect("the copy has each element of the first sequence");
        let Ok(k) = sorted.binary_search(&second[i]) else { return Err(Refusal::DifferentElements) };
        first_queues[numbers[j]].push_back(i);
        second_queues[numbers[k]].push_back(i);
    }

    pair_off_and_count(first_queues, second_queues, n)
}

/// Finds the distance with a hash table, which needs elements that can be hashed.
pub(crate) fn algorithm_2<T: Hash + Eq>(first: &[T], second: &[T]) -> Result<Found, Refusal> {
    // 1–3: the lengths must agree.
    if first.len() != second.len() {
        return Err(Refusal::UnequalLengths);
    }
    let n = first.len();

    // 4–9: number the distinct elements of the first sequence as they come.
    let mut numbers = HashMap::new();
    let mut distinct = 0;
    for element in first {
        if !numbers.contains_key(element) {
            numbers.insert(element, distinct);
            distinct += 1;
        }
    }

    // 10: each sequence has a queue for each number.
    let mut first_queues: Queues = vec![VecDeque::new(); distinct];
    let mut second_queues: Queues = vec![VecDeque::new(); distinct];

    // 11–17: look each element up, and queue its position.
    for i in 0..n {
        let j = numbers[&first[i]];
        let Some(&k) = numbers.get(&second[i]) else { return Err(Refusal::DifferentElements) };
        first_queues[j].push_back(i);
        second_queues[k].push_back(i);
    }

    pair_off_and_count(first_queues, second_queues, n)
}

/// Matches the k-th copy to the k-th copy, and counts the inversions.
///
/// Both algorithms end this way: these are lines 20–29 of Algorithm 1, and lines 18–27 of Algorithm 2.
fn pair_off_and_count(first_queues: Queues, second_queues: Queues, n: usize) -> Result<Found, Refusal> {
    let mut permutation = vec![0; n];
    for (mut first_queue, mut second_queue) in first_queues.into_iter().zip(second_queues) {
        if first_queue.len() != second_queue.len() {
            return Err(Refusal::DifferentNumbersOfCopies);
        }
        while let Some(from) = first_queue.pop_front() {
            permutation[from] = second_queue.pop_front().expect("the queues are equally long");
        }
    }
    let distance = sort_and_count(&mut permutation.clone());
    Ok(Found { permutation, distance })
}

/// Sorts `values` by merging, and returns the number of inversions that they had.
fn sort_and_count(values: &mut [usize]) -> u64 {
    if values.len() < 2 {
        return 0;
    }
    let (left, right) = values.split_at_mut(values.len() / 2);
    let mut inversions = sort_and_count(left);
    inversions += sort_and_count(right);
    let mut merged = Vec::with_capacity(left.len() + right.len());
    let mut taken = 0;
    for &value in &*right {
        while taken < left.len() && left[taken] < value {
            merged.push(left[taken]);
            taken += 1;
        }
        // `value` passes all the values that remain in the left half.
        inversions += (left.len() - taken) as u64;
        merged.push(value);
    }
    merged.extend(&left[taken..]);
    values.copy_from_slice(&merged);
    inversions
}

#[test]
fn both_give_the_papers_example_and_its_errors() {
    for algorithm in [algorithm_1::<u8>, algorithm_2::<u8>] {
        assert_eq!(
            algorithm(b"abacada", b"bcaaaad"),
            Ok(Found { permutation: vec![2, 0, 3, 1, 4, 6, 5], distance: 4 })
        );
        assert_eq!(algorithm(b"", b""), Ok(Found { permutation: vec![], distance: 0 }));
        assert_eq!(algorithm(b"ab", b"a"), Err(Refusal::UnequalLengths));
        assert_eq!(algorithm(b"ab", b"ac"), Err(Refusal::DifferentElements));
        assert_eq!(algorithm(b"aab", b"abb"), Err(Refusal::DifferentNumbersOfCopies));
    }
}
