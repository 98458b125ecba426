//! The machines' cells as whole numbers of one unit.

use std::collections::BTreeSet;

use flowshop::{InstanceError, TimeUnit, Unit};

use crate::read::cells::Cell;
use crate::read::roles::{Part, Table};
use crate::read::values::{
    DecimalMark, MAX_DECIMALS, Measure, Number, UNCALCULATED, UNCALCULATED_TOTAL, is_blank, is_date,
};
use crate::read::{Fault, Options, Result};

pub(super) struct Times {
    /// Part after part.
    pub(super) values: Vec<u64>,
    pub(super) unit: Unit,
    pub(super) time_unit: Option<TimeUnit>,
    pub(super) mark: DecimalMark,
    /// The file had several units.
    pub(super) is_mixed: bool,
    pub(super) notes: Vec<String>,
}

pub(super) fn read(table: &Table<'_>, machines: &[&Part<'_>], options: &Options) -> Result<Times> {
    let reader = Reader { table, machines, options };
    let mark = options.decimal.map_or_else(|| reader.decimal_mark(), Ok)?;
    let numbers = machines
        .iter()
        .flat_map(|part| part.cells.iter().map(|cell| reader.number(part, cell, mark)));
    let mut numbers = numbers.collect::<Result<Vec<_>>>()?;
    let (units, clock) = (
        numbers.iter().filter_map(|number| number.unit).collect::<BTreeSet<_>>(),
        numbers.iter().any(|number| number.clock),
    );
    let (time_unit, is_mixed) = (units.first().copied(), units.len() > 1);
    // Where the headings agree, they speak for the columns that have none.
    let is_headed =
        machines.iter().any(|part| part.heading.measure.and_then(Measure::time_unit).is_some());
    if let (Some(unit), true) = (time_unit, is_mixed || clock || !is_headed) {
        if let Some((cell, _)) = reader
            .cells()
            .zip(&numbers)
            .find(|(_, number)| number.unit.is_none() && !number.is_zero())
        {
            let others = if clock { "durations such as 1:30:00" } else { "times that have one" };
            return Err(reader.fault(
                cell,
                &format!(
                    "has no unit, among {others}: put one in its heading, as in \"Saw (min)\""
                ),
            ));
        }
        for number in &mut numbers {
            *number = number.in_unit(unit).ok_or_else(|| Fault::new(InstanceError::TooLong))?;
        }
    }

    let exact = numbers.iter().map(|number| number.decimals).fold(0, u32::max);
    let fitting = |decimals: u32| {
        let values: Vec<u64> =
            numbers.iter().map(|number| number.scaled(decimals)).collect::<Option<_>>()?;
        (values.iter().map(|&time| u128::from(time)).sum::<u128>() <= 1 << 62)
            .then_some((values, decimals))
    };
    // Only the long tails of floating-point numbers may be rounded away.
    let (values, decimals) = (exact.min(9)..=exact.min(MAX_DECIMALS))
        .rev()
        .find_map(fitting)
        .ok_or_else(|| Fault::new(InstanceError::TooLong))?;
    let form = if machines.iter().any(|part| part.heading.has_minutes_first()) {
        "mm:ss or h:mm:ss"
    } else {
        "h:mm or h:mm:ss"
    };
    let notes = [
        clock.then(|| format!("durations read as {form}, and counted in seconds")),
        time_unit.filter(|_| !clock).map(|unit| {
            if is_mixed {
                format!("several units, all turned into {unit}")
            } else {
                format!("in {unit}")
            }
        }),
        (decimals < exact).then(|| format!("times rounded to {decimals} decimals, to fit 62 bits")),
    ];
    let unit = Unit { decimals: decimals as u8, clock };
    Ok(Times {
        values,
        unit,
        time_unit,
        mark,
        is_mixed,
        notes: notes.into_iter().flatten().collect(),
    })
}

struct Reader<'t, 'a> {
    table: &'t Table<'a>,
    machines: &'t [&'t Part<'a>],
    options: &'t Options,
}

impl<'a> Reader<'_, 'a> {
    fn cells(&self) -> impl Iterator<Item = &Cell<'a>> {
        self.machines.iter().flat_map(|part| &part.cells)
    }

    /// The usual mark, unless a cell can only be read with the other.
    fn decimal_mark(&self) -> Result<DecimalMark> {
        let (usual, other) = (self.table.usual_mark, self.table.usual_mark.other());
        let needs = |mark: DecimalMark| {
            let only_with = |text| {
                mark.is_in(text)
                    && Number::parse(text, mark, false).is_some()
                    && Number::parse(text, mark.other(), false).is_none()
            };
            self.cells().any(|cell| only_with(cell.text))
        };
        match self
            .cells()
            .find(|cell| other.is_in(cell.text) && Number::parse(cell.text, other, false).is_some())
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

    fn number(&self, part: &Part<'_>, cell: &Cell<'_>, mark: DecimalMark) -> Result<Number> {
        let parse = |text| Number::parse(text, mark, part.heading.has_minutes_first());
        if let Some(mut number) = parse(cell.text) {
            let headed = part.heading.measure.and_then(Measure::time_unit);
            number.unit = number.unit.or(cell.unit).or(headed).or(self.table.stated.unit);
            return Ok(number);
        }
        Err(match cell.text {
            text if is_blank(text) && self.options.blank_as_zero => return Ok(Number::default()),
            text if is_blank(text) => self.fault(cell, "is an empty cell: if the job takes no time there, pass --blank-as-zero"),
            UNCALCULATED | UNCALCULATED_TOTAL => Fault {
                cause: "its formula was never calculated: open the workbook in a spreadsheet program, and save it".into(),
                ..self.fault(cell, "")
            },
            text if is_date(text) => self.fault(cell, "is a date, not a time"),
            text if text.strip_prefix('-').and_then(parse).is_some() => self.fault(cell, "is a negative time"),
            _ => self.fault(cell, "is not a number"),
        })
    }

    fn fault(&self, cell: &Cell<'_>, problem: &str) -> Fault {
        let column = match self.table.headings.get(usize::from(cell.column)) {
            Some(heading) if !heading.is_empty() => format!("{heading:?}"),
            _ => (u32::from(cell.column) + 1).to_string(),
        };
        let text: String = cell.text.chars().take(40).collect();
        Fault {
            place: format!(", line {}, column {column}", cell.line),
            cause: format!("{text:?} {problem}"),
        }
    }
}
