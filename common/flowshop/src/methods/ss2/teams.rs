//! The fast way, for short lists: an order's sequences stay in a team of the kernel's lanes.

use super::Ss2;
use crate::kernel::{Found, Interrupt, Kernel, MAX_LANES, team_size};
use crate::methods::Outcome;
use crate::methods::parts::samples::Sample;
use crate::methods::ss1::replay;
use crate::problem::JobId;

/// What became of each lane in one step.
struct Step {
    parents: [u16; MAX_LANES],
    positions: [u16; MAX_LANES],
}

impl Ss2<'_> {
    pub(super) fn run_in_teams(
        &self,
        kernel: &mut Kernel<'_>,
        batch: &[Sample],
        outcome: &mut Outcome,
    ) -> Result<(), Interrupt> {
        let team = team_size(self.keep);
        // A list size that the compiler knows lets it unroll the scalar part of a step.
        let history = match self.keep {
            3 => self.insert_all(kernel, batch, &mut [0; 3]),
            keep => self.insert_all(kernel, batch, &mut vec![0; keep]),
        }?;
        let Found { makespans, parents, .. } = kernel.found();
        let makespan_of = |lane: usize| makespans[usize::from(parents[lane])];
        for (first, sample) in (0..).step_by(team).zip(batch) {
            let plain = first + team - 1;
            let winner = if makespan_of(first) < makespan_of(plain) { first } else { plain };
            outcome.record(&sample.index, makespan_of(winner), makespan_of(plain), || {
                replay(&sample.order, ancestry(&history, winner).into_iter().rev())
            });
        }
        Ok(())
    }

    /// Takes the orders to their ends. `subset` is scratch space, as long as a full list.
    #[inline(always)]
    fn insert_all(
        &self,
        kernel: &mut Kernel<'_>,
        batch: &[Sample],
        subset: &mut [usize],
    ) -> Result<Vec<Step>, Interrupt> {
        let (team, steps) = (team_size(subset.len()), self.instance.jobs());
        let (mut randoms, mut history) = (self.randoms(batch), Vec::with_capacity(steps));
        let (mut jobs, mut chosen) = ([JobId::at(0); MAX_LANES], [0; MAX_LANES]);
        kernel.form_teams(self.keep);
        for step in 0..steps {
            for (jobs, sample) in jobs.chunks_exact_mut(team).zip(batch) {
                jobs.fill(sample.order[step]);
            }
            kernel.evaluate(&jobs[..team * batch.len()])?;
            let candidates = kernel.count_candidates();
            let totals = candidates.iter().step_by(team);
            for ((chosen, &total), random) in
                chosen.chunks_exact_mut(team).zip(totals).zip(&mut randoms)
            {
                random.choose(total.into(), subset);
                chosen.iter_mut().zip(&*subset).for_each(|(lane, &number)| *lane = number as u16);
            }
            let &Found { parents, positions, .. } = kernel.branch(&chosen);
            history.push(Step { parents, positions });
        }
        Ok(history)
    }
}

/// The positions that built a lane's sequence, last first.
fn ancestry(history: &[Step], mut lane: usize) -> Vec<u16> {
    let step_back = |step: &Step| {
        let position = step.positions[lane];
        lane = step.parents[lane].into();
        position
    };
    history.iter().rev().map(step_back).collect()
}
