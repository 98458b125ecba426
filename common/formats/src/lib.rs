//! Instance files in; schedules and charts out.

mod clock;
mod read;
mod write;

pub use clock::{Calendar, Shifts, Start};
pub use read::{
    Axis, DecimalMark, Options, ReadError, Reading, apply_bounds, files_in, read_benchmark,
    read_bytes, read_path, read_stream, skipped_in,
};
pub use write::{
    ChartFile, Figures, Schedule, ScheduleFile, WriteError, due_texts, gantt, schedule_csv,
    schedule_json, spreadsheet_text, write_whole,
};
