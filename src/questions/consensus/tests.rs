//! The solver's parts and bounds against every order.

use fastrand::Rng;

use super::anneal::Annealer;
use super::profile::{Profile, UNRANKED};
use super::{components, cycles, search, subsets};
use crate::base::job::Job;

const ITEMS: usize = 7;

fn all_orders(items: u32) -> Vec<Vec<u32>> {
    let inserted = |order: &Vec<u32>, at: usize| [&order[..at], &[order.len() as u32], &order[at..]].concat();
    (0..items as usize).fold(vec![vec![]], |orders, length| {
        orders.iter().flat_map(|order| (0..=length).map(|at| inserted(order, at))).collect()
    })
}

#[test]
fn no_bound_passes_the_least_excess() {
    let (mut rng, job, orders, mut charged) = (Rng::with_seed(1), Job::plain(), all_orders(ITEMS as u32), 0);
    for _ in 0..100 {
        let weights: Vec<_> = (0..rng.usize(1..8)).map(|_| rng.i128(..).rem_euclid(5)).collect();
        let rank = |_| if rng.u8(..6) == 0 { UNRANKED } else { rng.u16(..6) };
        let ranks: Vec<_> = (0..ITEMS * weights.len()).map(rank).collect();
        let profile = Profile { items: ITEMS, ranks: &ranks, weights: &weights, cutoff: None };
        let before = |x: usize, y: usize| -> i128 {
            let votes = ranks.chunks(ITEMS).zip(&weights).filter(|(vote, _)| vote[x] < vote[y] && vote[y] != UNRANKED);
            votes.map(|(_, weight)| weight).sum()
        };
        let margin = |cell: usize| before(cell / ITEMS, cell % ITEMS) - before(cell % ITEMS, cell / ITEMS);
        let margins: Vec<_> = (0..ITEMS * ITEMS).map(margin).collect();
        let excess = |order: &[u32]| -> i128 {
            let pairs = (0..ITEMS).flat_map(|later| (0..later).map(move |earlier| (order[later], order[earlier])));
            pairs.map(|(later, earlier)| margins[later as usize * ITEMS + earlier as usize].max(0)).sum()
        };
        let least = orders.iter().map(|order| excess(order)).min().unwrap();
        assert_eq!(excess(&subsets::best_order(&margins, ITEMS, job).unwrap()), least);

        // Some best order keeps each component together, and the components in their order.
        let parts = components::find(&profile, job).unwrap();
        let part_of = |item: &u32| parts.iter().position(|part| part.contains(item));
        assert!(orders.iter().any(|order| order.is_sorted_by_key(part_of) && excess(order) == least));

        let narrow: Vec<_> = margins.iter().map(|&margin| margin as i32).collect();
        let good = search::good_order(&narrow, ITEMS, None, job).unwrap();
        for order in [&good, &orders[rng.usize(..orders.len())]] {
            assert_eq!(profile.excess(order, job), Ok(excess(order)));
            let bound = cycles::bound(narrow.clone(), order, None, job).unwrap();
            assert!(i128::from(bound) <= least);
            charged += usize::from(bound > 0);
        }
        assert_eq!(excess(&good), least);

        let mut annealer = Annealer::new(narrow, ITEMS).unwrap();
        (1..100).for_each(|step| annealer.advance(20, f64::from(step) / 100.0));
        assert_eq!(excess(&annealer.best), least);
    }
    assert!(charged > 50, "only {charged} bounds are above 0");
}
