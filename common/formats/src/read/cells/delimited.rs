//! Text whose cells are parted by commas, semicolons, tabs or bars.

use super::{Grid, is_comment};
use crate::read::values::{DecimalMark, looks_numeric};
use crate::read::{Fault, Result};

const SAMPLE_LINES: usize = 200;
/// An empty field takes a byte in the file, and dozens while it is parsed.
const MAX_FIELDS: usize = 16_000_000;

/// The delimiter that most lines with numbers have. Commas come last, as they may be decimal.
pub(super) fn delimiter(text: &str) -> Option<u8> {
    let is_data = |line: &&str| {
        line.split([' ', '\t', ',', ';', '|', '"']).take(50).any(looks_numeric)
            && !is_comment_alone(line)
    };
    let lines = || text.lines().take(50 * SAMPLE_LINES).filter(is_data).take(SAMPLE_LINES);
    // In `1,5 2,5` spaces part the numbers; in `1, 5, 2` commas do.
    let has_decimal_commas = |line: &str| {
        let is_pair = |word: &str| {
            word.split_once(',').is_some_and(|(a, b)| looks_numeric(a) && b.parse::<u64>().is_ok())
        };
        let words = || line.split_whitespace().take(50);
        words().nth(1).is_some() && words().all(|word| is_pair(word) || word.parse::<u64>().is_ok())
    };
    // In `ta001,20,5,1278,proved; checked` the semicolon is part of a remark.
    let is_remark = |line: &str| {
        let mut fields = line.split(';').next().unwrap_or_default().split(',').take(50);
        fields.next().is_some_and(|name| !looks_numeric(name))
            && fields.filter(|field| looks_numeric(field)).count() > 2
    };
    let parts = |line: &str, delimiter: u8| {
        line.split('"').step_by(2).any(|unquoted| unquoted.contains(char::from(delimiter)))
            && !(delimiter == b',' && has_decimal_commas(line))
            && !(delimiter == b';' && is_remark(line))
    };
    let total = lines().count();
    // A semicolon that only ends its line is punctuation.
    let parts = |line: &str, delimiter| {
        parts(line.trim_end().trim_end_matches(';'), delimiter)
            || line.trim_end().ends_with(";;") && delimiter == b';'
    };
    b"\t;|,"
        .iter()
        .copied()
        .find(|&delimiter| 2 * lines().filter(|line| parts(line, delimiter)).count() > total)
}

/// A job may be called `#12`, but not `# 12`.
fn is_comment_alone(line: &str) -> bool {
    is_comment(line)
        && line.split_whitespace().next().is_some_and(|word| !word.contains(char::is_alphanumeric))
}

/// The two halves of a first cell such as `M1: 54` or `line1=54`.
fn labelled_time(cell: &str) -> Option<(&str, &str)> {
    let (label, time) = cell.split_once(": ").or_else(|| cell.split_once('='))?;
    (label.starts_with(char::is_alphabetic) && time.trim().parse::<f64>().is_ok())
        .then_some((label, time))
}

pub(super) fn split(text: &str, delimiter: u8) -> Result<Grid> {
    if text.bytes().filter(|&byte| byte == delimiter).count() > MAX_FIELDS {
        return Err(Fault::new("it is past the limit of 16,000,000 cells"));
    }
    let mut grid = Grid::default();
    grid.usual_mark = if delimiter == b';' { DecimalMark::Comma } else { DecimalMark::Point };
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let mut record = csv::StringRecord::new();
    while reader.read_record(&mut record).map_err(Fault::new)? {
        // The reader's position is the end of the previous record, before any empty lines.
        let (line, byte) =
            record.position().map_or((1, 0), |at| (at.line() as usize, at.byte() as usize));
        let line = line + text.as_bytes()[byte..].iter().take_while(|&&byte| byte == b'\n').count();
        let first = record.get(0).unwrap_or("");
        let is_alone = record.iter().skip(1).all(str::is_empty);
        // A job may be called #12, and its column #.
        if is_comment(first)
            && (is_alone
                || is_comment_alone(first) && first.len() > 2 && !record.iter().any(looks_numeric))
        {
            grid.push_comment(line, &record.iter().take(20).collect::<Vec<_>>().join(", "));
            continue;
        }
        if is_alone && first.split_whitespace().all(|word| word.parse::<u64>().is_ok()) {
            grid.push_row(line, first.split_whitespace());
        } else if let Some((label, time)) = labelled_time(first)
            .filter(|_| record.get(1).is_none_or(|next| looks_numeric(next.trim())))
        {
            grid.push_row(line, [label, time].into_iter().chain(record.iter().skip(1)));
        } else {
            grid.push_row(line, &record);
        }
    }
    Ok(grid)
}
