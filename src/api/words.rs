//! The calls that split strings into words. They need the feature `words`.

use crate::base::error::Error;
use crate::base::job::Job;
use crate::pipeline::label::hashing::any_hashable;
use crate::pipeline::label::total_length;
use crate::pipeline::words::{self, Words};
use crate::questions::texts::{self, TextComparison};

/// How the order of the words in an output `a` differs from that in its reference `b`.
///
/// It is [`compare_texts`](crate::compare_texts) on the words from [`split_words`], and 3 is the usual `ngram`. The
/// ranges of the passages count bytes, so they slice the strings. The lengths and the mapping count words.
///
/// # Errors
///
/// [`Error::EmptyWindow`] if `ngram` is 0. The [limits](Error#limits) apply too.
pub fn compare_texts_str(a: &str, b: &str, ngram: usize) -> Result<TextComparison, Error> {
    let job = Job::plain();
    let words_a = words::split(a, job)?;
    let words_b = words::split(b, job)?;
    let folded = words_a.iter().chain(words_b.iter()).map(|word| word.folded);
    let length = total_length([words_a.len(), words_b.len()].into_iter())?;
    let labels = any_hashable::label_values(folded, length, job)?;
    let mut found = texts::compare(labels, words_a.len(), ngram, job)?;
    for passage in &mut found.passages {
        passage.a = words_a.span_of(passage.a.clone());
        passage.b = words_b.span_of(passage.b.clone());
    }
    Ok(found)
}

/// The words of a text, as [`compare_texts_str`] compares them.
///
/// A word is a run of letters, marks and digits, or one character of a script without spaces. Case, compatibility
/// forms, hyphens at a line's end, the optional points of Arabic and Hebrew, and invisible characters make no
/// difference. HTML and the addresses in Markdown are skipped, and any `<word>` is taken for a tag. The tables are
/// those of Unicode 18.0.
///
/// # Errors
///
/// Only the [limits](Error#limits) on length and memory.
pub fn split_words(text: &str) -> Result<Words, Error> {
    words::split(text, Job::plain())
}
