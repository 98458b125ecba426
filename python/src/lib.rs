//! `nehive._native`: runs the command line's own `solve` and `check` for the Python package.

use std::ffi::OsString;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;
use std::time::Duration;

use clap::error::ErrorKind;
use flowshop::{JobId, NamedInstance};
use formats::{Calendar, Schedule};
use frontend::commands::{check, solve};
use frontend::{failure, output};
use pyo3::exceptions::{PyOSError, PyRuntimeError, PyTypeError, PyValueError};
use pyo3::prelude::*;

/// How often Python gets to look for Ctrl-C.
const PATIENCE: Duration = Duration::from_millis(20);

/// Results, and the lines that the command would have written to standard error.
type Answer = (Vec<Plan>, Vec<String>);

/// A result, with what it takes to lay it out.
#[pyclass(frozen)]
struct Plan {
    /// As `--format json` prints them.
    #[pyo3(get)]
    fields: String,
    named: Arc<NamedInstance>,
    sequence: Vec<JobId>,
    calendar: Option<Calendar>,
}

impl Plan {
    fn schedule(&self) -> PyResult<Schedule<'_>> {
        Ok(Schedule::new(&self.named, &self.sequence).map_err(internal)?.on(self.calendar.clone()))
    }
}

#[pymethods]
impl Plan {
    fn operations(&self) -> PyResult<Vec<u8>> {
        formats::schedule_json(&[self.schedule()?]).map_err(internal)
    }

    fn chart(&self) -> PyResult<String> {
        Ok(formats::gantt(&self.schedule()?).into_string())
    }
}

#[pyfunction(name = "solve")]
fn run_solve(
    python: Python<'_>,
    arguments: Vec<OsString>,
    data: Option<Vec<u8>>,
    fields: Option<String>,
    is_single: bool,
) -> PyResult<Answer> {
    let mut args: solve::Args = parse(arguments)?;
    (args.instances.data, args.instances.fields) = (data, fields);
    run(python, |should_stop| {
        let prepared = args.prepare()?;
        if let (count @ 2.., true) = (prepared.instances(), is_single) {
            return Err(failure::bad_input(format!(
                "that is {count} instances: pick one, as in FILE#1, or call solve_all"
            )));
        }
        let plans = prepared.collect(should_stop)?.into_iter().map(|finding| Plan {
            fields: finding.record().to_json().to_string(),
            sequence: finding.outcome.best.map(|best| best.sequence).unwrap_or_default(),
            named: finding.named,
            calendar: finding.calendar,
        });
        Ok(plans.collect())
    })
}

#[pyfunction(name = "check")]
fn run_check(
    python: Python<'_>,
    arguments: Vec<OsString>,
    data: Option<Vec<u8>>,
    fields: Option<String>,
) -> PyResult<Answer> {
    let mut args: check::Args = parse(arguments)?;
    (args.instances.data, args.instances.fields) = (data, fields);
    run(python, |_| {
        let check::Checked { record, named, sequence, calendar } = args.check()?;
        Ok(vec![Plan {
            fields: record.to_json().to_string(),
            named: named.into(),
            sequence,
            calendar,
        }])
    })
}

fn parse<A: clap::Args>(arguments: Vec<OsString>) -> PyResult<A> {
    let command = clap::Command::new("nehive").no_binary_name(true).disable_help_flag(true);
    let matches = A::augment_args(command).try_get_matches_from(arguments);
    matches.and_then(|matches| A::from_arg_matches(&matches)).map_err(|error| {
        let text = error.to_string();
        let cause = text
            .trim_start_matches("error: ")
            .split("\n\n")
            .next()
            .unwrap_or_default()
            .trim()
            .to_owned();
        match error.kind() {
            ErrorKind::UnknownArgument | ErrorKind::TooManyValues => PyTypeError::new_err(cause),
            _ => PyValueError::new_err(cause),
        }
    })
}

/// Works on another thread, and waits without the GIL. Only this thread can learn of Ctrl-C.
fn run(
    python: Python<'_>,
    work: impl FnOnce(&(dyn Fn() -> bool + Sync)) -> anyhow::Result<Vec<Plan>> + Send,
) -> PyResult<Answer> {
    let (interrupted, done, waiter) =
        (AtomicBool::new(false), AtomicBool::new(false), thread::current());
    thread::scope(|scope| {
        let worker = thread::Builder::new().spawn_scoped(scope, || {
            let answer = output::capture(|| work(&|| interrupted.load(Relaxed)));
            done.store(true, Relaxed);
            waiter.unpark();
            answer
        })?;
        let mut signals = Ok(());
        while signals.is_ok() && !done.load(Relaxed) && !worker.is_finished() {
            python.detach(|| thread::park_timeout(PATIENCE));
            signals = python.check_signals();
        }
        interrupted.store(signals.is_err(), Relaxed);
        let (plans, lines) =
            python.detach(|| worker.join()).map_err(|_| internal("the search crashed"))?;
        signals?;
        Ok((plans.map_err(exception)?, lines))
    })
}

fn exception(error: anyhow::Error) -> PyErr {
    let cause = format!("{error:#}");
    if failure::is_bad_input(&error) {
        PyValueError::new_err(cause)
    } else {
        PyOSError::new_err(cause)
    }
}

fn internal(error: impl ToString) -> PyErr {
    PyRuntimeError::new_err(error.to_string())
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<Plan>()?;
    module.add_function(wrap_pyfunction!(run_solve, module)?)?;
    module.add_function(wrap_pyfunction!(run_check, module)?)
}
