//! What a workbook does not show, and calamine does not tell: hidden rows and columns, and whether
//! its formulas were ever calculated.

use std::collections::HashMap;
use std::io::{Cursor, Read};
use std::ops::Range;

use quick_xml::Reader;
use quick_xml::events::Event;

/// Rising ranges of places, counted from 0.
#[derive(Default)]
pub(super) struct Spans(Vec<Range<u64>>);

impl Spans {
    pub(super) fn contains(&self, place: u64) -> bool {
        let next = self.0.get(self.0.partition_point(|span| span.end <= place));
        next.is_some_and(|span| span.contains(&place))
    }
}

#[derive(Default)]
pub(super) struct Hidden {
    pub(super) rows: Spans,
    pub(super) columns: Spans,
}

/// An archive whose size has been checked.
pub(super) struct Parts<'a>(pub(super) zip::ZipArchive<Cursor<&'a [u8]>>);

type Attributes = HashMap<String, String>;

impl Parts<'_> {
    /// Libraries that write formulas without calculating them ask the next program to.
    pub(super) fn awaits_calculation(&mut self) -> bool {
        let mut awaits = false;
        self.visit("xl/workbook.xml", &["calcPr"], |_, found| {
            awaits |= is_set(found, "fullCalcOnLoad")
        });
        awaits
    }

    pub(super) fn hidden_in_xlsx(&mut self, sheet: &str) -> Hidden {
        let (mut id, mut part) = (None, String::new());
        self.visit("xl/workbook.xml", &["sheet"], |_, found| {
            if found.get("name").is_some_and(|name| name == sheet) {
                id = found.get("id").cloned();
            }
        });
        self.visit("xl/_rels/workbook.xml.rels", &["Relationship"], |_, found| {
            if let Some(target) = found.get("Target").filter(|_| found.get("Id") == id.as_ref()) {
                part = target.strip_prefix('/').map_or(format!("xl/{target}"), String::from);
            }
        });
        let (mut hidden, mut row) = (Hidden::default(), 0u64);
        self.visit(&part, &["row", "col"], |tag, found| {
            let (spans, first, last) = if tag == "row" {
                row = number(found, "r").unwrap_or(row.saturating_add(1));
                (&mut hidden.rows, Some(row), Some(row))
            } else {
                (&mut hidden.columns, number(found, "min"), number(found, "max"))
            };
            if let (Some(first @ 1..), Some(last), true) = (first, last, is_set(found, "hidden")) {
                spans.0.push(first - 1..last);
            }
        });
        hidden
    }

    pub(super) fn hidden_in_ods(&mut self, sheet: &str) -> Hidden {
        let (mut hidden, mut is_inside, mut next) = (Hidden::default(), false, [0u64; 2]);
        self.visit("content.xml", &["table", "table-row", "table-column"], |tag, found| {
            let (spans, next, repeats) = match tag {
                "table" => return is_inside = found.get("name").is_some_and(|name| name == sheet),
                _ if !is_inside => return,
                "table-row" => (&mut hidden.rows, &mut next[0], "number-rows-repeated"),
                _ => (&mut hidden.columns, &mut next[1], "number-columns-repeated"),
            };
            let span = *next..next.saturating_add(number(found, repeats).unwrap_or(1));
            *next = span.end;
            if found.get("visibility").is_some_and(|visibility| visibility != "visible") {
                spans.0.push(span);
            }
        });
        hidden
    }

    /// Shows `visitor` each element of these names. calamine has the last word on a broken part.
    fn visit(&mut self, part: &str, tags: &[&str], mut visitor: impl FnMut(&str, &Attributes)) {
        let mut xml = String::new();
        if !self.0.by_name(part).is_ok_and(|mut file| file.read_to_string(&mut xml).is_ok()) {
            return;
        }
        let mut reader = Reader::from_str(&xml);
        loop {
            let element = match reader.read_event() {
                Ok(Event::Start(element) | Event::Empty(element)) => element,
                Ok(Event::Eof) | Err(_) => return,
                Ok(_) => continue,
            };
            if let Some(tag) = tags.iter().find(|&&tag| element.local_name().as_ref() == tag) {
                let mut attributes = element.attributes();
                let pairs =
                    attributes.with_checks(false).map_while(Result::ok).filter_map(|attribute| {
                        let value =
                            quick_xml::escape::unescape(&attribute.value).ok()?.into_owned();
                        Some((attribute.key.local_name().as_ref().to_owned(), value))
                    });
                visitor(tag, &pairs.collect());
            }
        }
    }
}

fn number(attributes: &Attributes, name: &str) -> Option<u64> {
    attributes.get(name)?.parse().ok()
}

fn is_set(attributes: &Attributes, name: &str) -> bool {
    attributes.get(name).is_some_and(|value| value == "1" || value == "true")
}
