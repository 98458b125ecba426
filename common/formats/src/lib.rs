//! Instance files in; schedules and charts out.

mod moment;
mod read;
mod write;

pub use read::{
    Axis, DecimalMark, Options, ReadError, Reading, apply_bounds, files_in, read_bytes, read_path,
    read_stream, skipped_in,
};
pub use write::{
    Calendar, ChartFile, Figures, Schedule, ScheduleFile, Shifts, Start, WriteError, due_texts,
    gantt, schedule_csv, spreadsheet_text, write_whole,
};
