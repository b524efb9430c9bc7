//! Blanking out the addresses in Markdown, which no reader sees.
//!
//! That is what stands in the parentheses of `![text](address)`, and of `[text](https://address)`. A link to anywhere
//! else stays, since it cannot be told from code such as `f[i](x)`.

use super::scanner::{Blank, Scanner};
use crate::base::error::Result;
use crate::base::memory;

/// An address may have parentheses of its own, nested this deep. Without a bound, a line of addresses that are never
/// closed would take quadratic time.
const DEEPEST_NESTING: usize = 3;

#[derive(Clone, Copy, PartialEq)]
enum Bracket {
    Picture,
    Link,
}

pub(super) fn blank_out(text: &mut Scanner) -> Result<()> {
    // Brackets nest, as in a picture that is a link: `[![text](picture)](https://address)`.
    let mut open = Vec::new();
    while text.find(|byte| matches!(byte, b'[' | b']' | b'!' | b'\\'))?.is_some() {
        if text.take("![") {
            memory::push(&mut open, Bracket::Picture)?;
        } else if text.take("[") {
            memory::push(&mut open, Bracket::Link)?;
        } else if text.take("]") {
            if let Some(bracket) = open.pop() {
                blank_out_address(text, bracket)?;
            }
        } else if text.take("\\") {
            // An escaped sign opens and closes nothing.
            text.take_if(|byte| byte.is_ascii_punctuation());
        } else {
            text.position += 1;
        }
    }
    Ok(())
}

/// Looks at what follows a closing bracket.
fn blank_out_address(text: &mut Scanner, bracket: Bracket) -> Result<()> {
    let start = text.position;
    if !text.take("(") {
        return Ok(());
    }
    // An address may stand between `<` and `>`.
    text.take("<");
    let is_hidden = bracket == Bracket::Picture || text.is_at("http://") || text.is_at("https://");
    if is_hidden && take_up_to_closing_parenthesis(text)? {
        text.blank_since(start, Blank::Space);
    } else {
        text.position = start;
    }
    Ok(())
}

/// That parenthesis must be on the same line. Spaces are passed too, since parsers write file names that have them.
fn take_up_to_closing_parenthesis(text: &mut Scanner) -> Result<bool> {
    let mut depth = 0;
    while let Some(byte) = text.find(|byte| matches!(byte, b'(' | b')' | b'\n' | b'\r'))? {
        text.position += 1;
        match byte {
            b')' if depth == 0 => return Ok(true),
            b')' => depth -= 1,
            b'(' if depth < DEEPEST_NESTING => depth += 1,
            _ => break,
        }
    }
    Ok(false)
}
