//! Runs a search for each instance and seed on this machine, one by one or side by side.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Instant;

use flowshop::{Context, Plan, Solution, run_all};

use crate::args::{ClockArgs, refusal};
use crate::experiment::{Design, Input, Origin};
use crate::output::Progress;
use crate::records::Finding;

pub(super) struct Runs<'a> {
    pub(super) inputs: &'a [Input],
    /// One for each input.
    pub(super) plans: &'a [Plan],
    pub(super) design: &'a Design,
    /// Of each run.
    pub(super) context: Context<'a>,
    pub(super) is_traced: bool,
}

impl Runs<'_> {
    /// Hands each finding over as it ends, with its place among the runs. After an error, no more start.
    pub(super) fn run(
        &self,
        side_by_side: usize,
        take: impl FnMut(usize, Finding) -> anyhow::Result<()> + Send,
    ) -> anyhow::Result<()> {
        let (seeds, next, taker) =
            (self.design.seeds.list(), AtomicUsize::new(0), Mutex::new((take, 0)));
        let count = self.inputs.len() * seeds.len();
        let overall = (side_by_side > 1).then(|| Progress::new(&format!("{count} runs")));
        let run = |place: usize| {
            let (at, seed) = (place / seeds.len(), seeds[place % seeds.len()]);
            let title = match (&self.inputs[at].named.name, count) {
                (name, 1) => name.clone(),
                (name, _) => format!("{name} ({}/{count})", place + 1),
            };
            let finding = self.solve(at, seed, overall.is_none().then(|| Progress::new(&title)))?;
            let (take, done) = &mut *taker.lock().expect("no thread panicked");
            *done += 1;
            let Some(overall) = &overall else { return take(place, finding) };
            overall.update(*done as f64 / count as f64, format_args!("{done} done"));
            overall.suspend(|| take(place, finding))
        };
        let work = || {
            let is_wanted =
                |&place: &usize| place < count && (place == 0 || !(self.context.should_stop)());
            let mut places =
                std::iter::repeat_with(|| next.fetch_add(1, Relaxed)).take_while(is_wanted);
            places.try_for_each(run).inspect_err(|_| next.store(count, Relaxed))
        };
        thread::scope(|scope| {
            // With no more threads to be had, the others do the work.
            let others: Vec<_> = (1..side_by_side)
                .flat_map(|_| thread::Builder::new().spawn_scoped(scope, work))
                .collect();
            let own = work();
            others
                .into_iter()
                .map(|other| other.join().expect("no thread panicked"))
                .fold(own, Result::and)
        })
    }

    fn solve(&self, at: usize, seed: u64, progress: Option<Progress>) -> anyhow::Result<Finding> {
        let Input { named, source } = &self.inputs[at];
        let (search, started) = (self.design.search_for(&named.instance, seed), Instant::now());
        let trace = Mutex::new(Vec::<(f64, u64)>::new());
        let note = |best: u64| {
            let mut trace = trace.lock().expect("no thread panicked");
            if trace.last().is_none_or(|last| best < last.1) {
                trace.push((started.elapsed().as_secs_f64(), best));
            }
        };
        let on_progress = |share, best: Option<u64>| {
            best.into_iter().for_each(note);
            if let Some(progress) = &progress {
                progress.update(
                    share,
                    best.map(|best| format!("best {}", named.value_unit().display(best)))
                        .unwrap_or_default(),
                );
            }
        };
        let mut context = self.context;
        context.on_progress = &on_progress;
        let mut outcome = run_all(&named.instance, &search, &self.plans[at], &context)
            .map_err(|error| refusal(named, error))?;
        // If it was stopped before any result, the jobs as given are the best so far.
        let best = outcome.best.get_or_insert_with(|| Solution::as_given(&named.instance));
        best.verify(&named.instance)?;
        note(best.makespan);
        let origin = Origin {
            source: source.clone(),
            time_per_cell: self.design.time_per_cell,
            threads: Some(context.threads),
            started_from: None,
            version: env!("CARGO_PKG_VERSION").into(),
        };
        let trace = self.is_traced.then(|| trace.into_inner().expect("no thread panicked"));
        Ok(Finding {
            named: Arc::clone(named),
            calendar: ClockArgs::stored(source).calendar(named)?,
            search,
            outcome,
            seconds: started.elapsed().as_secs_f64(),
            origin,
            trace,
        })
    }
}
