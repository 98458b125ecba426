//! The matrix of a JSON document or a program, which holds times and nothing else.

use super::check_size;
use crate::read::cells::{Cell, Page};
use crate::read::roles::stated::Stated;
use crate::read::roles::{Lie, Part, Role, Table};
use crate::read::{Axis, Options, Result};

pub(super) fn find<'a>(page: &'a Page, _: &Options) -> Result<Option<Vec<Table<'a>>>> {
    let Some(first) = page.grid.row(0).filter(|_| page.is_matrix) else { return Ok(None) };
    let (stated, mut width) = (Stated::in_page(page, std::iter::empty()), first.len - 1);
    let cells: Vec<_> = page
        .grid
        .rows_from(0)
        .flat_map(|row| (0..row.len - 1).map(move |at| row.cell(at)))
        .collect();
    let mut likelier = page
        .usual_rows
        .or(longer_side(page.grid.len(), width))
        .filter(|_| page.grid.len() != width || page.has_own_layout);
    if let (1, Some(jobs), Some(machines)) = (page.grid.len(), stated.jobs, stated.machines)
        && jobs.checked_mul(machines) == Some(width)
    {
        // A flat list runs through each job's times in turn, unless the file says otherwise.
        likelier = stated.rows.or(Some(Axis::Jobs));
        width = if likelier == Some(Axis::Jobs) { machines } else { jobs };
    }
    check_size(cells.len() / width.max(1), width)?;
    let usual_mark = page.grid.usual_mark;
    Ok(Some(vec![Table {
        parts: columns(&cells, width),
        lie: Lie::Open(likelier),
        stated,
        usual_mark,
        ..Table::default()
    }]))
}

/// The way round that gives more jobs than machines.
pub(super) fn longer_side(height: usize, width: usize) -> Option<Axis> {
    (height != width).then_some(if height > width { Axis::Jobs } else { Axis::Machines })
}

/// Of cells that come row by row.
pub(super) fn columns<'a>(cells: &[Cell<'a>], width: usize) -> Vec<Part<'a>> {
    let column = |at| cells.iter().skip(at).step_by(width).copied().collect();
    (0..width)
        .map(|at| Part::new(format!("column {}", at + 1), Role::Machine, column(at)))
        .collect()
}
