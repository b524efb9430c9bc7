//! Blanking out the codes that colour a terminal's text, as in a saved log.

use super::scanner::{Blank, Scanner};
use crate::base::error::Result;

/// Every code starts with this byte.
const ESCAPE: u8 = 0x1b;

pub(super) fn blank_out(text: &mut Scanner) -> Result<()> {
    while text.find(|byte| byte == ESCAPE)?.is_some() {
        let start = text.position;
        text.position += 1;
        if take_code(text)? {
            text.blank_since(start, Blank::Nothing);
        }
    }
    Ok(())
}

/// Passes what follows the escape byte: a control sequence such as `[1;31m`, or the `(B` that `tput sgr0` writes.
///
/// Returns whether a whole code was there.
fn take_code(text: &mut Scanner) -> Result<bool> {
    if text.take("[") {
        text.skip_while(is_parameter_byte)?;
        return Ok(text.take_if(is_final_byte));
    }
    if text.take("(") {
        // `take` would accept a lower-case `b` too.
        return Ok(text.take_if(|byte| byte == b'B'));
    }
    Ok(false)
}

/// Returns whether `byte` may be among the parameters of a control sequence, as the `1;31` of `[1;31m` are.
fn is_parameter_byte(byte: u8) -> bool {
    matches!(byte, b'0'..=b'?')
}

/// Returns whether `byte` ends a control sequence, as the `m` of `[1;31m` does.
fn is_final_byte(byte: u8) -> bool {
    matches!(byte, b'@'..=b'~')
}
