//! What rows and columns are for, by the evidence of their words, their values and their places.

pub(super) mod axis;
pub(super) mod columns;
pub(super) mod extras;
pub(super) mod rows;
mod shape;
pub(super) mod stated;
pub(super) mod words;

use flowshop::{Objective, TimeUnit};

use self::stated::Stated;
use self::words::{Meaning, Words};
use super::cells::Cell;
use super::values::{DecimalMark, Measure, Number, is_blank, looks_numeric, measure_of_heading};
use super::{Axis, Options};

/// What the second step hands the third: every part of a page that holds numbers, with its role.
#[derive(Default)]
pub(super) struct Table<'a> {
    pub(super) name: String,
    /// The machines come in their order.
    pub(super) parts: Vec<Part<'a>>,
    pub(super) lie: Lie,
    /// A name for each cell of a machine's part.
    pub(super) names: Option<Vec<String>>,
    pub(super) stated: Stated,
    /// What the file calls each of its columns, for errors.
    pub(super) headings: Vec<String>,
    pub(super) usual_mark: DecimalMark,
    pub(super) notes: Vec<String>,
}

/// Which way round the times are.
#[derive(Clone, Copy)]
pub(super) enum Lie {
    /// A part is a machine. The text says how the file had them.
    Known(&'static str),
    /// A part is a column of a matrix, whose rows are likely to be these.
    Open(Option<Axis>),
}

impl Default for Lie {
    fn default() -> Self {
        Self::Open(None)
    }
}

/// A column, a row, a list or a block of lines.
#[derive(Clone)]
pub(super) struct Part<'a> {
    /// How the account refers to it, such as `column "Saw"`.
    pub(super) title: String,
    pub(super) heading: Heading,
    pub(super) role: Role,
    pub(super) cells: Vec<Cell<'a>>,
    /// The length at each depth, if that is known.
    pub(super) shape: Vec<usize>,
}

impl<'a> Part<'a> {
    pub(super) fn new(title: String, role: Role, cells: Vec<Cell<'a>>) -> Self {
        Self { title, heading: Heading::default(), role, cells, shape: Vec::new() }
    }
}

impl Part<'_> {
    /// Whether it shapes the sequence, as a rule.
    pub(super) fn is_rule(&self, options: &Options) -> bool {
        match self.role {
            Role::ReleaseDates | Role::SetupTimes | Role::SetupsByMachine => !self.holds_only(0.0),
            Role::DueDates => options.objective == Objective::Tardiness,
            Role::Weights => {
                options.objective != Objective::Makespan
                    && self.heading.measure != Some(Measure::Other)
                    && self.cells.iter().any(|cell| looks_numeric(cell.text))
            }
            _ => false,
        }
    }

    /// Whether it has no number but this one, and -1 for none.
    pub(super) fn holds_only(&self, plain: f64) -> bool {
        let is_plain =
            |text| Number::parse_any(text).is_some_and(|number| number.roughly() == plain);
        self.cells
            .iter()
            .all(|cell| is_blank(cell.text) || cell.text == "-1" || is_plain(cell.text))
    }

    /// Whether its heading names what the jobs are grouped by.
    pub(super) fn names_families(&self) -> bool {
        Words::of(&self.heading.name).says(Meaning::Family)
    }
}

#[derive(Clone, Default)]
pub(super) struct Heading {
    pub(super) name: String,
    /// The heading above it, which it may share with others.
    pub(super) group: String,
    pub(super) measure: Option<Measure>,
}

impl Heading {
    /// Whether `2:30` is two and a half minutes under it.
    pub(super) fn has_minutes_first(&self) -> bool {
        matches!(
            self.measure,
            Some(Measure::MinutesAndSeconds | Measure::Time(TimeUnit::Minutes | TimeUnit::Seconds))
        )
    }

    pub(super) fn of(name: &str) -> Self {
        Self {
            name: name.trim_end_matches(':').into(),
            group: String::new(),
            measure: measure_of_heading(name),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    Machine,
    /// Tells the jobs apart.
    Label,
    JobNames,
    MachineNames,
    DueDates,
    Weights,
    ReleaseDates,
    SetupTimes,
    /// A line across the machines, with one time for all jobs.
    SetupsByMachine,
    Quantities,
    ParallelMachines,
    Routes,
    Factories,
    /// With the reason.
    Unused(&'static str),
}

impl Role {
    pub(super) const TOTALS: Self = Self::Unused("totals");
    const RESULTS: Self = Self::Unused("worked out from a schedule");

    /// The role that words alone suggest, unless that is a machine's or a name's.
    pub(super) fn by(meaning: Meaning) -> Option<Self> {
        Some(match meaning {
            Meaning::Setup => Self::SetupTimes,
            Meaning::Release => Self::ReleaseDates,
            Meaning::Parallel => Self::ParallelMachines,
            Meaning::Factory => Self::Factories,
            Meaning::Route => Self::Routes,
            Meaning::Quantity => Self::Quantities,
            Meaning::Due => Self::DueDates,
            Meaning::Weight => Self::Weights,
            Meaning::Result => Self::RESULTS,
            Meaning::Total => Self::TOTALS,
            Meaning::Aside => Self::Unused("no times, by its heading"),
            _ => return None,
        })
    }
}
