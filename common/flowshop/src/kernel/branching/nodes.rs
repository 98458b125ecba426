//! The nodes on the way from the root, with a machine in each lane.
//!
//! For each end, a node has two rows: when each machine is *free*, and the *rest* that it needs from
//! then on. A row lists the machines as a job placed at that end meets them. The front's is padded
//! after them and the back's before, so that one reversed lines up with the other.

use fearless_simd::prelude::*;

use crate::kernel::vector::{Lane, Vector, splat};
use crate::kernel::{End, Extent};
use crate::problem::{Instance, JobId};

pub(super) struct Nodes<L> {
    machines: usize,
    /// Of a row: whole vectors.
    width: usize,
    /// By depth and end: free, and rest.
    rows: Vec<L>,
    /// By job and end: its times, and its time from each machine on.
    jobs: Vec<L>,
}

/// One end's rows, without their padding.
pub(super) struct Side<'a, L> {
    pub(super) free: &'a [L],
    pub(super) rest: &'a [L],
}

impl<L: Lane> Nodes<L> {
    pub(super) fn new(instance: &Instance, root: &Extent, lanes: usize) -> Self {
        let (machines, width) = (instance.machines(), instance.machines().next_multiple_of(lanes));
        let push = |rows: &mut Vec<L>, end: End, values: &mut dyn Iterator<Item = u64>| {
            let start = rows.len();
            rows.extend(values.map(L::truncate));
            rows.resize(start + width, L::truncate(0));
            if end == End::Back {
                rows[start..].reverse();
            }
        };
        let (mut rows, mut jobs) = (Vec::new(), Vec::new());
        for (end, near, far) in
            [(End::Front, &root.head, &root.tail), (End::Back, &root.tail, &root.head)]
        {
            push(&mut rows, end, &mut near.iter().copied());
            push(&mut rows, end, &mut far.iter().zip(&root.work).map(|(far, work)| far + work));
        }
        rows.resize((instance.jobs() + 1) * 4 * width, L::truncate(0));
        for (times, total) in
            instance.job_ids().map(|job| (instance.times(job), instance.total(job)))
        {
            let so_far =
                || times.iter().scan(0, |sum, time| Some(std::mem::replace(sum, *sum + time)));
            push(&mut jobs, End::Front, &mut times.iter().copied());
            push(&mut jobs, End::Front, &mut so_far().map(|before| total - before));
            push(&mut jobs, End::Back, &mut times.iter().copied());
            push(
                &mut jobs,
                End::Back,
                &mut so_far().zip(times).map(|(before, time)| before + time),
            );
        }
        Self { machines, width, rows, jobs }
    }

    #[inline(always)]
    pub(super) fn sides(&self, depth: usize) -> [Side<'_, L>; 2] {
        let Self { machines, width, .. } = *self;
        let node = &self.rows[depth * 4 * width..][..4 * width];
        let row = |start: usize| &node[start..start + machines];
        [
            Side { free: row(0), rest: row(width) },
            Side { free: row(3 * width - machines), rest: row(4 * width - machines) },
        ]
    }

    /// Writes the node below this depth's: one with a job more at an end.
    ///
    /// If the job last waits for some machine, it ends at that one's free time plus its own time from
    /// there on. A running maximum of those sums does the work of the serial recurrence.
    #[inline(always)]
    pub(super) fn place<S: Simd>(&mut self, simd: S, depth: usize, job: JobId, end: End) {
        let (width, lanes) = (self.width, Vector::<S, L>::LEN);
        let (parent, child) = self.rows[depth * 4 * width..][..8 * width].split_at_mut(4 * width);
        let job = &self.jobs[(2 * job.index() + end as usize) * 2 * width..][..2 * width];
        let load = |row: &[L], at: usize| Vector::<S, L>::from_slice(simd, &row[at..at + lanes]);
        let near = 2 * width * end as usize;
        let far = 2 * width - near;
        let mut latest = splat::<S, L>(simd, 0);
        for at in (0..width / lanes).map(|block| block * lanes) {
            let (time, onwards, was_free) =
                (load(job, at), load(job, width + at), load(parent, near + at));
            let ends = running_maximum::<S, L>(was_free + onwards).max(latest);
            latest = Vector::<S, L>::splat(simd, ends[lanes - 1]);
            let start = ends - onwards;
            let (near, far) = (near + at, far + width - lanes - at);
            let mut store =
                |at: usize, row: Vector<S, L>| row.store_slice(&mut child[at..at + lanes]);
            store(near, start + time);
            store(near + width, load(parent, near + width) - time);
            store(far, load(parent, far));
            store(far + width, load(parent, far + width) + (start - was_free).reverse());
        }
    }
}

#[inline(always)]
fn running_maximum<S: Simd, L: Lane>(mut values: Vector<S, L>) -> Vector<S, L> {
    let zero = L::truncate(0);
    values = values.max(values.shift_elements_right::<1>(zero));
    values = values.max(values.shift_elements_right::<2>(zero));
    values = values.max(values.shift_elements_right::<4>(zero));
    values = values.max(values.shift_elements_right::<8>(zero));
    values.max(values.shift_elements_right::<16>(zero))
}
