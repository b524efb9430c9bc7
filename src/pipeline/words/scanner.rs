//! Reading the bytes of a text from left to right, and blanking stretches of it out.

use std::ops::Range;

use crate::base::error::Result;
use crate::base::job::{Job, STRIDE};

/// The most bytes that a character has in UTF-8.
const MOST_BYTES_IN_CHARACTER: usize = 4;

/// What a stretch of the text is replaced with.
#[derive(Clone, Copy)]
#[repr(u8)]
pub(super) enum Blank {
    /// A space parts two words.
    Space = b' ',
    /// DEL is one of the invisible characters, so it may stand inside a word.
    Nothing = 0x7f,
}

/// A text, and a position in it.
///
/// The `take` methods *pass* what they accept, which moves the position beyond it. Every loop over a text skips
/// something in each turn, so the `skip` methods and `find` are where the job is checked.
pub(super) struct Scanner<'a> {
    text: &'a mut [u8],
    /// The position of the next byte to read. A pass sets it back on finding that something is no markup after all.
    pub position: usize,
    /// The number of bytes that have been skipped since the job was last checked.
    unchecked_bytes: usize,
    job: Job<'a>,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a mut [u8], job: Job<'a>) -> Self {
        Self { text, position: 0, unchecked_bytes: 0, job }
    }

    pub fn bytes(&self, range: Range<usize>) -> &[u8] {
        &self.text[range]
    }

    /// Replaces each byte from `start` up to the position with `blank`.
    pub fn blank_since(&mut self, start: usize, blank: Blank) {
        self.text[start..self.position].fill(blank as u8);
    }

    /// Returns the next byte without passing it.
    pub fn peek(&self) -> Option<u8> {
        self.text.get(self.position).copied()
    }

    /// Returns the byte before the position.
    pub fn previous(&self) -> Option<u8> {
        self.text[..self.position].last().copied()
    }

    /// Returns whether the text goes on with `expected`, in upper or lower case.
    pub fn is_at(&self, expected: &str) -> bool {
        let next = self.text[self.position..].get(..expected.len());
        next.is_some_and(|next| next.eq_ignore_ascii_case(expected.as_bytes()))
    }

    /// Passes `expected`, in upper or lower case, if it is next. Returns whether it was.
    pub fn take(&mut self, expected: &str) -> bool {
        let is_next = self.is_at(expected);
        if is_next {
            self.position += expected.len();
        }
        is_next
    }

    /// Passes the next byte if `accepts` is true of it. Returns whether a byte was passed.
    pub fn take_if(&mut self, accepts: impl Fn(u8) -> bool) -> bool {
        let is_accepted = self.peek().is_some_and(accepts);
        if is_accepted {
            self.position += 1;
        }
        is_accepted
    }

    /// Passes the next character if `accepts` is true of it. Returns whether a character was passed.
    pub fn take_char_if(&mut self, accepts: impl Fn(char) -> bool) -> bool {
        let Some(character) = self.peek_char() else { return false };
        let is_accepted = accepts(character);
        if is_accepted {
            self.position += character.len_utf8();
        }
        is_accepted
    }

    /// Passes bytes for as long as `accepts` is true of them, and returns how many it has passed.
    #[inline]
    pub fn skip_while(&mut self, accepts: impl Fn(u8) -> bool) -> Result<usize> {
        let start = self.position;
        loop {
            let rest = &self.text[self.position..];
            let stride = &rest[..rest.len().min(STRIDE)];
            let skipped = stride.iter().position(|&byte| !accepts(byte)).unwrap_or(stride.len());
            self.position += skipped;
            // The byte that ends the skip counts too, so that a loop of empty skips still reaches a check.
            self.count_work(skipped + 1)?;
            if skipped < STRIDE {
                return Ok(self.position - start);
            }
        }
    }

    /// Passes characters for as long as `accepts` is true of them.
    pub fn skip_chars_while(&mut self, accepts: impl Fn(char) -> bool) -> Result<()> {
        while self.take_char_if(&accepts) {
            self.count_work(1)?;
        }
        Ok(())
    }

    /// Goes on to the next byte that `is_wanted`, and returns it without passing it. Returns `None` at the text's end.
    #[inline]
    pub fn find(&mut self, is_wanted: impl Fn(u8) -> bool) -> Result<Option<u8>> {
        self.skip_while(|byte| !is_wanted(byte))?;
        Ok(self.peek())
    }

    /// Returns the character that starts at the position, or `None` at the text's end or inside a character.
    fn peek_char(&self) -> Option<char> {
        let rest = &self.text[self.position..];
        let next_bytes = &rest[..rest.len().min(MOST_BYTES_IN_CHARACTER)];
        let whole_characters = next_bytes.utf8_chunks().next()?.valid();
        whole_characters.chars().next()
    }

    /// Counts `bytes` as skipped, and checks the job once in a [`STRIDE`] of bytes.
    #[inline]
    fn count_work(&mut self, bytes: usize) -> Result<()> {
        self.unchecked_bytes += bytes;
        if self.unchecked_bytes < STRIDE {
            return Ok(());
        }
        self.unchecked_bytes = 0;
        self.job.check()
    }
}
