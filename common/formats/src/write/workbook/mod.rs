//! The plan as a workbook: every operation, a run list for the shop floor, and a summary.

mod sheet;

use flowshop::{DueDates, JobId, NamedInstance, Objective, Solution, percent_above};
use rust_xlsxwriter::{Workbook, XlsxError};

use self::sheet::{Cell, Sheet};
use super::figures::signed;
use super::{Figures, Rendered, Schedule, tables};
use crate::clock::moment::Moment;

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
    let has_rules = tables::has_rules(schedules);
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
            let of_rules =
                has_rules.then(|| tables::under_rules(schedule, operation)).into_iter().flatten();
            let of_rules =
                of_rules.map(|time| time.map_or(Cell::Blank, |time| signed_time(named, time)));
            sheet.push(cells.into_iter().chain(moments.map(Cell::Date)).chain(of_rules))?;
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
            let end = figures.ends[job.index()];
            let [start, finish] = span(schedule, start, end);
            let cells = [
                Cell::text(&named.name),
                Cell::count(operations[0].position + 1),
                Cell::name(&named.job_names, job.index()),
                start,
                finish,
                Cell::time(named, figures.waiting[job.index()]),
                Cell::time(named, figures.flow[job.index()]),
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
    let (objective, value_unit) = (named.instance.rules().objective, named.value_unit());
    let value = |value| Some(Cell::amount(value_unit, value));
    let [own, as_it_was] = [format!("{objective}"), format!("{objective} in the file's own order")];
    let gain =
        percent_above(schedule.value, as_given).map(|percent| Cell::Share(0.0 - percent / 100.0));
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
        ("makespan", (objective != Objective::Makespan).then(|| Cell::time(named, makespan))),
        (&own, value(schedule.value)),
        (&as_it_was, value(as_given)),
        ("gain over the file's own order", gain),
        ("bottleneck", Some(Cell::name(&named.machine_names, figures.bottleneck))),
        ("late jobs", late),
    ] {
        cell.map_or(Ok(()), |cell| sheet.push([Cell::text(name), cell]))?;
    }
    sheet.skip_row();
    let headings = ["machine", "busy", "idle", "idle between jobs", "load", "set-up", "blocked"];
    let columns = if named.instance.is_plain() { 5 } else { headings.len() };
    sheet.head(headings.into_iter().take(columns))?;
    for (machine, &busy) in figures.busy.iter().enumerate() {
        let times = [busy, figures.idle[machine], figures.idle_between_jobs[machine]]
            .map(|time| Cell::time(named, time));
        let load = Cell::Share(busy as f64 / makespan.max(1) as f64);
        sheet.push(
            [Cell::name(&named.machine_names, machine)]
                .into_iter()
                .chain(times)
                .chain([load])
                .chain(
                    [&figures.setup, &figures.blocked]
                        .map(|times| Cell::time(named, times[machine])),
                )
                .take(columns),
        )?;
    }
    sheet.skip_row();
    if let Some(late) = figures.late_jobs.as_ref().filter(|late| !late.is_empty()) {
        sheet.head(["late job", "due", "end"])?;
        for &job in late {
            let [_, end] = span(schedule, 0, figures.ends[job.index()]);
            let end = if matches!(named.due_dates, Some(DueDates::Dates(_))) {
                end
            } else {
                Cell::time(named, figures.ends[job.index()])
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
        Some(DueDates::Times(dues)) => dues[job.index()].map(|due| signed_time(named, due)),
        Some(DueDates::Dates(dues)) => dues[job.index()].map(|due| Cell::Date(Moment(due))),
        None => None,
    };
    cell.unwrap_or(Cell::Blank)
}

/// Spreadsheets cannot show a duration below zero.
fn signed_time(named: &NamedInstance, time: i64) -> Cell {
    u64::try_from(time).map_or_else(
        |_| Cell::Text(signed(time, |time| named.unit.display(time))),
        |time| Cell::time(named, time),
    )
}
