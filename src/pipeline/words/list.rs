//! The words of one text.

use std::ops::Range;

use crate::base::error::Result;
use crate::base::memory;

/// One of a text's [`Words`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Word<'a> {
    /// The form in which it is compared: decomposed, with its case folded, and without what is ignored.
    pub folded: &'a str,
    /// The bytes of the text that it comes from. Two words may share a character, as the 1 and the 2 of `½` do.
    pub span: Range<usize>,
}

/// The words of a text, from [`split_words`](crate::split_words).
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Words {
    /// The folded forms of all words, end to end.
    folded: String,
    /// Where each word starts in `folded`.
    offsets: Vec<usize>,
    spans: Vec<Range<usize>>,
}

impl Words {
    /// How many words there are.
    pub fn len(&self) -> usize {
        self.spans.len()
    }

    /// Whether the text has no words.
    pub fn is_empty(&self) -> bool {
        self.spans.is_empty()
    }

    /// The word with this index, if there is one.
    pub fn get(&self, index: usize) -> Option<Word<'_>> {
        (index < self.len()).then(|| self.word(index))
    }

    /// The words, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Word<'_>> + DoubleEndedIterator {
        (0..self.len()).map(|index| self.word(index))
    }

    fn word(&self, index: usize) -> Word<'_> {
        let folded = &self.folded[self.offset(index)..self.offset(index + 1)];
        Word { folded, span: self.spans[index].clone() }
    }

    /// The bytes of the text from the first of these words to the last. There must be at least one.
    pub(crate) fn span_of(&self, words: Range<usize>) -> Range<usize> {
        self.spans[words.start].start..self.spans[words.end - 1].end
    }

    /// Where the word with this index starts among the folded forms. After the last word, that is their end.
    pub(crate) fn offset(&self, index: usize) -> usize {
        self.offsets.get(index).copied().unwrap_or(self.folded.len())
    }

    #[cfg(feature = "python")]
    pub(crate) fn spans(&self) -> &[Range<usize>] {
        &self.spans
    }

    /// The folded forms of all words, end to end.
    #[cfg(feature = "python")]
    pub(crate) fn into_folded(self) -> String {
        self.folded
    }

    /// Adds an empty word at this position of the text.
    #[inline]
    pub(super) fn begin(&mut self, position: usize) -> Result<()> {
        memory::push(&mut self.offsets, self.folded.len())?;
        memory::push(&mut self.spans, position..position)
    }

    /// Adds a character to the folded form of the last word.
    #[inline]
    pub(super) fn push(&mut self, character: char) -> Result<()> {
        memory::push_char(&mut self.folded, character)
    }

    /// Lets the last word end at this position of the text.
    #[inline]
    pub(super) fn end_at(&mut self, position: usize) {
        if let Some(span) = self.spans.last_mut() {
            span.end = position;
        }
    }
}
