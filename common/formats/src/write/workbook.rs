//! The plan as a workbook: every operation, a run list for the shop floor, and a summary.

use flowshop::{DueDates, JobId, NamedInstance, Solution, percent_above};
use rust_xlsxwriter::{Format, FormatAlign, FormatBorder, Workbook, Worksheet, XlsxError};

use super::{Figures, Rendered, Schedule, tables};
use crate::moment::Moment;

/// A sheet ends at row 1,048,576, and the first holds the headings.
pub(super) const MAX_OPERATIONS: usize = 1_048_575;
const A4: u8 = 9;

pub(super) fn xlsx(schedules: &[Schedule<'_>]) -> Rendered {
    let figures: Vec<_> = schedules.iter().map(Schedule::figures).collect();
    let mut workbook = Workbook::new();
    // Programs read the first sheet, and people see the active one.
    operations(&mut Sheet::new(&mut workbook, "Schedule")?, schedules)?;
    run_list(&mut Sheet::new(&mut workbook, "Run list")?, schedules, &figures)?;
    let mut sheet = Sheet::new(&mut workbook, "Summary")?;
    for (schedule, figures) in schedules.iter().zip(&figures) {
        summary(&mut sheet, schedule, figures)?;
    }
    sheet.fit()?;
    workbook.worksheet_from_name("Run list")?.set_active(true);
    Ok(workbook.save_to_buffer()?)
}

fn operations(sheet: &mut Sheet<'_>, schedules: &[Schedule<'_>]) -> Result<(), XlsxError> {
    sheet.head(tables::headings(schedules))?;
    for schedule in schedules {
        let named = schedule.named;
        for operation in &schedule.operations {
            let cells = [
                Cell::text(&named.name),
                Cell::count(operation.position + 1),
                Cell::name(&named.job_names, operation.job.index()),
                Cell::name(&named.machine_names, operation.machine),
                Cell::time(named, operation.start),
                Cell::time(named, operation.end),
                Cell::Flag(operation.critical),
            ];
            let moments = schedule.moments(operation.start, operation.end).into_iter().flatten();
            sheet.push(cells.into_iter().chain(moments.map(Cell::Date)))?;
        }
    }
    sheet.finish_list()
}

fn run_list(
    sheet: &mut Sheet<'_>,
    schedules: &[Schedule<'_>],
    figures: &[Figures],
) -> Result<(), XlsxError> {
    let has_dues = schedules.iter().any(|schedule| schedule.named.due_dates.is_some());
    let (first, last) = (usize::from(schedules.len() == 1), if has_dues { 9 } else { 7 });
    let headings =
        ["instance", "position", "job", "start", "end", "waiting", "flow time", "due", "late"];
    sheet.head(headings[first..last].iter().copied())?;
    for (schedule, figures) in schedules.iter().zip(figures) {
        let named = schedule.named;
        for operations in schedule.jobs() {
            let (job, start) = (operations[0].job, operations[0].start);
            let end = figures.flow[job.index()];
            let [start, finish] = span(schedule, start, end);
            let cells = [
                Cell::text(&named.name),
                Cell::count(operations[0].position + 1),
                Cell::name(&named.job_names, job.index()),
                start,
                finish,
                Cell::time(named, figures.waiting[job.index()]),
                Cell::time(named, end),
                due(named, job),
                if schedule.is_late(job, end) == Some(true) {
                    Cell::Warning("late")
                } else {
                    Cell::Blank
                },
            ];
            sheet.push(cells.into_iter().take(last).skip(first))?;
        }
    }
    sheet.finish_list()
}

fn summary(
    sheet: &mut Sheet<'_>,
    schedule: &Schedule<'_>,
    figures: &Figures,
) -> Result<(), XlsxError> {
    let (named, makespan) = (schedule.named, schedule.makespan);
    let as_given = Solution::as_given(&named.instance).makespan;
    let [start, end] = span(schedule, 0, makespan);
    let gain = percent_above(makespan, as_given).map(|percent| Cell::Share(0.0 - percent / 100.0));
    let late = match &figures.late_jobs {
        None if named.due_dates.is_some() => Some(Cell::text("not known without --start")),
        late => late.as_ref().map(|late| Cell::count(late.len())),
    };
    sheet.head([&*named.name, ""])?;
    for (name, cell) in [
        ("jobs", Some(Cell::count(named.instance.jobs()))),
        (
            "unit",
            named.time_unit.filter(|_| !named.unit.clock).map(|unit| Cell::Text(unit.to_string())),
        ),
        ("start", schedule.calendar.as_ref().map(|_| start)),
        ("end", schedule.calendar.as_ref().map(|_| end)),
        ("makespan", Some(Cell::time(named, makespan))),
        ("makespan in the file's own order", Some(Cell::time(named, as_given))),
        ("gain over the file's own order", gain),
        ("bottleneck", Some(Cell::name(&named.machine_names, figures.bottleneck))),
        ("late jobs", late),
    ] {
        cell.map_or(Ok(()), |cell| sheet.push([Cell::text(name), cell]))?;
    }
    sheet.row += 1;
    sheet.head(["machine", "busy", "idle", "idle between jobs", "load"])?;
    for (machine, &busy) in figures.busy.iter().enumerate() {
        let times = [busy, figures.idle[machine], figures.idle_between_jobs[machine]]
            .map(|time| Cell::time(named, time));
        let load = Cell::Share(busy as f64 / makespan.max(1) as f64);
        sheet.push(
            [Cell::name(&named.machine_names, machine)].into_iter().chain(times).chain([load]),
        )?;
    }
    sheet.row += 1;
    if let Some(late) = figures.late_jobs.as_ref().filter(|late| !late.is_empty()) {
        sheet.head(["late job", "due", "end"])?;
        for &job in late {
            let [_, end] = span(schedule, 0, figures.flow[job.index()]);
            let end = if matches!(named.due_dates, Some(DueDates::Dates(_))) {
                end
            } else {
                Cell::time(named, figures.flow[job.index()])
            };
            sheet.push([Cell::name(&named.job_names, job.index()), due(named, job), end])?;
        }
        sheet.row += 1;
    }
    Ok(())
}

/// By the clock if there is a calendar.
fn span(schedule: &Schedule<'_>, start: u64, end: u64) -> [Cell; 2] {
    let as_times = || [start, end].map(|time| Cell::time(schedule.named, time));
    schedule.moments(start, end).map_or_else(as_times, |moments| moments.map(Cell::Date))
}

fn due(named: &NamedInstance, job: JobId) -> Cell {
    let cell = match &named.due_dates {
        Some(DueDates::Times(dues)) => dues[job.index()].map(|due| Cell::time(named, due as u64)),
        Some(DueDates::Dates(dues)) => dues[job.index()].map(|due| Cell::Date(Moment(due))),
        None => None,
    };
    cell.unwrap_or(Cell::Blank)
}

enum Cell {
    Blank,
    Text(String),
    Warning(&'static str),
    Flag(bool),
    Number(f64),
    Share(f64),
    Seconds(f64),
    Date(Moment),
}

impl Cell {
    fn text(text: &str) -> Self {
        Self::Text(text.into())
    }

    fn count(count: usize) -> Self {
        Self::Number(count as f64)
    }

    fn name(names: &Option<Vec<String>>, at: usize) -> Self {
        names.as_ref().map_or(Self::count(at + 1), |names| Self::text(&names[at]))
    }

    fn time(named: &NamedInstance, time: u64) -> Self {
        let number = named.unit.number(time).parse().unwrap_or(f64::NAN);
        if named.unit.clock { Self::Seconds(number) } else { Self::Number(number) }
    }
}

/// A sheet that is filled row by row, and prints a page wide.
struct Sheet<'a> {
    sheet: &'a mut Worksheet,
    row: u32,
    /// The characters that each column needs.
    widths: Vec<usize>,
    duration: Format,
    date: Format,
}

impl<'a> Sheet<'a> {
    fn new(workbook: &'a mut Workbook, name: &str) -> Result<Self, XlsxError> {
        let sheet = workbook.add_worksheet().set_name(name)?;
        sheet
            .set_paper_size(A4)
            .set_print_fit_to_pages(1, 0)
            .set_print_gridlines(true)
            .set_footer("&A, page &P of &N");
        let [duration, date] = ["[h]:mm:ss", "ddd yyyy-mm-dd hh:mm"]
            .map(|format| Format::new().set_num_format(format));
        Ok(Self { sheet, row: 0, widths: Vec::new(), duration, date })
    }

    fn head<'h>(&mut self, headings: impl IntoIterator<Item = &'h str>) -> Result<(), XlsxError> {
        let format = Format::new()
            .set_bold()
            .set_border_bottom(FormatBorder::Thin)
            .set_align(FormatAlign::Center);
        for (column, heading) in (0..).zip(headings) {
            self.sheet.write_string_with_format(self.row, column, heading, &format)?;
            self.widen(column, heading.chars().count());
        }
        self.row += 1;
        Ok(())
    }

    fn push(&mut self, cells: impl IntoIterator<Item = Cell>) -> Result<(), XlsxError> {
        let row = self.row;
        for (column, cell) in (0..).zip(cells) {
            self.widen(
                column,
                match &cell {
                    Cell::Text(text) => text.chars().count(),
                    Cell::Date(_) => 20,
                    _ => 9,
                },
            );
            let sheet = &mut *self.sheet;
            match cell {
                Cell::Blank => sheet,
                Cell::Text(text) => sheet.write_string(row, column, text)?,
                Cell::Warning(text) => sheet.write_string_with_format(
                    row,
                    column,
                    text,
                    &Format::new().set_bold().set_font_color("#B3121B"),
                )?,
                Cell::Flag(flag) => sheet.write_boolean(row, column, flag)?,
                Cell::Number(number) => sheet.write_number(row, column, number)?,
                Cell::Share(share) => sheet.write_number_with_format(
                    row,
                    column,
                    share,
                    &Format::new().set_num_format("0.0%"),
                )?,
                Cell::Seconds(seconds) => sheet.write_number_with_format(
                    row,
                    column,
                    seconds / 86_400.0,
                    &self.duration,
                )?,
                Cell::Date(moment) => {
                    sheet.write_number_with_format(row, column, moment.serial(), &self.date)?
                }
            };
        }
        self.row += 1;
        Ok(())
    }

    fn widen(&mut self, column: u16, characters: usize) {
        let column = usize::from(column);
        self.widths.resize(self.widths.len().max(column + 1), 0);
        self.widths[column] = self.widths[column].max(characters.min(60));
    }

    fn fit(&mut self) -> Result<(), XlsxError> {
        (0..).zip(&self.widths).try_for_each(|(column, &width)| {
            self.sheet.set_column_width(column, width as f64 + 2.0).map(drop)
        })
    }

    /// Keeps the headings in sight, on the screen and on every page.
    fn finish_list(&mut self) -> Result<(), XlsxError> {
        self.sheet.set_freeze_panes(1, 0)?.set_repeat_rows(0, 0)?;
        self.sheet.autofilter(0, 0, self.row - 1, self.widths.len() as u16 - 1)?;
        self.fit()
    }
}
