//! The solver's parts and bounds are checked against every order of a few items.

use fastrand::Rng;

use super::anneal::Annealer;
use super::profile::{Profile, UNRANKED};
use super::{components, cycles, search, subsets};
use crate::base::job::Job;

/// Seven items have 5,040 orders, which are few enough to try.
const ITEMS_IN_TRIAL: usize = 7;

/// Returns every order of the items, by inserting each item at every place among the lower items.
fn all_orders() -> Vec<Vec<u32>> {
    let mut orders = vec![vec![]];
    for item in 0..ITEMS_IN_TRIAL {
        let mut longer_orders = Vec::new();
        for order in &orders {
            for place in 0..=item {
                let mut longer = Vec::clone(order);
                longer.insert(place, item as u32);
                longer_orders.push(longer);
            }
        }
        orders = longer_orders;
    }
    orders
}

/// Returns the ranks and the weights of some votes, with ties, gaps and weights of 0.
fn random_votes(rng: &mut Rng) -> (Vec<u16>, Vec<i128>) {
    let votes = rng.usize(1..8);
    let weights = (0..votes).map(|_| rng.i128(..).rem_euclid(5)).collect();
    let random_rank = |_| if rng.u8(..6) == 0 { UNRANKED } else { rng.u16(..6) };
    let ranks = (0..ITEMS_IN_TRIAL * votes).map(random_rank).collect();
    (ranks, weights)
}

/// Returns the margins by their definition, row by row.
fn plain_margins(ranks: &[u16], weights: &[i128]) -> Vec<i128> {
    let mut margins = vec![0; ITEMS_IN_TRIAL * ITEMS_IN_TRIAL];
    for (vote, weight) in ranks.chunks(ITEMS_IN_TRIAL).zip(weights) {
        for x in 0..ITEMS_IN_TRIAL {
            for y in 0..ITEMS_IN_TRIAL {
                if vote[x] < vote[y] && vote[y] != UNRANKED {
                    margins[x * ITEMS_IN_TRIAL + y] += weight;
                    margins[y * ITEMS_IN_TRIAL + x] -= weight;
                }
            }
        }
    }
    margins
}

/// Returns the excess of `order` by its definition.
fn plain_excess(margins: &[i128], order: &[u32]) -> i128 {
    let mut excess = 0;
    for (place, &later) in order.iter().enumerate() {
        for &earlier in &order[..place] {
            excess += margins[later as usize * ITEMS_IN_TRIAL + earlier as usize].max(0);
        }
    }
    excess
}

#[test]
fn no_bound_passes_the_least_excess() {
    let mut rng = Rng::with_seed(1);
    let job = Job::plain();
    let orders = all_orders();
    let mut positive_bounds = 0;
    for _ in 0..100 {
        let (ranks, weights) = random_votes(&mut rng);
        let profile = Profile { items: ITEMS_IN_TRIAL, ranks: &ranks, weights: &weights, cutoff: None };
        let margins = plain_margins(&ranks, &weights);
        let excess = |order: &[u32]| plain_excess(&margins, order);
        let least = orders.iter().map(|order| excess(order)).min().unwrap();

        let best = subsets::best_order(&margins, ITEMS_IN_TRIAL, job).unwrap();
        assert_eq!(excess(&best), least);

        // Some best order keeps each component together, and the components in their order.
        let parts = components::find(&profile, job).unwrap();
        let part_of = |item: &u32| parts.iter().position(|part| part.contains(item));
        assert!(orders.iter().any(|order| order.is_sorted_by_key(part_of) && excess(order) == least));

        let narrow_margins: Vec<_> = margins.iter().map(|&margin| margin as i32).collect();
        let searched = search::good_order(&narrow_margins, ITEMS_IN_TRIAL, None, job).unwrap();
        assert_eq!(excess(&searched), least);

        // The bound holds whichever order it starts from.
        let random_order = &orders[rng.usize(..orders.len())];
        for order in [&searched, random_order] {
            assert_eq!(profile.excess(order, job), Ok(excess(order)));
            let bound = cycles::bound(narrow_margins.clone(), order, None, job).unwrap();
            assert!(i128::from(bound) <= least);
            if bound > 0 {
                positive_bounds += 1;
            }
        }

        let mut annealer = Annealer::new(narrow_margins, ITEMS_IN_TRIAL).unwrap();
        for percent in 1..100 {
            annealer.advance(20, f64::from(percent) / 100.0);
        }
        assert_eq!(excess(&annealer.best), least);
    }
    // A bound that is always 0 would pass the checks above.
    assert!(positive_bounds > 50, "only {positive_bounds} bounds are above 0");
}
