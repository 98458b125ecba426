//! Tables that are typeset, in Markdown, LaTeX or box-drawing characters: a mark parts the cells,
//! and the rest is decoration.

use std::borrow::Cow;

const SAMPLE_LINES: usize = 10_000;
const BARS: [char; 4] = ['|', '│', '┃', '║'];
/// LaTeX commands whose arguments are no content, with the number of those.
const LAYOUT_COMMANDS: [(&str, usize); 13] = [
    ("begin", 3),
    ("end", 1),
    ("cline", 1),
    ("cmidrule", 1),
    ("label", 1),
    ("multirow", 2),
    ("rowcolor", 1),
    ("cellcolor", 1),
    ("hspace", 1),
    ("vspace", 1),
    ("usepackage", 1),
    ("documentclass", 1),
    ("setlength", 2),
];
const MAX_SPAN: usize = 100;

/// Empties the lines that fence code, which chat programs and wikis put round data.
pub(super) fn without_fences(text: &str) -> Cow<'_, str> {
    if !text.contains("```") {
        return text.into();
    }
    text.lines()
        .flat_map(|line| [if line.trim_start().starts_with("```") { "" } else { line }, "\n"])
        .collect()
}

/// The same lines with plain cells between bars, if the text is typeset.
pub(super) fn as_piped(text: &str) -> Option<String> {
    let lines = || text.lines().take(SAMPLE_LINES);
    if lines().any(|line| line.contains('&') && line.contains(r"\\")) {
        return Some(text.lines().map(|line| plain_latex(line) + "\n").collect());
    }
    let has_rule =
        lines().any(|line| is_rule(line) && line.contains(|c| !matches!(c, '-' | '=' | ' ')));
    let is_boxed = lines().filter(|line| line.trim_start().starts_with(BARS)).count() > 1;
    ((has_rule || is_boxed) && text.contains(BARS)).then(|| {
        let plain =
            |line: &str| line.replace(BARS, "|").replace(['*', '`', '$'], "").replace("<br>", " ");
        text.lines()
            .map(|line| if is_rule(line) { "\n".into() } else { plain(line) + "\n" })
            .collect()
    })
}

/// A line that is drawn, such as `|:--|--:|`.
fn is_rule(line: &str) -> bool {
    let is_stroke = |c| matches!(c, '-' | '=' | '\u{2500}'..='\u{257f}') && !BARS.contains(&c);
    line.chars().all(|c| is_stroke(c) || BARS.contains(&c) || matches!(c, ':' | '+' | ' '))
        && line.split(|c| !is_stroke(c)).any(|stroke| stroke.chars().nth(1).is_some())
}

fn plain_latex(line: &str) -> String {
    let (mut plain, mut rest, mut spanned) = (String::new(), line, 0);
    while let Some(c) = rest.chars().next() {
        rest = &rest[c.len_utf8()..];
        match c {
            '%' => break,
            '&' => plain.extend(std::iter::repeat_n('|', 1 + std::mem::take(&mut spanned))),
            '$' | '{' | '}' | '_' | '^' => {}
            '~' | '|' => plain.push(' '),
            '\\' => {
                let (command, after) = rest
                    .split_at(rest.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(rest.len()));
                rest = after;
                if command == "multicolumn" {
                    spanned =
                        argument(&mut rest).parse::<usize>().unwrap_or(1).clamp(1, MAX_SPAN) - 1;
                    argument(&mut rest);
                } else if let Some(&(_, count)) =
                    LAYOUT_COMMANDS.iter().find(|(name, _)| *name == command)
                {
                    (0..count).for_each(|_| _ = argument(&mut rest));
                } else if let Some(escaped) = rest.chars().next().filter(|_| command.is_empty()) {
                    rest = &rest[escaped.len_utf8()..];
                    match escaped {
                        '\\' if rest.contains('&') => plain.push('\n'),
                        '\\' => return plain,
                        ',' | ';' => plain.push(' '),
                        _ => plain.push(escaped),
                    }
                }
            }
            _ => plain.push(c),
        }
    }
    plain
}

/// Takes the next argument in braces, and any option before it.
fn argument<'a>(rest: &mut &'a str) -> &'a str {
    if rest.starts_with(['[', '(']) {
        *rest = rest.split_once([']', ')']).map_or("", |(_, after)| after);
    }
    let Some(inside) = rest.strip_prefix('{') else { return "" };
    let mut depth = 1;
    let is_last_brace = |c| {
        depth += i32::from(c == '{') - i32::from(c == '}');
        depth == 0
    };
    let (argument, after) = inside.split_once(is_last_brace).unwrap_or((inside, ""));
    *rest = after;
    argument
}
