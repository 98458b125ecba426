//! Data of the rules that benchmark files hold beside the times, known by its place and size alone.

use flowshop::Setups;

use crate::read::cells::{Cell, Grid, Row};
use crate::read::roles::words::{Meaning, Words};
use crate::read::roles::{Part, Role};
use crate::read::{Fault, Result};

fn cells(row: Row<'_>) -> impl Iterator<Item = Cell<'_>> {
    (0..row.len).map(move |at| row.cell(at))
}

/// A line with a number for each job, above a row for each job (Vallada, Ruiz and Minella 2008).
pub(super) fn due_dates(
    grid: &Grid,
    at: usize,
    (jobs, machines): (usize, usize),
) -> Option<Part<'_>> {
    let row = grid.row(at).filter(|row| row.len == jobs && row.numbers() == jobs)?;
    let times = grid.rows_from(at + 1).take(jobs).filter(|row| row.len == machines);
    let numbers =
        |row: Row<'_>| Vec::from_iter(row.texts().filter_map(|text| text.parse::<f64>().ok()));
    // Above a square matrix, only the size of its numbers tells it from a row too many.
    let stands_out = || {
        let mean = numbers(row).iter().sum::<f64>() / jobs as f64;
        jobs > 2 && times.clone().flat_map(numbers).all(|time| 2.0 * time < mean)
    };
    (times.clone().count() == jobs && (jobs != machines || stands_out()))
        .then(|| Part::new(format!("line {}", row.line), Role::DueDates, cells(row).collect()))
}

/// A square matrix for each machine (Ruiz, Maroto and Alcaraz 2005), and the row after them.
pub(super) fn setups(
    grid: &Grid,
    from: usize,
    (jobs, machines): (usize, usize),
) -> Result<Option<(Part<'_>, usize)>> {
    let is_label = |row: &Row<'_>| {
        let words = Words::of(row.cell(0).text);
        row.len == 1
            && row.numbers() == 0
            && (words.says(Meaning::Setup) || words.is_one_of(Meaning::Machine))
    };
    let rows = (from..).zip(grid.rows_from(from)).filter(|(_, row)| !is_label(row));
    let rows: Vec<_> =
        rows.take_while(|(_, row)| row.len == jobs && jobs > 2).take(jobs * machines).collect();
    let Some((first, last)) =
        rows.first().zip(rows.last()).filter(|_| rows.len() == jobs * machines)
    else {
        return Ok(None);
    };
    Setups::check_size(jobs, machines).map_err(Fault::new)?;
    let title = format!("lines {} to {}", first.1.line, last.1.line);
    let part =
        Part::new(title, Role::SetupTimes, rows.iter().flat_map(|&(_, row)| cells(row)).collect());
    Ok(Some((Part { shape: vec![machines, jobs, jobs], ..part }, last.0 + 1)))
}

/// A row for each job: its release date, its due date, -1 and its weight, with -1 for none.
pub(super) fn under_reldue<'a>(rows: &[Row<'a>]) -> [Part<'a>; 3] {
    [(0, Role::ReleaseDates), (1, Role::DueDates), (3, Role::Weights)].map(|(at, role)| {
        let cells = rows.iter().map(|row| row.cell(at));
        let cells =
            cells.map(|cell| Cell { text: if cell.text == "-1" { "" } else { cell.text }, ..cell });
        Part::new(format!("column {} under Reldue", at + 1), role, cells.collect())
    })
}
