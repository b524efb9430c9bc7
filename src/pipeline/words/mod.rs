//! Splitting a text into words, each with its place in the original.
//!
//! First, what is not text is blanked out of a copy, byte for byte, so that positions hold. Each pass sees what the
//! earlier passes have left: a hyphen joins two lines even if a tag stands between them.
//!
//! | Pass | Blanks out |
//! |---|---|
//! | [`terminal`] | Colour codes |
//! | [`html`] | Tags, comments, styles and scripts |
//! | [`markdown`] | The addresses of pictures and of links to the web |
//! | [`hyphenation`] | A hyphen at a line's end, with the line's end |
//!
//! Then the [`splitter`] folds the characters, and gathers them into words by their roles in [`characters`].
//!
//! Published figures depend on every detail, so the rule changes only to correct a misreading. docs/reading-order.md
//! states the rule, and the tests compare this module with the plain version in `tests/plain_words.py`.

mod characters;
mod html;
mod hyphenation;
mod list;
mod markdown;
mod scanner;
mod splitter;
mod terminal;

pub use self::list::{Word, Words};
use self::scanner::Scanner;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;

/// Returns the words of `text`.
pub(crate) fn split(text: &str, job: Job) -> Result<Words> {
    let mut plain = memory::with_capacity(text.len())?;
    job.strides(text.len(), |stride| plain.extend_from_slice(&text.as_bytes()[stride]))?;
    for blank_out in [terminal::blank_out, html::blank_out, markdown::blank_out, hyphenation::blank_out] {
        blank_out(&mut Scanner::new(&mut plain, job))?;
    }
    let plain_text = str::from_utf8(&plain).expect("whole characters are blanked out, and by ASCII");
    splitter::split(plain_text, job)
}
