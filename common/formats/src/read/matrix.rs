//! The cells that hold times, and their way to an instance.

use std::collections::HashSet;

use flowshop::{Instance, InstanceError, NamedInstance, Unit};

use super::grid::Cell;
use super::number::{DecimalMark, MAX_DECIMALS, Number};
use super::{Axis, Fault, Found, Options, Result};

#[derive(Clone, Default)]
pub(super) struct Matrix<'a> {
    pub(super) width: usize,
    pub(super) cells: Vec<Cell<'a>>,
    pub(super) row_names: Option<Vec<String>>,
    pub(super) column_names: Option<Vec<String>>,
    /// What the file calls each of its columns, for errors.
    pub(super) headings: Vec<&'a str>,
    pub(super) usual_mark: DecimalMark,
    pub(super) notes: Vec<String>,
}

/// Refuses a size that is past the limits either way round, before anything is allocated for it.
pub(super) fn check_size(height: usize, width: usize) -> Result<()> {
    Instance::check_size(height, width)
        .or_else(|error| Instance::check_size(width, height).map_err(|_| Fault::new(error)))
}

impl Matrix<'_> {
    /// Reads a matrix that does not say which way round it is. After the user's word, a
    /// benchmark's numbers settle it, and then the likelier way, if there is one.
    pub(super) fn read_either_way(
        self,
        likelier: Option<Axis>,
        options: &Options,
    ) -> Result<Found> {
        if let Some(rows) = options.rows {
            return self.read(rows, options);
        }
        let times = self.times(options)?;
        let is_known = |&rows: &Axis| {
            self.instance(rows, &times.0)
                .is_ok_and(|instance| flowshop::benchmarks::recognise(&instance).is_some())
        };
        let known = [Axis::Jobs, Axis::Machines].into_iter().find(is_known);
        let rows = known.or(likelier).or((self.cells.len() == 1).then_some(Axis::Jobs)).ok_or_else(|| {
            Fault::new("the matrix is square and does not say what its rows are: pass --rows jobs or --rows machines")
        })?;
        let mut found = self.finish(rows, times)?;
        if known.is_none() && found.named.instance.jobs() < found.named.instance.machines() {
            found.notes.push(
                "fewer jobs than machines: if that is the wrong way round, see --rows".into(),
            );
        }
        Ok(found)
    }

    /// The way round that gives more jobs than machines.
    pub(super) fn longer_side(&self) -> Option<Axis> {
        let height = self.cells.len() / self.width.max(1);
        (height != self.width).then_some(if height > self.width {
            Axis::Jobs
        } else {
            Axis::Machines
        })
    }

    pub(super) fn read(self, rows: Axis, options: &Options) -> Result<Found> {
        let times = self.times(options)?;
        self.finish(rows, times)
    }

    fn finish(self, rows: Axis, (times, unit, rounded): (Vec<u64>, Unit, bool)) -> Result<Found> {
        let mut named = NamedInstance::new("", self.instance(rows, &times).map_err(Fault::new)?);
        let (layout, names) = match rows {
            Axis::Jobs => ("a row per job", (self.row_names, self.column_names)),
            Axis::Machines => {
                ("a row per machine (see --rows)", (self.column_names, self.row_names))
            }
        };
        (named.job_names, named.machine_names, named.unit) = (names.0, names.1, unit);
        let mut notes = self.notes;
        notes.insert(0, layout.into());
        if let Some(names) = &mut named.job_names
            && make_distinct(names)
        {
            notes.push("empty or repeated job names got their job's number".into());
        }
        notes.extend(
            unit.clock.then(|| "durations read as h:mm:ss or h:mm, and counted in seconds".into()),
        );
        notes.extend(
            rounded.then(|| format!("times rounded to {} decimals, to fit 62 bits", unit.decimals)),
        );
        Ok(Found { named, notes })
    }

    fn instance(&self, rows: Axis, times: &[u64]) -> Result<Instance, InstanceError> {
        let height = times.len() / self.width.max(1);
        match rows {
            Axis::Jobs => Instance::new(self.width, times.to_vec()),
            Axis::Machines => Instance::new(
                height,
                (0..times.len()).map(|at| times[at % height * self.width + at / height]).collect(),
            ),
        }
    }

    /// The times as integers, their unit, and whether they had to be rounded.
    fn times(&self, options: &Options) -> Result<(Vec<u64>, Unit, bool)> {
        let mark = options.decimal.map_or_else(|| self.decimal_mark(), Ok)?;
        let numbers = self
            .cells
            .iter()
            .map(|cell| self.number(cell, mark, options))
            .collect::<Result<Vec<_>>>()?;
        let clock = numbers.iter().any(|number| number.clock);
        if let Some(at) =
            numbers.iter().position(|number| clock && !number.clock && !number.is_zero())
        {
            return Err(self.fault(&self.cells[at], "has no unit, among durations such as 1:30:00"));
        }
        let exact = numbers.iter().map(|number| number.decimals).fold(0, u32::max);
        let fitting = |decimals: u32| {
            let times: Vec<u64> =
                numbers.iter().map(|number| number.scaled(decimals)).collect::<Option<_>>()?;
            let fits = times.iter().map(|&time| u128::from(time)).sum::<u128>() <= 1 << 62;
            fits.then_some((times, Unit { decimals: decimals as u8, clock }, decimals < exact))
        };
        // Only the long tails of floating-point numbers may be rounded away.
        (exact.min(9)..=exact.min(MAX_DECIMALS))
            .rev()
            .find_map(fitting)
            .ok_or_else(|| Fault::new(InstanceError::TooLong))
    }

    /// The usual mark, unless a cell can only be read with the other.
    fn decimal_mark(&self) -> Result<DecimalMark> {
        let (usual, other) = (self.usual_mark, self.usual_mark.other());
        let needs = |mark: DecimalMark| {
            let only_with = |text| {
                mark.is_in(text)
                    && Number::parse(text, mark).is_some()
                    && Number::parse(text, mark.other()).is_none()
            };
            self.cells.iter().any(|cell| only_with(cell.text))
        };
        match self
            .cells
            .iter()
            .find(|cell| other.is_in(cell.text) && Number::parse(cell.text, other).is_some())
        {
            None => Ok(usual),
            Some(_) if needs(usual) => Ok(usual),
            Some(_) if needs(other) => Ok(other),
            Some(cell) => Err(self.fault(
                cell,
                "may have decimals or thousands: pass --decimal point or --decimal comma",
            )),
        }
    }

    fn number(&self, cell: &Cell<'_>, mark: DecimalMark, options: &Options) -> Result<Number> {
        match (cell.text, Number::parse(cell.text, mark)) {
            (_, Some(number)) => Ok(number),
            ("" | "-", _) if options.blank_as_zero => Ok(Number::default()),
            ("" | "-", _) => Err(self.fault(
                cell,
                "is an empty cell: if the job takes no time there, pass --blank-as-zero",
            )),
            (text, _)
                if text
                    .strip_prefix('-')
                    .is_some_and(|rest| Number::parse(rest, mark).is_some()) =>
            {
                Err(self.fault(cell, "is a negative time"))
            }
            _ => Err(self.fault(cell, "is not a number")),
        }
    }

    fn fault(&self, cell: &Cell<'_>, problem: &str) -> Fault {
        let column = match self.headings.get(cell.column as usize) {
            Some(heading) if !heading.is_empty() => format!("{heading:?}"),
            _ => (cell.column + 1).to_string(),
        };
        let text: String = cell.text.chars().take(40).collect();
        Fault {
            place: format!(", line {}, column {column}", cell.line),
            cause: format!("{text:?} {problem}"),
        }
    }
}

/// Returns whether any name had to change.
fn make_distinct(names: &mut [String]) -> bool {
    let (mut seen, mut changed) = (HashSet::new(), false);
    for (number, name) in (1..).zip(names) {
        while name.is_empty() || !seen.insert(name.clone()) {
            (*name, changed) = (format!("{name} ({number})").trim_start().to_owned(), true);
        }
    }
    changed
}
