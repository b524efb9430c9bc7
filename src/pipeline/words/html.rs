//! Blanking out HTML and XML: tags, comments, declarations, and the contents of styles and scripts.
//!
//! The text is seldom a whole page, and often prose with a `<` in it. So only what is well formed counts as markup:
//! `<name of author>` and `x<y and y>z` stay text. Any `<word>` is a tag, since parsers write tags of their own.
//!
//! The time is linear although a failed tag is read again from its next byte. Reading a tag stops at any `<` outside
//! quotes, so at most three readings pass one byte: one within each kind of quotes, and one outside them. The search
//! for the end of a comment, a style or a script stops where the next of its kind opens.

use std::ops::Range;

use super::scanner::{Blank, Scanner};
use crate::base::error::Result;

/// These tags may stand inside a word. Any other, such as `<td>` or `<br>`, parts two words.
#[rustfmt::skip]
const INLINE_TAGS: &[&str] = &[
    "a", "abbr", "b", "bdi", "bdo", "big", "cite", "code", "del", "dfn", "em", "font", "i", "ins", "kbd", "mark", "s",
    "samp", "small", "span", "strike", "strong", "sub", "sup", "tt", "u", "var", "wbr",
];

/// The contents of these elements are code, which no reader sees.
const HIDDEN_ELEMENTS: &[&str] = &["script", "style"];

/// These attributes may stand without a value in any tag.
#[rustfmt::skip]
const BARE_ATTRIBUTES: &[&str] = &[
    // These are boolean attributes of HTML.
    "allowfullscreen", "async", "autofocus", "autoplay", "checked", "controls", "defer", "disabled", "formnovalidate",
    "inert", "ismap", "itemscope", "nomodule", "novalidate", "open", "playsinline", "readonly", "required", "selected",
    "shadowrootclonable", "shadowrootcustomelementregistry", "shadowrootdelegatesfocus", "shadowrootserializable",
    // These were boolean in HTML 4.
    "nohref", "noresize", "noshade", "nowrap",
    // These may have a value, but are usually written without one.
    "contenteditable", "crossorigin", "hidden", "popover",
];

/// These are common words too, so they may stand without a value only in their own elements: `<event loop>` is text.
const BARE_ATTRIBUTES_OF_ELEMENTS: &[(&str, &[&str])] = &[
    ("alpha", &["input"]),
    ("compact", &["dir", "dl", "menu", "ol", "ul"]),
    ("declare", &["object"]),
    ("default", &["track"]),
    ("download", &["a", "area"]),
    ("loop", &["audio", "video"]),
    ("multiple", &["input", "select"]),
    ("muted", &["audio", "video"]),
    ("reversed", &["ol"]),
    ("sandbox", &["iframe"]),
    ("scoped", &["style"]),
];

/// What starts at a `<`.
#[derive(Clone, Copy)]
enum Markup {
    /// One of the [`INLINE_TAGS`].
    Inline,
    /// Any other tag, a comment, a declaration, or one of the [`HIDDEN_ELEMENTS`] with its contents.
    Parting,
}

pub(super) fn blank_out(text: &mut Scanner) -> Result<()> {
    while text.find(|byte| byte == b'<')?.is_some() {
        let start = text.position;
        match take_markup(text)? {
            None => text.position = start + 1,
            Some(Markup::Inline) => text.blank_since(start, Blank::Nothing),
            Some(Markup::Parting) => text.blank_since(start, Blank::Space),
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
    // Markdown quotes a tag in this way to speak of it, and what follows is then prose.
    let is_quoted = text.previous() == Some(b'`');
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
    let name = name_start..text.position;
    if !take_attributes(text, name.clone())? {
        return Ok(None);
    }
    let is_empty = text.take("/");
    if !text.take(">") {
        return Ok(None);
    }
    let has_contents = !is_closing && !is_empty && !is_quoted;
    if has_contents && let Some(element) = look_up(HIDDEN_ELEMENTS, text.bytes(name.clone())) {
        skip_contents(text, element)?;
    }
    let is_inline = look_up(INLINE_TAGS, text.bytes(name)).is_some();
    Ok(Some(if is_inline { Markup::Inline } else { Markup::Parting }))
}

fn take_name(text: &mut Scanner) -> Result<bool> {
    if !text.take_if(|byte| byte.is_ascii_alphabetic()) {
        return Ok(false);
    }
    text.skip_while(is_in_name)?;
    Ok(true)
}

/// Passes the attributes and the spaces after them. It is false if one of them is not well formed.
///
/// `element` is where the tag's name stands.
fn take_attributes(text: &mut Scanner, element: Range<usize>) -> Result<bool> {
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
            may_be_bare(text.bytes(start..name_end), text.bytes(element.clone()))
        };
        if !is_well_formed {
            return Ok(false);
        }
    }
    Ok(true)
}

fn may_be_bare(attribute: &[u8], element: &[u8]) -> bool {
    let mut rows = BARE_ATTRIBUTES_OF_ELEMENTS.iter();
    match rows.find(|(name, _)| name.as_bytes().eq_ignore_ascii_case(attribute)) {
        Some((_, elements)) => look_up(elements, element).is_some(),
        None => look_up(BARE_ATTRIBUTES, attribute).is_some(),
    }
}

fn take_value(text: &mut Scanner) -> Result<bool> {
    text.skip_while(is_space)?;
    if let Some(quote @ (b'"' | b'\'')) = text.peek() {
        text.position += 1;
        // A value may have a `<`, but not after a `>`. There, its closing quote is missing, and the next tag opens.
        text.find(|byte| byte == quote || byte == b'>')?;
        text.find(|byte| byte == quote || byte == b'<')?;
        return Ok(text.take_if(|byte| byte == quote));
    }
    let length = text.skip_while(|byte| !is_space(byte) && !b"\"'<>".contains(&byte))?;
    Ok(length > 0)
}

/// Passes an element's contents and its closing tag.
///
/// If the element is not closed before the next of its name opens, prose has only named the tag, and nothing is passed.
fn skip_contents(text: &mut Scanner, element: &str) -> Result<()> {
    let start = text.position;
    while text.find(|byte| byte == b'<')?.is_some() {
        text.position += 1;
        if text.is_at(element) {
            break;
        }
        if text.take("/") && text.take(element) {
            text.skip_while(is_space)?;
            if text.take(">") {
                return Ok(());
            }
        }
    }
    text.position = start;
    Ok(())
}

/// Finds a name in a list, whatever its case.
fn look_up(names: &[&'static str], name: &[u8]) -> Option<&'static str> {
    names.iter().copied().find(|known| known.as_bytes().eq_ignore_ascii_case(name))
}

fn is_in_name(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'-'
}

fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}
