//! Reading the bytes of a text from left to right, and blanking stretches of it out.

use std::ops::Range;

use crate::base::error::Result;
use crate::base::job::{Job, STRIDE};

/// The most bytes that a character has in UTF-8.
const LONGEST_CHARACTER: usize = 4;

/// What a stretch of the text is replaced with.
#[derive(Clone, Copy)]
#[repr(u8)]
pub(super) enum Blank {
    /// It parts two words.
    Space = b' ',
    /// It may stand inside a word. This is DEL, one of the invisible characters.
    Nothing = 0x7f,
}

/// Every loop over a text skips something in each turn, so skipping is where the job is checked.
pub(super) struct Scanner<'a> {
    text: &'a mut [u8],
    /// The next byte to read. Whoever finds that something is no markup after all sets it back.
    pub position: usize,
    /// How many bytes have been skipped since the job was last checked.
    unchecked: usize,
    job: Job<'a>,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a mut [u8], job: Job<'a>) -> Self {
        Self { text, position: 0, unchecked: 0, job }
    }

    pub fn bytes(&self, range: Range<usize>) -> &[u8] {
        &self.text[range]
    }

    pub fn blank_since(&mut self, start: usize, blank: Blank) {
        self.text[start..self.position].fill(blank as u8);
    }

    pub fn peek(&self) -> Option<u8> {
        self.text.get(self.position).copied()
    }

    /// The byte before the position.
    pub fn previous(&self) -> Option<u8> {
        self.text[..self.position].last().copied()
    }

    /// Whether the text goes on with these characters, in upper or lower case.
    pub fn is_at(&self, expected: &str) -> bool {
        let next = self.text[self.position..].get(..expected.len());
        next.is_some_and(|next| next.eq_ignore_ascii_case(expected.as_bytes()))
    }

    /// Passes these characters, in upper or lower case, if they are next.
    pub fn take(&mut self, expected: &str) -> bool {
        let is_next = self.is_at(expected);
        if is_next {
            self.position += expected.len();
        }
        is_next
    }

    /// Passes the next byte if it is accepted.
    pub fn take_if(&mut self, accepts: impl Fn(u8) -> bool) -> bool {
        let is_accepted = self.peek().is_some_and(accepts);
        if is_accepted {
            self.position += 1;
        }
        is_accepted
    }

    /// Passes the next character if it is accepted.
    pub fn take_char_if(&mut self, accepts: impl Fn(char) -> bool) -> bool {
        let Some(character) = self.peek_char().filter(|&character| accepts(character)) else { return false };
        self.position += character.len_utf8();
        true
    }

    /// Passes all bytes that are accepted, and returns how many there were.
    #[inline]
    pub fn skip_while(&mut self, accepts: impl Fn(u8) -> bool) -> Result<usize> {
        let start = self.position;
        loop {
            let rest = &self.text[self.position..];
            let stride = &rest[..rest.len().min(STRIDE)];
            let skipped = stride.iter().position(|&byte| !accepts(byte)).unwrap_or(stride.len());
            self.position += skipped;
            self.count_work(skipped + 1)?;
            if skipped < STRIDE {
                return Ok(self.position - start);
            }
        }
    }

    /// Passes all characters that are accepted.
    pub fn skip_chars_while(&mut self, accepts: impl Fn(char) -> bool) -> Result<()> {
        while self.take_char_if(&accepts) {
            self.count_work(1)?;
        }
        Ok(())
    }

    /// Goes on to the next byte that is wanted, and returns it without passing it.
    #[inline]
    pub fn find(&mut self, is_wanted: impl Fn(u8) -> bool) -> Result<Option<u8>> {
        self.skip_while(|byte| !is_wanted(byte))?;
        Ok(self.peek())
    }

    fn peek_char(&self) -> Option<char> {
        let rest = &self.text[self.position..];
        let next = &rest[..rest.len().min(LONGEST_CHARACTER)];
        next.utf8_chunks().next()?.valid().chars().next()
    }

    #[inline]
    fn count_work(&mut self, bytes: usize) -> Result<()> {
        self.unchecked += bytes;
        if self.unchecked < STRIDE {
            return Ok(());
        }
        self.unchecked = 0;
        self.job.check()
    }
}
