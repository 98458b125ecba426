//! Values as people read them.

use serde_json::Value;

/// Characters that a terminal would obey, or that turn the text around.
fn is_command(c: char) -> bool {
    c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Text that stays text on a terminal.
pub fn for_terminal(text: &str) -> String {
    escape_commands(text, |c| c.escape_default().to_string())
}

pub fn json_for_terminal(json: &Value) -> String {
    escape_commands(&json.to_string(), |c| format!("\\u{:04x}", u32::from(c)))
}

fn escape_commands(text: &str, escape: impl Fn(char) -> String) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        if is_command(c) { escaped.push_str(&escape(c)) } else { escaped.push(c) }
    }
    escaped
}

/// A value without JSON's punctuation: `3 1 2`, `(7 13) (6 10 14)`, `Oak door, Shelf`.
pub fn plain(value: &Value) -> String {
    let item =
        |item: &Value| if item.is_array() { format!("({})", plain(item)) } else { plain(item) };
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Array(items) => {
            let separator = if items.iter().any(Value::is_string) { ", " } else { " " };
            items.iter().map(item).collect::<Vec<_>>().join(separator)
        }
        other => other.to_string(),
    }
}

/// A list that fits a table's cell.
pub fn first_few(items: &[String]) -> String {
    const SHOWN: usize = 3;
    match items.split_at_checked(SHOWN) {
        Some((first, rest @ [_, ..])) => format!("{} and {} more", first.join(", "), rest.len()),
        _ => items.join(", "),
    }
}

/// Digits as they are, or cut short as `1.5e76` once they are too many to read.
pub fn magnitude(digits: &str) -> String {
    match digits.len() {
        ..=13 => digits.to_owned(),
        length => format!("{}.{}e{}", &digits[..1], &digits[1..2], length - 1),
    }
}

pub fn duration(seconds: f64) -> String {
    const YEAR: f64 = 365.25 * 86_400.0;
    match seconds {
        ..1.0 => format!("{seconds:.3} s"),
        ..120.0 => format!("{seconds:.1} s"),
        ..7200.0 => format!("{:.0} min", seconds / 60.0),
        ..172_800.0 => format!("{:.1} h", seconds / 3600.0),
        ..1e8 => format!("{:.1} days", seconds / 86_400.0),
        ..1e12 => format!("{:.0} years", seconds / YEAR),
        _ => format!("{:.1e} years", seconds / YEAR),
    }
}
