//! The second step: finds the table in a page, and has its parts given their roles.

pub(super) mod changeovers;
mod frame;
mod headings;
mod matrix;
mod operations;
mod sized;
mod table;
mod uncaptioned;

use flowshop::Instance;

use super::cells::Page;
use super::roles::{Table, extras};
use super::{Fault, Options, Result};

/// Gives nothing if the page does not have this layout.
type Layout = for<'a> fn(&'a Page, &Options) -> Result<Option<Vec<Table<'a>>>>;

/// The first that knows the page reads it.
const LAYOUTS: [Layout; 4] = [matrix::find, sized::find, operations::find, table::find];

pub(super) fn find<'a>(page: &'a Page, options: &Options) -> Result<Vec<Table<'a>>> {
    let found = LAYOUTS.iter().find_map(|layout| layout(page, options).transpose());
    let mut tables = found.unwrap_or_else(|| Err(Fault::new("there are no times in it")))?;
    for table in &mut tables {
        table.parts.extend(extras::of_fields(page));
    }
    Ok(tables)
}

/// Refuses a size that is past the limits either way round, before anything is allocated for it.
fn check_size(height: usize, width: usize) -> Result<()> {
    Instance::check_size(height, width)
        .or_else(|error| Instance::check_size(width, height).map_err(|_| Fault::new(error)))
}
