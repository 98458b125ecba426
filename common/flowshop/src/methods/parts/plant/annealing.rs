//! Simulated annealing that tries a vector of moves at a time, and makes the promising ones in turn.

use super::recipe::Recipe;
use crate::kernel::LaneWidth;
use crate::kernel::plant::{Evaluator, Move, evaluator};
use crate::methods::Solution;
use crate::methods::parts::random::Random;
use crate::methods::parts::round::Round;
use crate::problem::{Instance, JobId};

/// A move that loses more than this many temperatures is as good as never made.
const CUT_OFF: f64 = 6.0;
/// This over an instance's times is the number of steps between two looks at the clock.
const TIMES_PER_LAP: usize = 20_000;

/// What temperatures are measured in: a typical time, and for a sum the jobs that pay for it.
pub(super) fn scale(instance: &Instance, solution: &Solution) -> f64 {
    let (rules, mut late, mut setups) = (instance.rules(), 0.0, 0);
    instance.walk(&solution.sequence, |job, visits| {
        let (weight, date) = rules.charge(job);
        late += if visits[visits.len() - 1].end as i64 > date { weight as f64 } else { 0.0 };
        setups += visits.iter().map(|visit| visit.setup).sum::<u64>();
    });
    let time =
        instance.mean_time() + setups as f64 / (instance.jobs() * instance.machines()) as f64;
    let weight = instance.total_weight() / instance.jobs() as f64;
    (time * if rules.is_sum() { (weight * late.max(weight)).sqrt() } else { 1.0 }).max(1.0)
}

pub(super) struct Annealer<'a> {
    round: &'a Round<'a>,
    recipe: &'a Recipe,
    evaluator: Box<dyn Evaluator>,
    lanes: usize,
    random: Random,
    pub(super) walk: Solution,
    found: Vec<(Move, u64)>,
    promising: Vec<Promise>,
}

/// A move that outlives others, because it goes by jobs and not by positions.
struct Promise {
    /// The first job of each run, and the last of the last.
    jobs: [JobId; 4],
    /// What it may lose.
    loss: u64,
}

impl<'a> Annealer<'a> {
    pub(super) fn new(
        round: &'a Round<'a>,
        width: LaneWidth<'_>,
        recipe: &'a Recipe,
        random: Random,
    ) -> Self {
        let (evaluator, lanes) =
            (evaluator(width), width.instruction_set.lanes(width.bits) as usize);
        Self {
            round,
            recipe,
            evaluator,
            lanes,
            random,
            walk: round.best(),
            found: Vec::new(),
            promising: Vec::new(),
        }
    }

    /// Walks from a sequence while `cooled` gives a share from 0 to 1. Returns the best on the way.
    pub(super) fn run(
        &mut self,
        start: &[JobId],
        scale: f64,
        cooled: impl Fn() -> Option<f64>,
    ) -> Solution {
        let (round, &Recipe { hot, cold, burst, .. }) = (self.round, self.recipe);
        self.walk = Solution {
            makespan: self.evaluator.load(start),
            order_index: None,
            sequence: start.to_vec(),
        };
        let mut best = self.walk.clone();
        while let Some(cooled) = cooled().filter(|_| start.len() > 1 && !round.is_over()) {
            let (temperature, before) = (scale * hot * (cold / hot).powf(cooled), best.makespan);
            for _ in 0..TIMES_PER_LAP.div_ceil(start.len() * round.instance.machines()) {
                self.try_moves(self.walk.makespan.saturating_add((CUT_OFF * temperature) as u64));
                self.draw(temperature);
                for _ in 0..burst.min(self.promising.len()) {
                    let promise =
                        self.promising.swap_remove(self.random.below(self.promising.len()));
                    self.make(promise);
                    if self.walk.makespan < best.makespan {
                        best.clone_from(&self.walk);
                    }
                }
            }
            if best.makespan < before {
                round.offer(best.clone());
            }
        }
        round.offer(best.clone());
        best
    }

    fn try_moves(&mut self, limit: u64) {
        let Self { recipe, lanes, ref mut evaluator, ref mut random, ref mut found, .. } = *self;
        let (jobs, mut block) = (self.walk.sequence.len(), 1);
        while block + 1 < jobs && random.fraction() < recipe.blocks {
            block += 1;
        }
        // Starts that overhang an end are moved in, so that the ends get their share.
        let start = |random: &mut Random, span: usize| {
            let room = (jobs + 1 - span).saturating_sub(lanes);
            random.below(room + lanes).saturating_sub(lanes / 2).min(room)
        };
        let is_swap = random.fraction() < recipe.swaps;
        if !is_swap && !self.round.instance.rules().is_sum() {
            let reach = recipe.reach / 4 + random.below(recipe.reach * 3 / 4);
            return evaluator.try_shifts(start(random, block), block, reach, limit, found);
        }
        // Near moves are the likelier to pay.
        let distance =
            1 + (recipe.reach.min(jobs - block) as f64 * random.fraction().powi(2)) as usize;
        let (first, middle, last) = match (is_swap, random.below(2)) {
            (true, _) => (block, distance - 1, 1),
            (false, 0) => (block, 0, distance),
            (false, _) => (distance, 0, block),
        };
        evaluator.try_move(
            Move { at: start(random, block + distance), first, middle, last },
            limit,
            found,
        );
    }

    /// Keeps each move with a chance of exp(-loss / temperature).
    fn draw(&mut self, temperature: f64) {
        self.promising.clear();
        for (found, value) in self.found.drain(..) {
            let loss = (-temperature as f32 * (self.random.fraction() as f32).ln()) as u64;
            if value <= self.walk.makespan.saturating_add(loss) {
                let places =
                    [found.at, found.at + found.first, found.end() - found.last, found.end() - 1];
                self.promising
                    .push(Promise { jobs: places.map(|at| self.walk.sequence[at]), loss });
            }
        }
    }

    /// Other moves may have been made since it was tried, so it is taken back if it loses too much.
    fn make(&mut self, Promise { jobs, loss }: Promise) {
        let sequence = &mut self.walk.sequence;
        let [at, middle, last, end] =
            jobs.map(|job| sequence.iter().position(|&other| other == job).unwrap_or(0));
        if at < middle && middle <= last && last <= end {
            let chosen =
                Move { at, first: middle - at, middle: last - middle, last: end + 1 - last };
            chosen.apply(sequence);
            let value = self.evaluator.load(sequence);
            if value <= self.walk.makespan.saturating_add(loss) {
                self.walk.makespan = value;
            } else {
                Move { first: chosen.last, last: chosen.first, ..chosen }.apply(sequence);
                self.evaluator.load(sequence);
            }
        }
    }
}
