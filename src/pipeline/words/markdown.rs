//! Blanking out the addresses in Markdown, which no reader sees.
//!
//! An address is what stands in the parentheses of `![text](address)` or `[text](https://address)`. A link to anywhere
//! else stays, since it cannot be told from code such as `f[i](x)`.

use super::scanner::{Blank, Scanner};
use crate::base::error::Result;
use crate::base::memory;

/// An address may have parentheses of its own, nested this deep. Without a bound, a line of addresses that are never
/// closed would take quadratic time.
const DEEPEST_NESTING_IN_ADDRESS: usize = 3;

/// What an opening bracket begins.
#[derive(Clone, Copy, PartialEq)]
enum Bracket {
    /// A picture begins with `![`.
    Picture,
    /// A link begins with `[`.
    Link,
}

pub(super) fn blank_out(text: &mut Scanner) -> Result<()> {
    // Brackets nest, as in a picture that is a link: `[![text](picture)](https://address)`.
    let mut open_brackets = Vec::new();
    while text.find(|byte| matches!(byte, b'[' | b']' | b'!' | b'\\'))?.is_some() {
        if text.take("![") {
            memory::push(&mut open_brackets, Bracket::Picture)?;
        } else if text.take("[") {
            memory::push(&mut open_brackets, Bracket::Link)?;
        } else if text.take("]") {
            if let Some(bracket) = open_brackets.pop() {
                blank_out_address(text, bracket)?;
            }
        } else if text.take("\\") {
            // An escaped sign opens and closes nothing.
            text.take_if(|byte| byte.is_ascii_punctuation());
        } else {
            // A `!` without a bracket is text.
            text.position += 1;
        }
    }
    Ok(())
}

/// Blanks out the address that follows where `bracket` has just been closed, if there is one that no reader sees.
fn blank_out_address(text: &mut Scanner, bracket: Bracket) -> Result<()> {
    let start = text.position;
    if !text.take("(") {
        return Ok(());
    }
    // An address may stand between `<` and `>`.
    text.take("<");
    let is_on_web = text.is_at("http://") || text.is_at("https://");
    let is_hidden = bracket == Bracket::Picture || is_on_web;
    if is_hidden && take_up_to_closing_parenthesis(text)? {
        text.blank_since(start, Blank::Space);
    } else {
        text.position = start;
    }
    Ok(())
}

/// Passes the rest of an address, and returns whether its closing parenthesis is on the same line.
///
/// Spaces are passed too, since parsers write file names that have them.
fn take_up_to_closing_parenthesis(text: &mut Scanner) -> Result<bool> {
    let mut depth = 0;
    while let Some(byte) = text.find(|byte| matches!(byte, b'(' | b')' | b'\n' | b'\r'))? {
        text.position += 1;
        match byte {
            b')' if depth == 0 => return Ok(true),
            b')' => depth -= 1,
            b'(' if depth < DEEPEST_NESTING_IN_ADDRESS => depth += 1,
            // The line has ended, or the parentheses nest too deep.
            _ => break,
        }
    }
    Ok(false)
}
