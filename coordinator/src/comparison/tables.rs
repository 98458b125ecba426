//! A comparison laid out: as tables for people, and as JSON or CSV for programs.

use frontend::output::{Cell, Record};
use serde_json::{Map, Value, json};

use super::{Class, Comparison, Pair};

/// A p-value below this is marked.
const SIGNIFICANT: f64 = 0.05;

pub(crate) struct Table {
    pub(crate) title: &'static str,
    pub(crate) headings: Vec<String>,
    /// The first columns hold names, and the others numbers.
    pub(crate) names: usize,
    /// Each text, and whether it is marked.
    pub(crate) rows: Vec<Vec<(String, bool)>>,
}

impl Table {
    /// With a star for a mark.
    pub(crate) fn records(&self) -> Vec<Record> {
        let record = |row: &Vec<(String, bool)>| {
            let cells = self.headings.iter().zip(row).enumerate();
            cells.fold(Record::default(), |record, (at, (heading, (text, is_marked)))| {
                let cell = if at < self.names { Cell::from(&**text) } else { Cell::from(()) };
                record.column(
                    heading,
                    cell.shown_as(format!("{}{text}", if *is_marked { "*" } else { "" })),
                )
            })
        };
        self.rows.iter().map(record).collect()
    }
}

impl Class {
    pub(super) fn label(&self) -> String {
        self.size.map_or("unknown".into(), |(jobs, machines)| format!("{jobs}x{machines}"))
    }

    /// Each deviation as tables show it, and whether it is the least of those.
    fn marked(&self) -> Vec<(String, bool)> {
        let shown =
            Vec::from_iter(self.deviations.iter().map(|&(deviation, _)| rounded(deviation, 3)));
        let least = shown.iter().copied().fold(f64::MAX, f64::min);
        shown.iter().map(|&own| (format!("{own:.3}"), own == least && shown.len() > 1)).collect()
    }
}

impl Comparison {
    pub(crate) fn tables(&self) -> Vec<Table> {
        let plain = |text: String| (text, false);
        let class_row = |(label, class): (String, &Class)| {
            [plain(label), plain(class.instances.to_string())]
                .into_iter()
                .chain(class.marked())
                .collect()
        };
        let pair_row = |&Pair { runs, score, p_value, .. }: &Pair| {
            let shown =
                if p_value < 1e-4 { format!("{p_value:.1e}") } else { format!("{p_value:.4}") };
            let texts = runs
                .map(|run| self.runs[run].clone())
                .into_iter()
                .chain(score.map(|count| count.to_string()));
            texts.map(plain).chain([(shown, p_value < SIGNIFICANT)]).collect()
        };
        let classes = Table {
            title: "Mean deviation in percent; the best of each row is marked",
            headings: ["class".into(), "instances".into()]
                .into_iter()
                .chain(self.runs.clone())
                .collect(),
            names: 1,
            rows: self.rows().map(class_row).collect(),
        };
        let pairs = Table {
            title: match self.pairs.len() {
                1 => "Instances that a wins, and Wilcoxon's two-sided test; marked below 0.05",
                _ => {
                    "Instances that a wins, and Wilcoxon's two-sided test with Holm's correction; marked below 0.05"
                }
            },
            headings: ["a", "b", "wins", "ties", "losses", "p"].map(String::from).into(),
            names: 2,
            rows: self.pairs.iter().map(pair_row).collect(),
        };
        [classes, pairs].into_iter().filter(|table| !table.rows.is_empty()).collect()
    }

    /// Each class with its label, and then all of them together.
    pub(super) fn rows(&self) -> impl Iterator<Item = (String, &Class)> {
        self.classes
            .iter()
            .map(|class| (class.label(), class))
            .chain([("overall".into(), &self.overall)])
    }

    pub(crate) fn to_json(&self) -> Value {
        let by_run = |class: &Class, figure: fn(&(f64, Option<f64>)) -> Option<f64>| {
            let figures = class
                .deviations
                .iter()
                .map(|own| figure(own).map(|figure| rounded(figure, 6)).into());
            self.runs.iter().cloned().zip(figures).collect::<Map<_, _>>()
        };
        let class = |class: &Class| {
            json!({
                "jobs": class.size.map(|size| size.0),
                "machines": class.size.map(|size| size.1),
                "instances": class.instances,
                "arpd": by_run(class, |own| Some(own.0)),
                "margin": by_run(class, |own| own.1),
                "best": self.best(class),
            })
        };
        json!({
            "runs": self.runs,
            "overall": by_run(&self.overall, |own| Some(own.0)),
            "classes": Value::from_iter(self.classes.iter().map(class)),
            "pairs": Value::from_iter(self.pairs.iter().map(|pair| self.with_pair(Record::default(), Some(pair)).to_json())),
            "notes": self.notes,
        })
    }

    /// Classes and pairs in one table, so that any reader of CSV takes it.
    pub(crate) fn records(&self) -> Vec<Record> {
        let record = |label: String, class: Option<&Class>, pair| {
            let size = class.and_then(|class| class.size);
            let record = Record::default()
                .data("class", label)
                .data("jobs", size.map(|size| size.0))
                .data("machines", size.map(|size| size.1))
                .data("instances", class.unwrap_or(&self.overall).instances);
            let record = self.runs.iter().enumerate().fold(record, |record, (at, run)| {
                record.data(
                    &format!("arpd_{run}"),
                    class.map(|class| rounded(class.deviations[at].0, 6)),
                )
            });
            self.with_pair(record.data("best", class.map(|class| self.best(class))), pair)
        };
        let classes = self.rows().map(|(label, class)| record(label, Some(class), None));
        classes
            .chain(self.pairs.iter().map(|pair| record("pair".into(), None, Some(pair))))
            .collect()
    }

    fn best(&self, class: &Class) -> Vec<&str> {
        self.runs
            .iter()
            .zip(class.marked())
            .filter(|(_, (_, is_best))| *is_best)
            .map(|(run, _)| &**run)
            .collect()
    }

    fn with_pair(&self, record: Record, pair: Option<&Pair>) -> Record {
        record
            .data("a", pair.map(|pair| &*self.runs[pair.runs[0]]))
            .data("b", pair.map(|pair| &*self.runs[pair.runs[1]]))
            .data("wins", pair.map(|pair| pair.score[0]))
            .data("ties", pair.map(|pair| pair.score[1]))
            .data("losses", pair.map(|pair| pair.score[2]))
            .data("p_value", pair.map(|pair| pair.p_value))
            .data("p_value_uncorrected", pair.map(|pair| pair.raw_p_value))
    }
}

/// Never to minus zero.
fn rounded(value: f64, decimals: i32) -> f64 {
    (value * 10f64.powi(decimals)).round() / 10f64.powi(decimals) + 0.0
}
