//! Bounds and ranks the children of nodes. Nearly all of the beam's time is spent here.

use fearless_simd::{f32x16, prelude::*};

use super::node::Side;
use super::shortlist::Rank;
use super::{Candidate, End, Ends, Guide, LANES, Pool, Shortlist};

/// What the nodes of one level have in common.
#[derive(Clone, Copy)]
pub(crate) struct Level {
    /// Only children whose bounds are below this are alive.
    pub(crate) limit: f32,
    pub(crate) guide: Guide,
    /// The share of the jobs that the nodes have placed.
    pub(crate) placed: f32,
}

/// One machine, as a job that is placed at one end meets it.
#[derive(Clone, Copy, Default)]
struct Stop {
    /// When the machine is free.
    reach: f32,
    /// The least time from then to the other end of the schedule.
    rest: f32,
}

impl Pool<'_> {
    /// Offers the shortlist the living children of the nodes, which are numbered from `first`.
    pub(crate) fn expand(
        &self,
        nodes: &[Ends],
        first: usize,
        level: Level,
        shortlist: &mut Shortlist,
    ) {
        fearless_simd::dispatch!(self.instruction_set.level(), simd => {
            self.expand_with(simd, nodes, first, level, shortlist)
        });
    }

    #[inline(always)]
    fn expand_with<S: Simd>(
        &self,
        simd: S,
        nodes: &[Ends],
        first: usize,
        level: Level,
        shortlist: &mut Shortlist,
    ) {
        let mut stops = vec![[Stop::default(); 2]; self.loads.len()];
        let mut bounds = vec![[f32x16::splat(simd, 0.0); 2]; self.blocks().len()];
        for (node, number) in nodes.iter().zip(first as u32..) {
            self.set_stops(node, &mut stops);
            for (bounds, times) in bounds.iter_mut().zip(self.blocks()) {
                *bounds = block_bounds(simd, times, &stops);
            }
            let end = narrower_end(simd, &bounds, &node.open, level.limit);
            self.offer_children(simd, (node, number), end, &bounds, level, shortlist);
        }
    }

    /// Each block's times, machine after machine.
    #[inline(always)]
    fn blocks(&self) -> impl ExactSizeIterator<Item = &[[f32; LANES]]> {
        self.times.chunks_exact(self.loads.len())
    }

    #[inline(always)]
    fn set_stops(&self, node: &Ends, stops: &mut [[Stop; 2]]) {
        let ([front, back], last) = (&node.sides, self.loads.len() - 1);
        let unplaced =
            |machine: usize| self.loads[machine] - front[machine].work - back[last - machine].work;
        for (at, stops) in stops.iter_mut().enumerate() {
            let mirror = last - at;
            *stops = [
                Stop { reach: front[at].reach, rest: unplaced(at) + back[mirror].reach },
                Stop { reach: back[at].reach, rest: unplaced(mirror) + front[mirror].reach },
            ];
        }
    }

    #[inline(always)]
    fn offer_children<S: Simd>(
        &self,
        simd: S,
        (node, parent): (&Ends, u32),
        end: End,
        bounds: &[[f32x16<S>; 2]],
        level: Level,
        shortlist: &mut Shortlist,
    ) {
        let (sides, other_idle) = (&node.sides[end as usize], node.idle(end.other()));
        for (block, (times, &open)) in self.blocks().zip(&node.open).enumerate() {
            let (bound, threshold) = (bounds[block][end as usize], shortlist.threshold);
            let mut wanted = u64::from(open) & bound.simd_lt(level.limit).to_bitmask();
            if level.guide == Guide::Bound {
                wanted &= bound.simd_le(threshold.guide()).to_bitmask();
            }
            if wanted == 0 {
                continue;
            }
            let idle = match end {
                End::Front => block_idle(simd, times.iter(), sides),
                End::Back => block_idle(simd, times.iter().rev(), sides),
            } + other_idle;
            let guide = match level.guide {
                Guide::Bound => bound,
                Guide::Idle => bound * (idle * (1.0 - level.placed) + level.placed),
            };
            let wins_tie = guide.simd_eq(threshold.guide()) & idle.simd_le(threshold.idle());
            wanted &= (guide.simd_lt(threshold.guide()) | wins_tie).to_bitmask();
            while wanted != 0 {
                let lane = wanted.trailing_zeros() as usize;
                wanted &= wanted - 1;
                let (rank, job) =
                    (Rank::new(guide[lane], idle[lane]), self.jobs[block * LANES + lane]);
                shortlist.offer(Candidate { rank, parent, job, end, bound: bound[lane] });
            }
        }
    }
}

/// The end with fewer living children; on a tie, the one whose bounds add up to more.
#[inline(always)]
fn narrower_end<S: Simd>(simd: S, bounds: &[[f32x16<S>; 2]], open: &[u16], limit: f32) -> End {
    let zero = f32x16::splat(simd, 0.0);
    let (mut counts, mut sums) = ([0; 2], [zero; 2]);
    for (bounds, &open) in bounds.iter().zip(open) {
        for end in 0..2 {
            let alive = bounds[end].simd_lt(limit) & SimdMask::from_bitmask(simd, open.into());
            counts[end] += alive.to_bitmask().count_ones();
            sums[end] += alive.select(bounds[end], zero);
        }
    }
    let sum = |end: usize| sums[end].as_slice().iter().sum::<f32>();
    let prefers_back = counts[1] < counts[0] || counts[1] == counts[0] && sum(1) > sum(0);
    if prefers_back { End::Back } else { End::Front }
}

/// The lower bounds of a block's jobs, placed at the front and placed at the back.
#[inline(always)]
fn block_bounds<S: Simd>(simd: S, times: &[[f32; LANES]], stops: &[[Stop; 2]]) -> [f32x16<S>; 2] {
    let (mut ends, mut bounds) = ([f32x16::splat(simd, 0.0); 2], [f32x16::splat(simd, 0.0); 2]);
    for ((forward, backward), stops) in times.iter().zip(times.iter().rev()).zip(stops) {
        for (end, times) in [forward, backward].into_iter().enumerate() {
            let start = ends[end].max(stops[end].reach);
            bounds[end] = bounds[end].max(start + stops[end].rest);
            ends[end] = start + f32x16::from_slice(simd, times);
        }
    }
    bounds
}

/// For each job of a block, the sum over the machines of the share of its end that they would stand idle.
#[inline(always)]
fn block_idle<'t, S: Simd>(
    simd: S,
    times: impl Iterator<Item = &'t [f32; LANES]>,
    sides: &[Side],
) -> f32x16<S> {
    let (mut end, mut idle) = (f32x16::splat(simd, f32::MIN_POSITIVE), f32x16::splat(simd, 0.0));
    for (times, side) in times.zip(sides) {
        let start = end.max(side.reach);
        end = start + f32x16::from_slice(simd, times);
        idle += (start - side.work) / end;
    }
    idle
}
