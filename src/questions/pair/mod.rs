//! One pair of sequences. Every caller asks here: the crate's functions, the bindings, and the rows of batches.
//!
//! [`ask`] is three steps, and each tries its paths from the cheapest up. All paths give the same answer. The bindings
//! take the steps one by one, since reading Python's lists needs the GIL and counting does not.

pub(crate) mod alignment;
mod bitset;
pub(crate) mod key_block;
mod labelled;
pub(crate) mod moves;
mod near;
mod near_window;
pub(crate) mod question;
pub(crate) mod score;
mod settled_start;
pub(crate) mod sides;
pub(crate) mod values;
mod without_matching;

pub(crate) use self::labelled::{Pair, max_distance};
use self::question::{Answer, Question, Reply, Settings};
use self::sides::Sides;
use crate::base::error::{Error, Result};
use crate::base::job::Job;
use crate::pipeline::label::Numbers;
use crate::pipeline::matching::rules::Unmatched;

/// Takes all three steps, for `sides` that can always be labelled. The type `R` says which question is asked.
#[inline(always)]
pub(crate) fn ask<R: Reply>(sides: impl Sides, settings: Settings, job: Job) -> Result<R> {
    if let Some(reply) = answer_at_once(&sides, R::QUESTION, settings, job, R::of) {
        return Ok(reply);
    }
    let pair = prepare(sides, R::QUESTION, settings, job)?.expect("only the bindings have sides that decline");
    finish(pair, R::QUESTION, job).map(R::of)
}

/// Takes the first step, which answers for words and sentences. Returns what `reply` makes of the answer, or `None` if
/// the later steps are needed. This step allocates nothing, and never checks for an interruption.
#[inline(always)]
pub(crate) fn answer_at_once<T>(
    sides: &impl Sides,
    question: Question,
    settings: Settings,
    job: Job,
    reply: impl FnOnce(Answer) -> T,
) -> Option<T> {
    if settings.needs_labels() {
        return None;
    }
    bitset::answer(sides, question, settings.rules, job, reply)
}

/// Takes the second step, which reads the sequences. Returns `None` if the `sides` cannot be labelled as they are.
#[inline]
pub(crate) fn prepare(sides: impl Sides, question: Question, settings: Settings, job: Job) -> Result<Option<Pair>> {
    if !settings.needs_labels()
        && let Some(rest) = near::rest(&sides, question, settings, job)?
    {
        return Ok(Some(rest));
    }
    Pair::new(sides, settings, job)
}

/// Takes the third step, which works on labels alone.
pub(crate) fn finish(mut pair: Pair, question: Question, job: Job) -> Result<Answer<'static>> {
    pair.take_windows(job)?;
    // These three paths count the swaps without finding out where each element goes.
    if question != Question::Alignment {
        if let Some(score) = pair.by_two_labels(job)? {
            return Ok(score.into());
        }
        if let Some(score) = pair.by_numbering_in_order(job)? {
            return Ok(score.into());
        }
        pair.settle_start(question, job)?;
    }
    pair.match_and_count(question, job)
}

/// Answers as [`ask`] does, and makes sure that a mismatch names the first surplus copy.
///
/// Near copies and threads also work from the end, so they may come upon another copy first. After a mismatch, the pair
/// is therefore matched again, plainly and on one thread.
#[inline(always)]
pub(crate) fn ask_numbers<R: Reply, N: Numbers>(a: N, b: N, settings: Settings, job: Job) -> Result<R> {
    match ask([a, b], settings, job) {
        Err(Error::Mismatch { position }) if settings.rules.unmatched == Unmatched::Fail => {
            let plain_error = error_of_plain_matching(a, b, settings, job.with_workers(1));
            Err(plain_error.unwrap_or(Error::Mismatch { position }))
        }
        outcome => outcome,
    }
}

/// Matches `a` with `b` without any shortcut, and returns the error that this gives, if any.
#[cold]
fn error_of_plain_matching<N: Numbers>(a: N, b: N, settings: Settings, job: Job) -> Option<Error> {
    let match_plainly = || {
        let mut pair = Pair::of_numbers(a, b, settings, job)?;
        pair.take_windows(job)?;
        pair.permutation(job)
    };
    match_plainly().err()
}

#[cfg(test)]
mod tests;
