//! Instance files in; schedules and charts out.

mod read;
mod write;

pub use read::{
    Axis, DecimalMark, Options, ReadError, Reading, apply_bounds, read_bytes, read_path,
    read_stream,
};
pub use write::{
    ChartFile, Schedule, ScheduleFile, WriteError, gantt, schedule_csv, spreadsheet_text,
};
