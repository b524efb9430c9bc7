//! Blanking out a hyphen at a line's end, and everything up to the next line's text.
//!
//! Thus `exam-` at the end of one line and `ple` at the start of the next become one word.

use super::characters::is_invisible;
use super::scanner::{Blank, Scanner};
use crate::base::error::Result;

const HYPHENS: [char; 8] = [
    '\u{2d}',   // Hyphen-minus, the usual "-"
    '\u{ad}',   // Soft hyphen
    '\u{58a}',  // Armenian hyphen
    '\u{2010}', // Hyphen
    '\u{2011}', // Non-breaking hyphen
    '\u{2e17}', // Double oblique hyphen, as in Fraktur
    '\u{fe63}', // Small hyphen-minus
    '\u{ff0d}', // Full-width hyphen-minus
];

/// A line ends with a line feed, a carriage return, a form feed or Unicode's line separator.
const LINE_ENDS: [char; 4] = ['\n', '\r', '\u{c}', '\u{2028}'];

/// For each byte, whether one of the [`HYPHENS`] starts with it. A character is decoded only at such a byte.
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
        // This skip passes soft hyphens too, which are invisible. If the line goes on, they need no second look.
        text.skip_chars_while(|character| is_space_within_line(character) || is_invisible(character))?;
        if text.take_char_if(|character| LINE_ENDS.contains(&character)) {
            text.skip_chars_while(|character| is_any_space(character) || is_invisible(character))?;
            text.blank_since(start, Blank::Nothing);
        }
    }
    Ok(())
}

/// Returns whether `character` is a tab or one of Unicode's spaces, such as the no-break space.
fn is_space_within_line(character: char) -> bool {
    let is_typographic = matches!(character, '\u{2000}'..='\u{200a}' | '\u{202f}' | '\u{205f}');
    is_typographic || matches!(character, ' ' | '\t' | '\u{a0}' | '\u{1680}' | '\u{3000}')
}

/// Returns whether `character` is a space within a line, or separates lines, pages or records.
fn is_any_space(character: char) -> bool {
    let is_separator = matches!(character, '\n'..='\r' | '\u{1c}'..='\u{1f}' | '\u{85}' | '\u{2028}' | '\u{2029}');
    is_separator || is_space_within_line(character)
}
