//! Blanking out the codes that colour a terminal's text, as in a saved log.

use super::scanner::{Blank, Scanner};
use crate::base::error::Result;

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
fn take_code(text: &mut Scanner) -> Result<bool> {
    if text.take("[") {
        text.skip_while(|byte| matches!(byte, b'0'..=b'?'))?;
        return Ok(text.take_if(|byte| matches!(byte, b'@'..=b'~')));
    }
    Ok(text.take("(") && text.take_if(|byte| byte == b'B'))
}
