//! Folding a text without markup, and gathering its characters into words.

use std::ops::Range;

use foldhash::HashMap;

use super::characters::{self, Piece, Role};
use super::list::Words;
use crate::base::error::{Error, Result, check_length};
use crate::base::job::Job;
use crate::base::{buckets, memory};

/// The number of possible combining classes, each of which is a byte.
const COMBINING_CLASSES: usize = 256;

/// Returns the words of `text`, whose markup must have been blanked out.
pub(super) fn split(text: &str, job: Job) -> Result<Words> {
    let mut folder = Folder::default();
    let mut splitter = Splitter { words: Words::default(), base_role: Role::Separator, marks: Vec::new(), job };
    for (step, (start, character)) in text.char_indices().enumerate() {
        job.tick(step)?;
        let span = start..start + character.len_utf8();
        if character.is_ascii() {
            splitter.read(Piece::of_ascii(character), span)?;
        } else {
            for &piece in folder.fold(character)? {
                splitter.read(piece, span.clone())?;
            }
        }
    }
    splitter.add_marks()?;
    Ok(splitter.words)
}

/// Folds each distinct character once, since that takes four searches in Unicode's tables.
#[derive(Default)]
struct Folder {
    /// The pieces of all the characters that have been folded, end to end.
    pieces: Vec<Piece>,
    /// For each character that has been folded, the range of `pieces` that it has.
    known: HashMap<char, Range<usize>>,
}

impl Folder {
    /// Returns the pieces of `character`.
    #[inline]
    fn fold(&mut self, character: char) -> Result<&[Piece]> {
        if let Some(range) = self.known.get(&character) {
            return Ok(&self.pieces[range.clone()]);
        }
        let start = self.pieces.len();
        characters::fold(character, &mut self.pieces)?;
        self.known.try_reserve(1).map_err(|_| Error::OutOfMemory)?;
        self.known.insert(character, start..self.pieces.len());
        Ok(&self.pieces[start..])
    }
}

/// Gathers pieces into words.
struct Splitter<'a> {
    words: Words,
    /// The role of the last piece that was a separator, a letter or a whole word. Marks belong to that piece.
    base_role: Role,
    /// The latest pieces that have a combining class, with their spans. They wait until they can be put in order.
    marks: Vec<(Piece, Range<usize>)>,
    job: Job<'a>,
}

impl Splitter<'_> {
    /// Takes the next `piece` of the text. `span` is where the character stands that the piece comes from.
    #[inline(always)]
    fn read(&mut self, piece: Piece, span: Range<usize>) -> Result<()> {
        if piece.class != 0 {
            return memory::push(&mut self.marks, (piece, span));
        }
        if !self.marks.is_empty() {
            self.add_marks()?;
        }
        self.add(piece, span)
    }

    /// Adds the waiting `marks` to the words, in Unicode's canonical order.
    fn add_marks(&mut self) -> Result<()> {
        if !self.marks.is_sorted_by_key(|(piece, _)| piece.class) {
            self.sort_marks()?;
        }
        for index in 0..self.marks.len() {
            self.job.tick(index)?;
            let (piece, span) = self.marks[index].clone();
            self.add(piece, span)?;
        }
        self.marks.clear();
        Ok(())
    }

    /// Sorts the pieces of `marks` by their class. The spans stay in place, so that words never go backwards.
    fn sort_marks(&mut self) -> Result<()> {
        check_length(self.marks.len())?;
        let pieces = self.job.collect(self.marks.iter().map(|&(piece, _)| piece))?;
        let classes = self.job.collect(pieces.iter().map(|piece| u32::from(piece.class)))?;
        // A counting sort is stable, and takes linear time however many marks there are.
        let sizes = buckets::histogram(&classes, COMBINING_CLASSES, self.job)?;
        let (order, _) = buckets::positions_by_label(&classes, sizes, self.job)?;
        self.job.strides(order.len(), |places| {
            for place in places {
                self.marks[place].0 = pieces[order[place] as usize];
            }
        })
    }

    /// Lets `piece` begin a word, continue the last word or end it, as the piece's role says.
    #[inline(always)]
    fn add(&mut self, piece: Piece, span: Range<usize>) -> Result<()> {
        match piece.role {
            Role::Invisible => return Ok(()),
            Role::Mark | Role::Optional => {}
            Role::Separator => self.base_role = Role::Separator,
            // A letter after a letter continues the word.
            Role::Letter if self.base_role == Role::Letter => {}
            Role::Letter | Role::WholeWord => {
                self.words.begin(span.start)?;
                self.base_role = piece.role;
            }
        }
        // Neither a separator nor a mark on a separator is part of a word.
        if self.base_role == Role::Separator {
            return Ok(());
        }
        if piece.role != Role::Optional {
            self.words.push(piece.character)?;
        }
        self.words.end_at(span.end);
        Ok(())
    }
}
