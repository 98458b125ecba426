//! Tables for a paper or a web page. Whatever a name holds, it stays text.

use frontend::output::text::for_terminal;

use super::Table;

/// The letters beyond ASCII that pdfLaTeX sets with no package.
const LATEX_LETTERS: &str =
    "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿĆćČčĚěĞğİıŁłŃńŐőŒœŘřŚśŞşŠšŰűŹźŻżŽž";

pub(crate) fn markdown(table: &Table) -> String {
    let cell = |text: &str, is_marked| {
        let escape =
            |c: char| if r"\`*_[]<>|&#~!$".contains(c) { format!("\\{c}") } else { c.into() };
        let text: String = for_terminal(text).chars().map(escape).collect();
        if is_marked { format!("**{text}**") } else { text }
    };
    let rule = (0..table.headings.len()).map(|at| if at < table.names { "|---" } else { "|---:" });
    let mut lines: Vec<_> =
        table.cells(cell).map(|row| format!("| {} |", row.join(" | "))).collect();
    lines.insert(1, rule.collect::<String>() + "|");
    format!("{}.\n\n{}\n", table.title, lines.join("\n"))
}

/// A `tabular` that needs no package.
pub(crate) fn latex(table: &Table) -> String {
    let cell = |text: &str, is_marked| {
        let text: String = for_terminal(text).chars().map(latex_character).collect();
        if is_marked { format!(r"\textbf{{{text}}}") } else { text }
    };
    let columns: String =
        (0..table.headings.len()).map(|at| if at < table.names { 'l' } else { 'r' }).collect();
    let mut lines: Vec<_> = table.cells(cell).map(|row| row.join(" & ") + r" \\").collect();
    lines.insert(1, r"\hline".into());
    format!(
        "% {}.\n\\begin{{tabular}}{{{columns}}}\n\\hline\n{}\n\\hline\n\\end{{tabular}}\n",
        table.title,
        lines.join("\n")
    )
}

fn latex_character(c: char) -> String {
    match c {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{c}"),
        // The line break before a row would take these for its own.
        '[' | '*' => format!("{{{c}}}"),
        '\\' => r"\textbackslash{}".into(),
        '~' => r"\textasciitilde{}".into(),
        '^' => r"\textasciicircum{}".into(),
        '<' => r"\textless{}".into(),
        '>' => r"\textgreater{}".into(),
        '|' => r"\textbar{}".into(),
        _ if c.is_ascii() || LATEX_LETTERS.contains(c) => c.into(),
        _ => format!("(U+{:04X})", u32::from(c)),
    }
}

impl Table {
    /// The headings, and then the rows.
    fn cells(&self, cell: impl Fn(&str, bool) -> String) -> impl Iterator<Item = Vec<String>> {
        let headings = self.headings.iter().map(|heading| cell(heading, false)).collect();
        let rows = self
            .rows
            .iter()
            .map(move |row| row.iter().map(|(text, is_marked)| cell(text, *is_marked)).collect());
        std::iter::once(headings).chain(rows)
    }
}
