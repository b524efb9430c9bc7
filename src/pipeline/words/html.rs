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

/// These attributes are common words too, so they may stand without a value only in the elements listed beside them.
/// Thus `<video loop>` is a tag, and `<event loop>` is text.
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

/// The kinds of markup that can start at a `<`.
#[derive(Clone, Copy)]
enum Markup {
    /// One of the [`INLINE_TAGS`] may stand inside a word.
    Inline,
    /// Other tags, comments, declarations, and the [`HIDDEN_ELEMENTS`] with their contents all part two words.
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

/// Passes the markup that starts at the next `<`. Returns `None` if there is none, and the position then means nothing.
fn take_markup(text: &mut Scanner) -> Result<Option<Markup>> {
    let is_closed = if text.take("<!--") {
        take_rest_of_comment(text)?
    } else if text.take("<!doctype") || text.take("<?xml") {
        take_rest_of_declaration(text)?
    } else {
        return take_tag(text);
    };
    if is_closed { Ok(Some(Markup::Parting)) } else { Ok(None) }
}

/// Passes the rest of a declaration, and returns whether a `>` closes it before the next `<`.
fn take_rest_of_declaration(text: &mut Scanner) -> Result<bool> {
    text.find(|byte| byte == b'<' || byte == b'>')?;
    Ok(text.take(">"))
}

/// Passes the rest of a comment, and returns whether the comment is closed.
///
/// A comment that is not closed before the next comment opens is text.
fn take_rest_of_comment(text: &mut Scanner) -> Result<bool> {
    while text.find(|byte| byte == b'<' || byte == b'-')?.is_some() {
        if text.is_at("<!--") {
            return Ok(false);
        }
        if text.take("-->") {
            return Ok(true);
        }
        text.position += 1;
    }
    Ok(false)
}

/// Passes a tag, and also the contents if it opens one of the [`HIDDEN_ELEMENTS`]. Returns `None` if it is ill formed.
fn take_tag(text: &mut Scanner) -> Result<Option<Markup>> {
    // Markdown puts a tag in backticks to speak of it, and what follows the tag is then prose.
    let is_quoted = text.previous() == Some(b'`');
    text.take("<");
    let is_closing = text.take("/");
    let Some(name) = take_tag_name(text)? else { return Ok(None) };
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
    let markup = if is_inline { Markup::Inline } else { Markup::Parting };
    Ok(Some(markup))
}

/// Passes a tag's name, such as `p` or `w:p`, and returns where it stands. The part before a colon is a namespace.
fn take_tag_name(text: &mut Scanner) -> Result<Option<Range<usize>>> {
    let start = text.position;
    if !take_name(text)? {
        return Ok(None);
    }
    let has_namespace = text.take(":");
    if has_namespace && !take_name(text)? {
        return Ok(None);
    }
    Ok(Some(start..text.position))
}

/// Passes a name without a colon, and returns whether there was one. A name starts with a letter.
fn take_name(text: &mut Scanner) -> Result<bool> {
    if !text.take_if(|byte| byte.is_ascii_alphabetic()) {
        return Ok(false);
    }
    text.skip_while(is_in_name)?;
    Ok(true)
}

/// Passes a tag's attributes and the spaces after them. Returns false if an attribute is not well formed.
///
/// `element` is where the tag's name stands.
fn take_attributes(text: &mut Scanner, element: Range<usize>) -> Result<bool> {
    while text.skip_while(is_space)? > 0 {
        let name_start = text.position;
        let name_length = text.skip_while(|byte| is_in_name(byte) || byte == b':')?;
        if name_length == 0 {
            break;
        }
        let name_end = text.position;
        text.skip_while(is_space)?;
        let is_well_formed = if text.take("=") {
            take_value(text)?
        } else {
            // The spaces are left for the next turn, which needs them before another attribute.
            text.position = name_end;
            may_be_bare(text.bytes(name_start..name_end), text.bytes(element.clone()))
        };
        if !is_well_formed {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Returns whether `attribute` may stand without a value in a tag of `element`.
fn may_be_bare(attribute: &[u8], element: &[u8]) -> bool {
    let mut rows = BARE_ATTRIBUTES_OF_ELEMENTS.iter();
    match rows.find(|(name, _)| name.as_bytes().eq_ignore_ascii_case(attribute)) {
        Some((_, elements)) => look_up(elements, element).is_some(),
        None => look_up(BARE_ATTRIBUTES, attribute).is_some(),
    }
}

/// Passes what follows an attribute's `=`, and returns whether that is a value, with or without quotes.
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

/// Passes the contents of `element` and its closing tag.
///
/// If `element` opens again or the text ends before it is closed, prose has only named the tag, and nothing is passed.
fn skip_contents(text: &mut Scanner, element: &str) -> Result<()> {
    let start = text.position;
    while text.find(|byte| byte == b'<')?.is_some() {
        text.position += 1;
        if text.is_at(element) {
            break;
        }
        let starts_closing_tag = text.take("/") && text.take(element);
        if starts_closing_tag {
            text.skip_while(is_space)?;
            if text.take(">") {
                return Ok(());
            }
        }
    }
    text.position = start;
    Ok(())
}

/// Returns the entry of `names` that equals `name`, whatever its case.
fn look_up(names: &[&'static str], name: &[u8]) -> Option<&'static str> {
    names.iter().copied().find(|known| known.as_bytes().eq_ignore_ascii_case(name))
}

fn is_in_name(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'-'
}

fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}
