//! Blanking out a hyphen at a line's end, with all up to the next line's text, so that the two pieces are one word.

use super::characters::is_invisible;
use super::scanner::{Blank, Scanner};
use crate::base::error::Result;

/// After the plain one come the soft, the Armenian, Unicode's two, Fraktur's, the small and the full-width hyphen.
const HYPHENS: [char; 8] = ['-', '\u{ad}', '\u{58a}', '\u{2010}', '\u{2011}', '\u{2e17}', '\u{fe63}', '\u{ff0d}'];

const LINE_ENDS: [char; 4] = ['\n', '\r', '\u{c}', '\u{2028}'];

/// For each byte, whether one of the [`HYPHENS`] starts with it. Only there is a character decoded.
const MAY_START_HYPHEN: [bool; 256] = {
    let mut table = [false; 256];
    let mut index = 0;
    while index < HYPHENS.len() {
        let first_byte = HYPHENS[index].encode_utf8(&mut [0; 4]).as_bytes()[0];
        table[first_byte as usize] = true;
        index += 1;
    }
    table
};

pub(super) fn blank_out(text: &mut Scanner) -> Result<()> {
    while text.find(|byte| MAY_START_HYPHEN[usize::from(byte)])?.is_some() {
        let start = text.position;
        if !text.take_char_if(|character| HYPHENS.contains(&character)) {
            text.position += 1;
            continue;
        }
        // This passes soft hyphens too. If no line ends after them, none of them needs another look.
        text.skip_chars_while(|character| is_space_within_line(character) || is_invisible(character))?;
        if text.take_char_if(|character| LINE_ENDS.contains(&character)) {
            text.skip_chars_while(|character| is_any_space(character) || is_invisible(character))?;
            text.blank_since(start, Blank::Nothing);
        }
    }
    Ok(())
}

/// A tab, or one of Unicode's spaces, such as the no-break one.
fn is_space_within_line(character: char) -> bool {
    let is_typographic = matches!(character, '\u{2000}'..='\u{200a}' | '\u{202f}' | '\u{205f}');
    is_typographic || matches!(character, ' ' | '\t' | '\u{a0}' | '\u{1680}' | '\u{3000}')
}

/// Those, and whatever separates lines, pages or records.
fn is_any_space(character: char) -> bool {
    let is_separator = matches!(character, '\n'..='\r' | '\u{1c}'..='\u{1f}' | '\u{85}' | '\u{2028}' | '\u{2029}');
    is_separator || is_space_within_line(character)
}
