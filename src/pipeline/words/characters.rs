//! What each character means for the words. All that comes from Unicode's tables comes through here.

use unicase::UniCase;
use unicode_normalization::char::{canonical_combining_class, decompose_compatible};
use unicode_properties::{GeneralCategory, GeneralCategoryGroup, UnicodeGeneralCategory};
use unicode_script::{Script, UnicodeScript};

use crate::base::error::Result;
use crate::base::memory;

/// These scripts are written without spaces between words, so each of their letters counts as a word.
#[rustfmt::skip]
const SPACELESS_SCRIPTS: &[Script] = {
    use Script::*;
    &[
        Han, Hiragana, Katakana, Bopomofo, Yi, Tangut, Nushu, Jurchen, Seal,
        Thai, Lao, Khmer, Myanmar, Tibetan, Balinese, Javanese,
        Tai_Le, Tai_Tham, Tai_Viet, Tai_Yo, New_Tai_Lue,
    ]
};

/// What a character does in a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// A separator ends a word.
    Separator,
    /// A letter or a digit begins a word, or continues a word of letters.
    Letter,
    /// A letter or a digit of a script that is written without spaces is a word by itself.
    WholeWord,
    /// An accent or a vowel sign belongs to the character before it.
    Mark,
    /// An optional sign belongs to the character before it, but the word is the same without the sign.
    Optional,
    /// An invisible character is read as if it were not there.
    Invisible,
}

/// One character of a folded text.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub character: char,
    pub role: Role,
    /// The combining class. Neighbours whose classes are not 0 mean the same in any order, and are sorted by class.
    pub class: u8,
}

impl Piece {
    /// Returns the piece that [`fold`] gives for an ASCII `character`, without a look at the tables.
    #[inline]
    pub fn of_ascii(character: char) -> Self {
        let role = if character.is_ascii_alphanumeric() {
            Role::Letter
        } else if is_invisible_ascii(character) {
            Role::Invisible
        } else {
            Role::Separator
        };
        Self { character: character.to_ascii_lowercase(), role, class: 0 }
    }
}

/// Adds to `pieces` the compatibility decomposition (NFKD) of `character`, with the case folded.
///
/// Texts are then equal where NFKC and case folding make them so, but two characters never become one.
pub(super) fn fold(character: char, pieces: &mut Vec<Piece>) -> Result<()> {
    let mut parts = String::new();
    decompose_compatible(character, |part| parts.push(part));
    for part in without_carrier(&parts).chars() {
        // The class is taken before folding, since folding turns the Greek iota subscript from a mark into a letter.
        let class = canonical_combining_class(part);
        let mut utf8 = [0; 4];
        let folded_part = UniCase::unicode(part.encode_utf8(&mut utf8)).to_folded_case();
        for folded in folded_part.chars() {
            memory::push(pieces, Piece { character: folded, role: role(folded), class })?;
        }
    }
    Ok(())
}

/// Returns `parts` without a leading space that only carries an optional sign.
///
/// The presentation form of an Arabic vowel point decomposes into a space and the point, but stands inside a word.
fn without_carrier(parts: &str) -> &str {
    match parts.strip_prefix(' ') {
        Some(points) if points.starts_with(is_optional) => points,
        _ => parts,
    }
}

fn role(character: char) -> Role {
    if is_invisible(character) {
        return Role::Invisible;
    }
    if is_optional(character) {
        return Role::Optional;
    }
    match character.general_category_group() {
        GeneralCategoryGroup::Letter | GeneralCategoryGroup::Number if is_spaceless(character) => Role::WholeWord,
        GeneralCategoryGroup::Letter | GeneralCategoryGroup::Number => Role::Letter,
        GeneralCategoryGroup::Mark => Role::Mark,
        _ => Role::Separator,
    }
}

/// Returns whether `character` has the role [`Role::Invisible`].
pub(super) fn is_invisible(character: char) -> bool {
    if character.is_ascii() {
        return is_invisible_ascii(character);
    }
    match character {
        // This is the combining grapheme joiner.
        '\u{34f}' => true,
        // PDFium writes this for a hyphen at a line's end.
        '\u{fffe}' => true,
        // These are the variation selectors.
        '\u{180b}'..='\u{180d}' | '\u{180f}' | '\u{fe00}'..='\u{fe0f}' | '\u{e0100}'..='\u{e01ef}' => true,
        // These are soft hyphens, zero-width characters, direction marks and the like.
        _ => character.general_category() == GeneralCategory::Format,
    }
}

fn is_invisible_ascii(character: char) -> bool {
    // PDFium writes U+0002, as well as U+FFFE, for a hyphen at a line's end.
    let is_pdfium_hyphen = character == '\u{2}';
    // DEL stands for markup that has been blanked out.
    let is_blank = character == '\u{7f}';
    is_pdfium_hyphen || is_blank
}

/// Returns whether `character` has the role [`Role::Optional`].
fn is_optional(character: char) -> bool {
    match character {
        // The tatweel only stretches an Arabic word.
        '\u{640}' => true,
        // These are Arabic's vowel points. The hamza and the madda, which come next, are part of the spelling.
        '\u{64b}'..='\u{652}' | '\u{670}' => true,
        // These are Hebrew's points and accents, with some punctuation among them.
        '\u{591}'..='\u{5c7}' => character.general_category_group() == GeneralCategoryGroup::Mark,
        _ => false,
    }
}

/// Returns whether `character`, which is a letter or a digit, is of a script that is written without spaces.
fn is_spaceless(character: char) -> bool {
    match character {
        // Several scripts share these, so Unicode gives them none: 〆, ー, a Javanese sign, and tally marks.
        '\u{3006}' | '\u{30fc}' | '\u{a9cf}' | '\u{1d372}'..='\u{1d376}' => true,
        // The Hangzhou numerals and two iteration marks are Han too, but published figures take them for letters.
        '\u{3021}'..='\u{3029}' | '\u{303b}' | '\u{16fe3}' => false,
        _ => SPACELESS_SCRIPTS.contains(&character.script()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ascii_needs_no_tables() {
        for character in '\0'..='\u{7f}' {
            let mut pieces = Vec::new();
            fold(character, &mut pieces).unwrap();
            let fields = |piece: Piece| (piece.character, piece.role, piece.class);
            let by_tables: Vec<_> = pieces.into_iter().map(fields).collect();
            assert_eq!(by_tables, [fields(Piece::of_ascii(character))]);
        }
    }

    /// Newer tables change some words, so they must not come with an update unnoticed.
    #[test]
    fn the_tables_have_the_version_that_the_manual_names() {
        assert_eq!(unicode_normalization::UNICODE_VERSION, (18, 0, 0));
        assert_eq!(unicode_properties::UNICODE_VERSION, (18, 0, 0));
        assert_eq!(unicode_script::UNICODE_VERSION, (18, 0, 0));
        // `unicase` names no version, but a capital letter that it does not know would stay as it is.
        for character in '\0'..=char::MAX {
            let is_capital = character.general_category() == GeneralCategory::UppercaseLetter;
            // Cherokee alone folds to its capitals.
            if !is_capital || character.script() == Script::Cherokee {
                continue;
            }
            let capital = character.to_string();
            if unicode_normalization::is_nfkd(&capital) {
                assert_ne!(UniCase::unicode(&capital).to_folded_case(), capital);
            }
        }
    }
}
