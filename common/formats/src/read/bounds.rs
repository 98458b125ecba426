use std::path::Path;

use flowshop::NamedInstance;

use super::number::{Number, looks_numeric};
use super::{Fault, ReadError, Result, source, text};

/// Sets best-known makespans from a table whose rows start with an instance's or a file's name. The
/// makespan is in the column headed `best_known`, or else in the last. Returns how many were set.
pub fn apply_bounds(path: &Path, instances: &mut [NamedInstance]) -> Result<usize, ReadError> {
    apply(path, instances).map_err(|fault| fault.in_file(path.display()))
}

fn apply(path: &Path, instances: &mut [NamedInstance]) -> Result<usize> {
    let grid = text::to_grid(&text::decode(&source::load(path)?)?.0)?;
    let header = grid.row(0).filter(|row| !looks_numeric(row.cell(row.len - 1).text));
    let column = header.and_then(|header| {
        header.texts().position(|heading| heading.to_lowercase().starts_with("best"))
    });
    let mut applied = 0;
    for row in grid.rows_from(usize::from(header.is_some())) {
        let (name, bound) = (row.cell(0).text, row.cell(column.unwrap_or(row.len - 1)).text);
        let stem = Path::new(name).file_stem().unwrap_or_default();
        let number = Number::parse(bound, grid.usual_mark)
            .or_else(|| Number::parse(bound, grid.usual_mark.other()));
        for named in instances.iter_mut().filter(|named| named.name == name || *named.name == *stem)
        {
            let scaled = number
                .and_then(|number| number.scaled(named.unit.decimals.into()))
                .filter(|&bound| bound < 1 << 62);
            named.best_known =
                Some(scaled.ok_or_else(|| {
                    Fault::on_line(row.line, format!("{bound:?} is not a makespan"))
                })?);
            applied += 1;
        }
    }
    Ok(applied)
}
