//! The words of one text.

use std::ops::Range;

use crate::base::error::Result;
use crate::base::memory;

/// One of a text's [`Words`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Word<'a> {
    /// The form in which the word is compared: decomposed, with its case folded, and without what is ignored.
    pub folded: &'a str,
    /// The bytes of the text that the word comes from. Two words may share a character, as the 1 and the 2 of `½` do.
    pub span: Range<usize>,
}

/// The words of a text, from [`split_words`](crate::split_words).
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Words {
    /// The folded forms of all words, end to end.
    folded: String,
    /// For each word, the offset at which it starts in `folded`.
    offsets: Vec<usize>,
    /// For each word, the bytes of the text that it comes from.
    spans: Vec<Range<usize>>,
}

impl Words {
    /// Returns the number of words.
    pub fn len(&self) -> usize {
        self.spans.len()
    }

    /// Returns whether the text has no words.
    pub fn is_empty(&self) -> bool {
        self.spans.is_empty()
    }

    /// Returns the word at `index`, or `None` if there is no such word.
    pub fn get(&self, index: usize) -> Option<Word<'_>> {
        if index < self.len() { Some(self.word(index)) } else { None }
    }

    /// Returns the words, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Word<'_>> + DoubleEndedIterator {
        (0..self.len()).map(|index| self.word(index))
    }

    fn word(&self, index: usize) -> Word<'_> {
        let start = self.offset(index);
        let end = self.offset(index + 1);
        Word { folded: &self.folded[start..end], span: self.spans[index].clone() }
    }

    /// Returns the bytes of the text from the first of `words` to the last. `words` must not be empty.
    pub(crate) fn span_of(&self, words: Range<usize>) -> Range<usize> {
        let first = &self.spans[words.start];
        let last = &self.spans[words.end - 1];
        first.start..last.end
    }

    /// Returns where the word at `index` starts among the folded forms, or their end if `index` is past the last word.
    pub(crate) fn offset(&self, index: usize) -> usize {
        self.offsets.get(index).copied().unwrap_or(self.folded.len())
    }

    #[cfg(feature = "python")]
    pub(crate) fn spans(&self) -> &[Range<usize>] {
        &self.spans
    }

    /// Returns the folded forms of all words, end to end.
    #[cfg(feature = "python")]
    pub(crate) fn into_folded(self) -> String {
        self.folded
    }

    /// Adds an empty word at `position` in the text.
    #[inline]
    pub(super) fn begin(&mut self, position: usize) -> Result<()> {
        memory::push(&mut self.offsets, self.folded.len())?;
        memory::push(&mut self.spans, position..position)
    }

    /// Adds `character` to the folded form of the last word.
    #[inline]
    pub(super) fn push(&mut self, character: char) -> Result<()> {
        memory::push_char(&mut self.folded, character)
    }

    /// Lets the last word end at `position` in the text.
    #[inline]
    pub(super) fn end_at(&mut self, position: usize) {
        if let Some(span) = self.spans.last_mut() {
            span.end = position;
        }
    }
}
