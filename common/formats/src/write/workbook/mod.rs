//! The plan as a workbook: every operation, a run list for the shop floor, and a summary.

mod sheet;

use flowshop::{DueDates, JobId, NamedInstance, Solution, percent_above};
use rust_xlsxwriter::{Workbook, XlsxError};

use self::sheet::{Cell, Sheet};
use super::{Figures, Rendered, Schedule, tables};
use crate::moment::Moment;

/// A sheet ends at row 1,048,576, and the first holds the headings.
pub(super) const MAX_OPERATIONS: usize = 1_048_575;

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
    sheet.skip_row();
    sheet.head(["machine", "busy", "idle", "idle between jobs", "load"])?;
    for (machine, &busy) in figures.busy.iter().enumerate() {
        let times = [busy, figures.idle[machine], figures.idle_between_jobs[machine]]
            .map(|time| Cell::time(named, time));
        let load = Cell::Share(busy as f64 / makespan.max(1) as f64);
        sheet.push(
            [Cell::name(&named.machine_names, machine)].into_iter().chain(times).chain([load]),
        )?;
    }
    sheet.skip_row();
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
        sheet.skip_row();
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
