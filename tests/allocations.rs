//! How often a call allocates, as docs/rust.md promises it.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use tauseq::{Options, ranks};

thread_local! {
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: the system's allocator does all the work.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller keeps the contract of `GlobalAlloc`, which is all that `System` needs.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller keeps the contract of `GlobalAlloc`, which is all that `System` needs.
        unsafe { System.dealloc(pointer, layout) }
    }
}

/// A longer pair may allocate this many buffers, as docs/rust.md promises.
const MOST_BUFFERS_OF_A_PAIR: usize = 30;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// Returns how often `call` allocates. The first call of all chooses the kernel and seeds the hashes, so the second
/// call is counted.
fn allocations<T>(call: impl Fn() -> Result<T, tauseq::Error>) -> usize {
    call().unwrap();
    let before = ALLOCATIONS.get();
    call().unwrap();
    ALLOCATIONS.get() - before
}

fn reversed<T: Clone>(values: &[T]) -> Vec<T> {
    values.iter().rev().cloned().collect()
}

#[test]
fn short_pairs_allocate_nothing() {
    let numbers: Vec<u64> = (0..64).map(|number| number * number % 41).collect();
    let words: Vec<String> = numbers.iter().map(u64::to_string).collect();
    let letters = "abc".repeat(21);
    let other_numbers = reversed(&numbers);
    let other_words = reversed(&words);
    let other_letters = "cba".repeat(21);
    assert_eq!(allocations(|| tauseq::distance(&numbers, &other_numbers)), 0);
    assert_eq!(allocations(|| Options::new().score(&numbers, &other_numbers)), 0);
    assert_eq!(allocations(|| tauseq::distance_str(&letters, &other_letters)), 0);
    assert_eq!(allocations(|| tauseq::distance_by_hash(&words, &other_words)), 0);
    assert_eq!(allocations(|| tauseq::distance_by_ord(&words[..20], &other_words[44..])), 0);
    assert_eq!(allocations(|| ranks::Options::new().correlation(&numbers, &other_numbers)), 0);
    assert_eq!(allocations(|| Options::new().align(&numbers, &other_numbers)), 2);
}

#[test]
fn longer_shuffled_pairs_allocate_a_few_buffers() {
    for length in [65, 1000, 100_000] {
        let numbers: Vec<u64> = (0..length).map(|number| (number * number % 4001) << 30).collect();
        let mut other = numbers.clone();
        fastrand::Rng::with_seed(1).shuffle(&mut other);
        let counts = [
            allocations(|| tauseq::distance(&numbers, &other)),
            allocations(|| tauseq::distance_by_hash(&numbers, &other)),
            allocations(|| tauseq::distance_by_ord(&numbers, &other)),
        ];
        assert!(counts.iter().all(|count| (1..=MOST_BUFFERS_OF_A_PAIR).contains(count)), "{length}: {counts:?}");
    }
}
