//! The search's bounds against every way to pick.

use fastrand::Rng;

use super::budget::Budget;
use super::chains::Open;
use super::problem::{Picks, Problem};
use super::relax::{Relaxation, UNIT};
use super::sides::Both;
use super::{FULL, guess, parts, search, with_chains};
use crate::base::buckets::histogram;
use crate::base::job::Job;

const ALPHABET: u32 = 4;

/// Each set of picks that keeps the chains in order.
fn all_picks(problem: &Problem) -> Vec<Picks> {
    let extended = |starts: Vec<Picks>, choice| {
        starts.iter().flat_map(|start| problem.options(choice).map(|option| [start, &[option][..]].concat())).collect()
    };
    let (mut all, steps) = ((0..problem.choices.len()).fold(vec![vec![]], extended), problem.chain_steps().unwrap());
    all.retain(|picks| steps.iter().all(|&(x, y)| problem.partners[picks[x]] < problem.partners[picks[y]]));
    all
}

#[test]
fn no_bound_cuts_off_the_best_picks() {
    let (mut rng, job, mut met) = (Rng::with_seed(1), Job::plain(), 0);
    for _ in 0..300 {
        let labels = Both::from_fn(|_| (0..rng.usize(6..13)).map(|_| rng.u32(..ALPHABET)).collect::<Vec<_>>());
        let copies = Both::from_fn(|side| histogram(&labels[side], ALPHABET as usize, job).unwrap());
        with_chains(Both::from_fn(|side| Open { labels: &labels[side], copies: &copies[side] }), job, |chains| {
            let budget = &mut Budget::new(FULL, job);
            let mut problem = Problem::new(chains, budget)?;
            let crossings = |edges: Vec<Both<u32>>| {
                let all = [edges, chains.fixed.clone()].concat();
                all.iter().map(|x| all.iter().filter(|y| x.a < y.a && x.b > y.b).count() as i64).sum::<i64>()
            };
            let all = all_picks(&problem);
            let cost = |picks: &Picks| crossings(problem.edges(picks).unwrap()) - crossings(vec![]);
            let costs: Vec<_> = all.iter().map(cost).collect();
            let least = *costs.iter().min().unwrap();

            assert_eq!(crossings(search::unaided(chains, FULL, job)?.unwrap()) - crossings(vec![]), least);
            assert!(guess::find(chains, job)?.crossings as i64 >= least + crossings(vec![]));
            // Each part is solved by itself, and their savings must add up to the whole's.
            let (start, parts) = parts::split(&problem, &vec![true; problem.partners.len()], budget)?.unwrap();
            let savings = parts.iter().map(|part| {
                let costs =
                    all_picks(&part.problem).into_iter().map(|picks| part.problem.cost(&picks, budget).unwrap());
                let costs: Vec<_> = costs.collect();
                costs[0] - costs.iter().min().unwrap()
            });
            assert_eq!(cost(&start) - savings.sum::<i64>(), least);

            let mut relaxation = Relaxation::new(&mut problem)?;
            for _ in 0..8 {
                let (picks, cost) = relaxation.round(budget)?;
                assert_eq!(all.iter().position(|other| *other == picks).map(|index| costs[index]), Some(cost));
                assert!(relaxation.bound <= least * UNIT);
                for (picks, &cost) in all.iter().zip(&costs) {
                    assert!(picks.iter().all(|&option| relaxation.option_bounds[option] <= cost * UNIT));
                }
            }
            met += usize::from(relaxation.bound > (least - 1) * UNIT);
            Ok(())
        })
        .unwrap();
    }
    assert!(met > 270, "the bound proves only {met} of 300");
}
