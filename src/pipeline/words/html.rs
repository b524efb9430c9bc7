//! Blanking out HTML and XML: tags, comments, declarations, and the contents of styles and scripts.
//!
//! The text is seldom a whole page, and often prose with a `<` in it. So only what is well formed counts as markup:
//! `<name of author>` and `x<y and y>z` stay text. Any `<word>` is a tag, since parsers write tags of their own.
//!
//! The time is linear although a failed tag is read again from its next byte. Reading a tag stops at any `<` outside
//! quotes, so at most three readings pass one byte: one within each kind of quotes, and one outside them.

use super::scanner::{Blank, Scanner};
use crate::base::error::Result;

/// These tags may stand inside a word. Any other, such as `<td>` or `<br>`, parts two words.
#[rustfmt::skip]
const INLINE_TAGS: &[&str] = &[
    "a", "abbr", "b", "bdi", "bdo", "big", "cite", "code", "del", "dfn", "em", "font", "i", "ins", "kbd", "mark", "s",
    "samp", "small", "span", "strike", "strong", "sub", "sup", "tt", "u", "var", "wbr",
];

/// The contents of these elements are code, which no reader sees.
const HIDDEN_ELEMENTS: [&str; 2] = ["script", "style"];

/// Only these attributes may stand without a value.
#[rustfmt::skip]
const BARE_ATTRIBUTES: &[&str] = &[
    // These are HTML's boolean attributes.
    "allowfullscreen", "alpha", "async", "autofocus", "autoplay", "checked", "controls", "default", "defer", "disabled",
    "formnovalidate", "inert", "ismap", "itemscope", "loop", "multiple", "muted", "nomodule", "novalidate", "open",
    "playsinline", "readonly", "required", "reversed", "selected", "shadowrootclonable",
    "shadowrootcustomelementregistry", "shadowrootdelegatesfocus", "shadowrootserializable",
    // These were boolean in HTML 4.
    "compact", "declare", "nohref", "noresize", "noshade", "nowrap",
    // These may have a value, but are usually written without one.
    "contenteditable", "crossorigin", "download", "hidden", "popover", "sandbox",
];

/// What starts at a `<`.
#[derive(Clone, Copy)]
enum Markup {
    Inline,
    /// Anything else that has no hidden contents.
    Parting,
    /// The opening tag of the element with this index in [`HIDDEN_ELEMENTS`].
    Hiding(usize),
}

pub(super) fn blank_out(text: &mut Scanner) -> Result<()> {
    // Once an element has had no closing tag, no later one of its kind can have one, and no search is needed.
    let mut may_be_closed = [true; HIDDEN_ELEMENTS.len()];
    while text.find(|byte| byte == b'<')?.is_some() {
        let start = text.position;
        match take_markup(text)? {
            None => text.position = start + 1,
            Some(Markup::Inline) => text.blank_since(start, Blank::Nothing),
            Some(Markup::Parting) => text.blank_since(start, Blank::Space),
            Some(Markup::Hiding(element)) => {
                if may_be_closed[element] {
                    may_be_closed[element] = take_contents(text, HIDDEN_ELEMENTS[element])?;
                }
                text.blank_since(start, Blank::Space);
            }
        }
    }
    Ok(())
}

fn take_markup(text: &mut Scanner) -> Result<Option<Markup>> {
    let is_whole = if text.take("<!--") {
        take_rest_of_comment(text)?
    } else if text.take("<!doctype") || text.take("<?xml") {
        text.find(|byte| byte == b'<' || byte == b'>')?;
        text.take(">")
    } else {
        return take_tag(text);
    };
    Ok(is_whole.then_some(Markup::Parting))
}

/// A comment that is not closed before the next one opens is text.
fn take_rest_of_comment(text: &mut Scanner) -> Result<bool> {
    while text.find(|byte| byte == b'<' || byte == b'-')?.is_some() && !text.is_at("<!--") {
        if text.take("-->") {
            return Ok(true);
        }
        text.position += 1;
    }
    Ok(false)
}

fn take_tag(text: &mut Scanner) -> Result<Option<Markup>> {
    text.take("<");
    let is_closing = text.take("/");
    let name_start = text.position;
    if !take_name(text)? {
        return Ok(None);
    }
    // The part before a colon is a namespace.
    if text.take(":") && !take_name(text)? {
        return Ok(None);
    }
    let is_inline = index_in(INLINE_TAGS, text.since(name_start)).is_some();
    let hidden_element = index_in(&HIDDEN_ELEMENTS, text.since(name_start));
    if !take_attributes(text)? {
        return Ok(None);
    }
    let is_empty = text.take("/");
    if !text.take(">") {
        return Ok(None);
    }
    Ok(Some(match hidden_element {
        Some(element) if !is_closing && !is_empty => Markup::Hiding(element),
        _ if is_inline => Markup::Inline,
        _ => Markup::Parting,
    }))
}

fn take_name(text: &mut Scanner) -> Result<bool> {
    if !text.take_if(|byte| byte.is_ascii_alphabetic()) {
        return Ok(false);
    }
    text.skip_while(is_in_name)?;
    Ok(true)
}

/// Passes the attributes and the spaces after them. It is false if one of them is not well formed.
fn take_attributes(text: &mut Scanner) -> Result<bool> {
    while text.skip_while(is_space)? > 0 {
        let start = text.position;
        if text.skip_while(|byte| is_in_name(byte) || byte == b':')? == 0 {
            break;
        }
        let name_end = text.position;
        text.skip_while(is_space)?;
        let is_well_formed = if text.take("=") {
            take_value(text)?
        } else {
            text.position = name_end;
            index_in(BARE_ATTRIBUTES, text.since(start)).is_some()
        };
        if !is_well_formed {
            return Ok(false);
        }
    }
    Ok(true)
}

fn take_value(text: &mut Scanner) -> Result<bool> {
    text.skip_while(is_space)?;
    if let Some(quote @ (b'"' | b'\'')) = text.peek() {
        text.position += 1;
        text.find(|byte| byte == quote)?;
        return Ok(text.take_if(|byte| byte == quote));
    }
    let length = text.skip_while(|byte| !is_space(byte) && !b"\"'<>".contains(&byte))?;
    Ok(length > 0)
}

/// Passes an element's contents and its closing tag. Without that tag it passes nothing, since prose may name a tag.
fn take_contents(text: &mut Scanner, name: &str) -> Result<bool> {
    let start = text.position;
    while text.find(|byte| byte == b'<')?.is_some() {
        text.position += 1;
        if text.take("/") && text.take(name) {
            text.skip_while(is_space)?;
            if text.take(">") {
                return Ok(true);
            }
        }
    }
    text.position = start;
    Ok(false)
}

fn index_in(names: &[&str], name: &[u8]) -> Option<usize> {
    names.iter().position(|known| known.as_bytes().eq_ignore_ascii_case(name))
}

fn is_in_name(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'-'
}

fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}
