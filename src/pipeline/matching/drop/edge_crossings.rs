//! Counting how many edges of one set each edge of another set crosses.
//!
//! The edges that ask are the *queries*. The query 2–1 crosses the edge 1–2, which comes before it in `a` and after it
//! in `b`. It does not cross 0–0, which comes before it in both. The search gets the costs of all its options this way.

use super::budget::Budget;
use super::sides::Edge;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;
use crate::pipeline::count::tally::Tally;

/// Up to this number of edges, testing each query against each edge is faster than sorting them.
const MOST_EDGES_TO_TEST: usize = 256;
/// One step of the budget pays for this number of tests of a query against an edge, since the tests are vectorised.
const EDGE_TESTS_PER_STEP: usize = 4;
/// The steps that a query takes with a tally, including its share of the sorting.
const STEPS_PER_TALLIED_QUERY: usize = 64;

/// Returns, for each query, the number of `edges` that it crosses.
pub(super) fn count(queries: &[Edge], edges: &[Edge], budget: &mut Budget) -> Result<Vec<i64>> {
    if edges.len() <= MOST_EDGES_TO_TEST {
        let steps_per_query = 1 + edges.len() / EDGE_TESTS_PER_STEP;
        budget.spend(queries.len() * steps_per_query)?;
        by_testing(queries, edges)
    } else {
        budget.spend(STEPS_PER_TALLIED_QUERY * queries.len())?;
        by_tally(queries, edges, budget.job)
    }
}

fn by_testing(queries: &[Edge], edges: &[Edge]) -> Result<Vec<i64>> {
    // The sum counts the edges that are crossed, in a form that vectorises.
    let crossed_by = |query: &Edge| edges.iter().map(|&edge| u32::from(query.crosses(edge))).sum::<u32>();
    memory::collect(queries.iter().map(crossed_by).map(i64::from))
}

/// Counts a query's crossings as the edges before it in `a`, plus those before it in `b`, less twice those in both.
fn by_tally(queries: &[Edge], edges: &[Edge], job: Job) -> Result<Vec<i64>> {
    let mut queries_along_a = memory::collect(queries.iter().enumerate().map(|(index, query)| (query.a, index)))?;
    queries_along_a.sort_unstable();
    let mut edges = memory::copy(edges)?;
    edges.sort_unstable();

    // Going along `a`, the tally holds the position in `b` of each edge that has been passed.
    let length_b = queries.iter().chain(&edges).map(|edge| edge.b as usize + 1).max().unwrap_or(0);
    let mut tally = Tally::new(length_b, job)?;
    let mut passed = 0;
    let mut counts = memory::zeroed(queries.len())?;
    for (step, (position, index)) in queries_along_a.into_iter().enumerate() {
        job.tick(step)?;
        while let Some(edge) = edges.get(passed)
            && edge.a < position
        {
            job.tick(passed)?;
            tally.insert(edge.b);
            passed += 1;
        }
        let before_in_both = tally.below(queries[index].b);
        counts[index] = passed as i64 - 2 * i64::from(before_in_both);
    }

    // Once it holds all edges, the tally tells how many come before a query in `b`.
    for (step, edge) in edges[passed..].iter().enumerate() {
        job.tick(step)?;
        tally.insert(edge.b);
    }
    for (count, query) in counts.iter_mut().zip(queries) {
        *count += i64::from(tally.below(query.b));
    }
    Ok(counts)
}
