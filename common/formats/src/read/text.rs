//! From bytes to text, and from text to rows of cells.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use super::grid::Grid;
use super::number::{DecimalMark, looks_numeric};
use super::{Fault, Found, Options, Result, read_grid, sized, table};

const SAMPLE_LINES: usize = 200;
/// An empty field takes a byte in the file, and dozens while it is parsed.
const MAX_FIELDS: usize = 16_000_000;
const MAX_GUESS_BYTES: usize = 1 << 18;

/// The text with plain line ends, and its encoding if that had to be guessed.
pub(super) fn decode(bytes: &[u8]) -> Result<(String, Option<&'static str>)> {
    let zeros_at =
        |parity| bytes.iter().skip(parity).step_by(2).take(100).filter(|&&byte| byte == 0).count();
    let mostly = bytes.len().min(200) / 4;
    let (text, guess): (Cow<'_, str>, _) = match (Encoding::for_bom(bytes), str::from_utf8(bytes)) {
        (Some((encoding, _)), _) => (encoding.decode(bytes).0, None),
        _ if zeros_at(1) > mostly => (UTF_16LE.decode(bytes).0, None),
        _ if zeros_at(0) > mostly => (UTF_16BE.decode(bytes).0, None),
        (None, Ok(text)) => (text.into(), None),
        (None, Err(error)) => {
            let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
            let sample = &bytes[error.valid_up_to().saturating_sub(1024)..];
            detector.feed(
                &sample[..sample.len().min(MAX_GUESS_BYTES)],
                sample.len() <= MAX_GUESS_BYTES,
            );
            let encoding = detector.guess(None, Utf8Detection::Deny);
            (encoding.decode(bytes).0, Some(encoding.name()))
        }
    };
    if text.contains('\0') {
        return Err(Fault::new("it is neither text nor an xlsx or ods workbook"));
    }
    let text = text.trim_end_matches('\u{1a}');
    Ok((if text.contains('\n') { text.replace('\r', "") } else { text.replace('\r', "\n") }, guess))
}

pub(super) fn read(text: &str, options: &Options) -> Result<Vec<Found>> {
    let is_statement = |line: &str| {
        line.contains(":=")
            || line.contains(" = ") && line.trim_end().ends_with(';') && !line.contains(";;")
    };
    if text.lines().take(SAMPLE_LINES).filter(|line| is_statement(line)).count() >= 2 {
        return Err(Fault::new(
            "the data of a modelling language is an unknown format: save the times as a table",
        ));
    }
    match delimiter(text) {
        None => read_grid(&split_words(text), options),
        // Benchmark files mix tabs and spaces freely; only a table's tabs mark empty cells.
        Some(b'\t') => match sized::read(&split_words(text), options)? {
            Some(found) => Ok(found),
            None => Ok(vec![table::read(&split_fields(text, b'\t')?, options)?]),
        },
        Some(delimiter) => read_grid(&split_fields(text, delimiter)?, options),
    }
}

pub(super) fn to_grid(text: &str) -> Result<Grid> {
    delimiter(text).map_or_else(|| Ok(split_words(text)), |delimiter| split_fields(text, delimiter))
}

fn is_comment(line: &str) -> bool {
    line.trim_start().starts_with(['#', '%']) || line.trim_start().starts_with("//")
}

/// The delimiter that most lines with numbers have. Commas come last, as they may be decimal.
fn delimiter(text: &str) -> Option<u8> {
    let is_data =
        |line: &&str| line.split([' ', '\t', ',', ';', '|', '"']).take(50).any(looks_numeric);
    let lines = || text.lines().take(50 * SAMPLE_LINES).filter(is_data).take(SAMPLE_LINES);
    // In `1,5 2,5` spaces part the numbers; in `1, 5, 2` commas do.
    let has_decimal_commas = |line: &str| {
        let is_pair = |word: &str| {
            word.split_once(',').is_some_and(|(a, b)| looks_numeric(a) && b.parse::<u64>().is_ok())
        };
        let words = || line.split_whitespace().take(50);
        words().nth(1).is_some() && words().all(|word| is_pair(word) || word.parse::<u64>().is_ok())
    };
    let parts = |line: &str, delimiter: u8| {
        line.split('"').step_by(2).any(|unquoted| unquoted.contains(char::from(delimiter)))
            && !(delimiter == b',' && has_decimal_commas(line))
    };
    let total = lines().count();
    b"\t;|,"
        .iter()
        .copied()
        .find(|&delimiter| 2 * lines().filter(|line| parts(line, delimiter)).count() > total)
}

fn split_words(text: &str) -> Grid {
    let mut grid = Grid::default();
    grid.is_spaced = true;
    for (number, line) in (1..).zip(text.lines()).filter(|(_, line)| !is_comment(line)) {
        let line = line.split_once(" # ").map_or(line, |(data, _)| data);
        let words =
            line.split(|c: char| c.is_ascii_whitespace() || matches!(c, '[' | ']' | '\u{a0}'));
        grid.push_row(number, words.filter(|word| !word.is_empty()));
    }
    grid
}

/// The two halves of a first cell such as `M1: 54` or `line1=54`.
fn labelled_time(cell: &str) -> Option<(&str, &str)> {
    let (label, time) = cell.split_once(": ").or_else(|| cell.split_once('='))?;
    (label.starts_with(char::is_alphabetic) && time.trim().parse::<f64>().is_ok())
        .then_some((label, time))
}

fn split_fields(text: &str, delimiter: u8) -> Result<Grid> {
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
            && (is_alone || first.starts_with("# ") && !record.iter().any(looks_numeric))
        {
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
