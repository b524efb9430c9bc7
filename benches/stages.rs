//! Each stage on fresh input: `cargo bench --features stages`. `TAUSEQ_KERNEL` picks the kernel.

use divan::Bencher;
use divan::counter::ItemsCount;
use tauseq::stages;

const LENGTHS: [usize; 4] = [1 << 8, 1 << 12, 1 << 17, 1 << 20];
const ALPHABETS: [u64; 3] = [4, 256, 1 << 20];

/// Multiplying by this spreads small integers over all 64 bits.
const SPARSE: u64 = 0x9e37_79b9_7f4a_7c15;

fn main() {
    divan::main();
}

/// Returns a random sequence and a shuffled copy. The alphabet is no larger than `length`.
fn pair(length: usize, alphabet: u64, spread: u64) -> (Vec<u64>, Vec<u64>) {
    let symbols = alphabet.min(length as u64);
    let a: Vec<_> = (0..length).map(|_| fastrand::u64(..symbols).wrapping_mul(spread)).collect();
    let mut b = a.clone();
    fastrand::shuffle(&mut b);
    (a, b)
}

fn labelled(length: usize, alphabet: u64) -> (Vec<u32>, usize) {
    let (a, b) = pair(length, alphabet, 1);
    stages::label(&a, &b, false).unwrap()
}

fn label(bencher: Bencher, length: usize, alphabet: u64, spread: u64, sort: bool) {
    let bencher = bencher.counter(ItemsCount::new(length)).with_inputs(|| pair(length, alphabet, spread));
    bencher.bench_refs(|(a, b)| stages::label(a, b, sort).unwrap().1);
}

#[divan::bench(args = LENGTHS)]
fn label_dense(bencher: Bencher, length: usize) {
    label(bencher, length, 256, 1, false);
}

#[divan::bench(args = LENGTHS, consts = ALPHABETS)]
fn label_by_hash<const ALPHABET: u64>(bencher: Bencher, length: usize) {
    label(bencher, length, ALPHABET, SPARSE, false);
}

#[divan::bench(args = LENGTHS, consts = ALPHABETS)]
fn label_by_sort<const ALPHABET: u64>(bencher: Bencher, length: usize) {
    label(bencher, length, ALPHABET, SPARSE, true);
}

#[divan::bench(args = LENGTHS, consts = ALPHABETS)]
fn match_copies<const ALPHABET: u64>(bencher: Bencher, length: usize) {
    let bencher = bencher.counter(ItemsCount::new(length)).with_inputs(|| labelled(length, ALPHABET));
    bencher.bench_refs(|(labels, alphabet)| stages::match_copies(labels, *alphabet).unwrap());
}

#[divan::bench(args = LENGTHS)]
fn count(bencher: Bencher, length: usize) {
    let matched = || {
        let (mut labels, alphabet) = labelled(length, u64::MAX);
        stages::match_copies(&mut labels, alphabet).unwrap();
        labels
    };
    let bencher = bencher.counter(ItemsCount::new(length)).with_inputs(matched);
    bencher.bench_refs(|labels| stages::count(labels).unwrap());
}

/// Times whole calls on ten elements, where setting the stages up would cost the most.
#[divan::bench(args = ["distance", "distance_by_hash", "distance_by_ord"], sample_size = 1000)]
fn ten_elements(bencher: Bencher, function: &str) {
    let distance = match function {
        "distance" => tauseq::distance::<u64>,
        "distance_by_hash" => tauseq::distance_by_hash,
        _ => tauseq::distance_by_ord,
    };
    bencher.with_inputs(|| pair(10, 10, 1)).bench_refs(|(a, b)| distance(a, b).unwrap());
}
