//! Holds a campaign's stored figures to its instances, and to each other.

use anyhow::{Context as _, ensure};
use flowshop::{BigUint, Context, Instance, Method, Orders, Outcome, Search, Slicing, proof};
use frontend::output::{Progress, text};
use rayon::prelude::*;
use store::{Campaign, Entry, Ledger, SliceResult, Store, StoreError};
use uuid::Uuid;

use super::{Verdict, trees};
use crate::audit;

pub(super) async fn verify(
    store: &Store,
    campaign: &Campaign,
    share: f64,
) -> anyhow::Result<Vec<Verdict>> {
    let (entries, progress) = (store.entries(campaign).await?, Progress::new(&campaign.name));
    let mut verdicts = Vec::new();
    for entry in &entries {
        progress.update(verdicts.len() as f64 / entries.len() as f64, &entry.name);
        let mut verdict = Verdict {
            instance: entry.name.clone(),
            seed: Some(entry.search.seed),
            ..Verdict::default()
        };
        let load = async {
            Ok((store.load_instance(entry.hash).await?, store.ledger(campaign, entry).await?))
        };
        match load.await {
            Ok((instance, ledger)) => {
                Books { instance, search: &entry.search, entry, ledger }.check(share, &mut verdict);
            }
            Err(error @ StoreError::Damaged(_)) => verdict.note(Err(error.into())),
            Err(error) => return Err(error.into()),
        }
        verdicts.push(verdict);
    }
    Ok(verdicts)
}

struct Books<'a> {
    instance: Instance,
    search: &'a Search,
    entry: &'a Entry,
    ledger: Ledger,
}

impl Books<'_> {
    fn check(&self, share: f64, verdict: &mut Verdict) {
        let Self { instance, entry, ledger, .. } = self;
        for checked in [self.best(), self.totals()] {
            verdict.note(checked);
        }
        if self.search.method.is_proof() {
            let cover = self.cover_of_trees();
            verdict.proof = *cover.as_ref().unwrap_or(&Some("false"));
            verdict.note(cover.map(drop));
            return self.check_slices(share, verdict, |_| Ok(()), |result| self.repeat(result));
        }
        verdict.note(self.cover());
        if let Some(best) =
            ledger.best.as_ref().filter(|_| ledger.is_optimal && verdict.problems.is_empty())
        {
            verdict.test_proof(instance, best.makespan, best, entry.cpu_seconds, share > 0.0);
        }
        // Any other slice leaves no sequence of its own, and started from a checkpoint that is gone.
        if self.search.method.searches_ties() {
            self.check_slices(
                share,
                verdict,
                |result| self.replay(result),
                |result| self.rerun(result),
            );
        }
    }

    /// Holds every slice to `check`, and a share of them to `rerun`.
    fn check_slices(
        &self,
        share: f64,
        verdict: &mut Verdict,
        check: impl Fn(&SliceResult) -> anyhow::Result<()> + Sync,
        rerun: impl Fn(&SliceResult) -> anyhow::Result<()> + Sync,
    ) {
        let results = &self.ledger.results;
        let drawn = draw(results, share);
        let checked = results.par_iter().map(|result| in_slice(result, check(result)));
        let rerun = drawn.par_iter().map(|result| in_slice(result, rerun(result)));
        let wrong: Vec<_> = checked.chain(rerun).filter(Result::is_err).collect();
        wrong.into_iter().for_each(|wrong| verdict.note(wrong));
        (verdict.slices_checked, verdict.slices_rerun) = (Some(results.len()), Some(drawn.len()));
    }

    fn best(&self) -> anyhow::Result<()> {
        let Self { instance, search, entry, ledger } = self;
        if let Some(best) = &ledger.best {
            best.verify(instance)?;
            audit::check_origin(instance, search, best, &Context::default())?;
        }
        if let Some(neh) = entry.outcome.neh_makespan {
            audit::check_neh(instance, neh, &Context::default())?;
        }
        Ok(())
    }

    fn totals(&self) -> anyhow::Result<()> {
        let Ledger { best, results, orders_tried, makespan_counts, improvements, .. } =
            &self.ledger;
        ensure!(
            results.len() as i64 == self.ledger.slices_done,
            "its finished slices are miscounted"
        );
        let tried: BigUint = results.iter().map(|result| &result.orders_tried).sum();
        ensure!(tried == *orders_tried, "it counts {orders_tried} orders, and its slices {tried}");
        let counted: i128 = makespan_counts.values().map(|&orders| i128::from(orders)).sum();
        ensure!(
            makespan_counts.is_empty()
                || BigUint::try_from(counted).is_ok_and(|counted| counted == tried),
            "the counts of its makespans do not add up to its orders"
        );
        let best = best.as_ref().map(|best| best.makespan as i64);
        ensure!(improvements.first().copied() == best, "its history ends at another makespan");
        let others = results.iter().filter_map(|result| Some(result.makespan? as i64));
        let least = others.chain(makespan_counts.keys().copied()).min();
        ensure!(
            least.is_none_or(|least| best.is_some_and(|best| best <= least)),
            "a slice or a count has a makespan below its best"
        );
        Ok(())
    }

    /// No two slices overlap, and those of a finished search leave no gap.
    fn cover(&self) -> anyhow::Result<()> {
        ensure!(
            self.ledger.lower_bound <= self.instance.lower_bound(),
            "its lower bound is too high"
        );
        let (earlier, latest) = self
            .ledger
            .results
            .split_at(self.ledger.results.partition_point(|result| result.sample.is_some()));
        earlier
            .chunk_by(|a, b| a.sample == b.sample)
            .try_for_each(|sample| self.cover_by(sample, true))?;
        self.cover_by(latest, self.ledger.is_finished && !self.ledger.is_optimal)
    }

    fn cover_by(&self, results: &[SliceResult], is_finished: bool) -> anyhow::Result<()> {
        let slices = || results.iter().map(|result| &result.slice);
        let seams = || slices().zip(slices().skip(1)).map(|(one, next)| one.end.cmp(&next.start));
        ensure!(seams().all(|seam| seam.is_le()), "two of its slices overlap");
        if is_finished {
            let plan = flowshop::plan(&self.instance, self.search, Slicing::WHOLE)?;
            let ends = plan
                .slice(0)
                .zip(plan.slice(plan.slices() - 1))
                .map(|(first, last)| (first.start, last.end));
            let found = slices()
                .next()
                .zip(slices().next_back())
                .map(|(first, last)| (first.start.clone(), last.end.clone()));
            ensure!(
                found == ends && seams().all(|seam| seam.is_eq()),
                "it is finished, and its slices leave a gap"
            );
        }
        Ok(())
    }

    /// Whatever is claimed beyond the plain lower bound, some tree must have proved. Says what that rests on.
    fn cover_of_trees(&self) -> anyhow::Result<Option<&'static str>> {
        let Self { instance, ledger, .. } = self;
        let whole = flowshop::plan(instance, self.search, Slicing::WHOLE)?
            .slice(0)
            .context("it has no tree")?;
        let proved = trees::proved_bound(&ledger.results, &whole)?;
        let makespan = ledger.best.as_ref().map(|best| best.makespan);
        let claimed = makespan.filter(|_| ledger.is_optimal).unwrap_or(0).max(ledger.lower_bound);
        if claimed <= instance.lower_bound() {
            return Ok(ledger.is_optimal.then_some("by the lower bound"));
        }
        ensure!(Some(claimed) <= makespan, "its lower bound is above its makespan");
        ensure!(
            Some(claimed) <= proved,
            "no tree that would prove {claimed} is covered without a gap"
        );
        Ok(Some("covered"))
    }

    fn repeat(&self, result: &SliceResult) -> anyhow::Result<()> {
        let (_, leg) = result.leg.as_ref().context("it is of no tree")?;
        let holds = proof::repeat(
            &self.instance,
            self.search,
            &result.slice.start,
            leg,
            &Context::default(),
        )?;
        ensure!(holds, "a rerun ended otherwise");
        Ok(())
    }

    /// The search as it was before it was given any more orders.
    fn search_of(&self, result: &SliceResult) -> Search {
        let mut search = self.search.clone();
        if let Method::Resample { orders, earlier, .. } = &mut search.method
            && let Some(&size) = result.sample.and_then(|sample| earlier.get(sample as usize))
        {
            *orders = Orders::Sample(size);
            earlier.retain(|&smaller| smaller < size);
        }
        search
    }

    /// A slice's order index gives its makespan, and both fit the slice.
    fn replay(&self, result: &SliceResult) -> anyhow::Result<()> {
        let Some(index) = &result.order_index else { return Ok(()) };
        let best = audit::replay(&self.instance, self.search, index, &Context::default())?;
        ensure!(result.makespan == Some(best.makespan), "its order index gives {}", best.makespan);
        let mut outcome = Outcome::default();
        if !matches!(self.search.method, Method::Exact { .. }) {
            // Only the entry's counts are stored. These stand in for the slice's.
            outcome.makespan_counts.insert(best.makespan, (&result.orders_tried).try_into()?);
        }
        (outcome.best, outcome.orders_tried) = (Some(best), result.orders_tried.clone());
        Ok(flowshop::check(&self.instance, &self.search_of(result), &result.slice, &outcome)?)
    }

    fn rerun(&self, result: &SliceResult) -> anyhow::Result<()> {
        let mut context = Context::default();
        let is_exact = matches!(self.search.method, Method::Exact { .. });
        // exact finds a best only if that is as good as the one that it is given.
        context.incumbent = self.ledger.best.as_ref().filter(|_| is_exact);
        let own = flowshop::run(&self.instance, &self.search_of(result), &result.slice, &context)?;
        let limit = context.incumbent.map_or(u64::MAX, |best| best.makespan);
        let stored = result
            .makespan
            .filter(|&makespan| makespan <= limit)
            .zip(Some(result.order_index.clone()));
        ensure!(
            own.best.map(|best| (best.makespan, best.order_index)) == stored
                && own.orders_tried == result.orders_tried,
            "a rerun ended otherwise"
        );
        let counts = &self.ledger.makespan_counts;
        let is_counted = |(&makespan, &orders): (&u64, &u64)| {
            counts.get(&(makespan as i64)) >= Some(&(orders as i64))
        };
        ensure!(
            own.makespan_counts.iter().all(is_counted),
            "a rerun found makespans that are not counted"
        );
        Ok(())
    }
}

fn in_slice(result: &SliceResult, checked: anyhow::Result<()>) -> anyhow::Result<()> {
    let start = || text::magnitude(&result.slice.start.to_string());
    checked.with_context(|| format!("the slice from {}, by {}", start(), result.worker))
}

/// A share of the slices, evenly spread from a random start, and all of any worker that was caught out.
fn draw(results: &[SliceResult], share: f64) -> Vec<&SliceResult> {
    let start = f64::from(Uuid::new_v4().as_fields().0) / 2f64.powi(32);
    let drawn_before = |at: usize| (start + share * at as f64) as usize;
    let is_drawn = |&(at, result): &(usize, &SliceResult)| {
        drawn_before(at + 1) > drawn_before(at) || result.is_suspect && share > 0.0
    };
    results.iter().enumerate().filter(is_drawn).map(|(_, result)| result).collect()
}
