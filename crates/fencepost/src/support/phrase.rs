//! Pieces of English, and users' text made safe to show.

use std::borrow::Cow;
use std::fmt::Display;

/// `a`, `a and b`, `a, b and c`; past `most` items, the rest are counted.
pub(crate) fn list<T: Display>(
    items: impl IntoIterator<Item = T>,
    conjunction: &str,
    most: usize,
) -> String {
    let mut items = items.into_iter();
    let mut shown: Vec<String> = items.by_ref().take(most).map(|item| item.to_string()).collect();
    if let Some(next) = items.next() {
        shown.push(match items.count() {
            0 => next.to_string(),
            more => format!("{} more", more + 1),
        });
    }
    match shown.pop() {
        Some(last) if !shown.is_empty() => format!("{} {conjunction} {last}", shown.join(", ")),
        last => last.unwrap_or_default(),
    }
}

pub(crate) fn join<T: Display>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

/// `1 rule`, `2 rules`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Whether a terminal would obey this character, or show nothing for it.
pub(crate) fn is_invisible(c: char) -> bool {
    c.is_control()
        || (c.is_whitespace() && c != ' ')
        || matches!(c, '\u{AD}' | '\u{61C}' | '\u{200B}' | '\u{200E}' | '\u{200F}' | '\u{FEFF}')
        || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{2069}' | '\u{FFFE}' | '\u{FFFF}')
        || matches!(c, '\u{D7FF}'..='\u{F8FF}' | '\u{E0000}'..)
}

/// Writes a character as a backslash escape.
pub(crate) fn push_escape(out: &mut String, c: char) {
    match c {
        '\n' => out.push_str("\\n"),
        '\r' => out.push_str("\\r"),
        '\t' => out.push_str("\\t"),
        _ => out.extend(c.escape_unicode()),
    }
}

/// The text, with invisible characters spelt out.
pub(crate) fn visible(text: &str) -> Cow<'_, str> {
    if !text.contains(is_invisible) {
        return text.into();
    }
    let mut out = String::new();
    for c in text.chars() {
        if is_invisible(c) { push_escape(&mut out, c) } else { out.push(c) }
    }
    out.into()
}

/// The text in double quotes, cut short if it would swamp a message.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((cut, _)) => format!("\"{}…\"", visible(&text[..cut])),
        None if text == "\"" => "'\"'".to_owned(),
        None => format!("\"{}\"", visible(text)),
    }
}
