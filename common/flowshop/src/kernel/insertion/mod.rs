//! NEH's insertion step on many partial sequences at once.
//!
//! The recurrence is serial inside one sequence, so each lane of a vector holds a sequence of its
//! own. Methods drive a [`Kernel`], which hides the instruction set, the lane width and the rules.

mod gather;
mod passes;
mod positions;
mod ruled;
mod step;
mod teams;
mod tiles;

pub(crate) use self::teams::team_size;
use super::vector::MAX_LANES;
use super::width::{Interrupt, LaneWidth};
use crate::problem::JobId;

/// Partial sequences of equal length, one per lane.
pub(crate) struct Kernel<'a> {
    width: LaneWidth<'a>,
    sequences: Box<dyn Sequences + 'a>,
    found: Found,
}

/// What the last step found, lane by lane. Lanes that were given no job hold nothing of use.
#[derive(Default)]
pub(crate) struct Found {
    /// The least makespan with the job inserted.
    pub(crate) makespans: [u64; MAX_LANES],
    /// The first position that gives it, until another is picked.
    pub(crate) positions: [u16; MAX_LANES],
    /// The lane whose sequence this one took over, after [`Kernel::branch`].
    pub(crate) parents: [u16; MAX_LANES],
}

impl<'a> Kernel<'a> {
    pub(crate) fn new(width: LaneWidth<'a>) -> Self {
        let sequences: Box<dyn Sequences> = match width.instance.is_plain() {
            true => width.instruction_set.build(width.bits, step::Empty(width.instance)),
            false => Box::new(ruled::Ruled::new(width)),
        };
        Self { width, sequences, found: Found::default() }
    }

    pub(crate) fn lanes(&self) -> usize {
        self.width.instruction_set.lanes(self.width.bits) as usize
    }

    pub(crate) fn found(&self) -> &Found {
        &self.found
    }

    pub(crate) fn clear(&mut self) {
        self.load(&[&[]]);
    }

    /// Fills the first lanes. Each sequence's makespan must fit them, as evaluated ones do.
    pub(crate) fn load(&mut self, sequences: &[&[JobId]]) {
        self.sequences.load(sequences);
    }

    /// Tries a job per lane at every position.
    pub(crate) fn evaluate(&mut self, jobs: &[JobId]) -> Result<&Found, Interrupt> {
        if (self.width.should_stop)() {
            return Err(Interrupt::Stopped);
        }
        self.sequences.evaluate(jobs, &mut self.found)?;
        Ok(&self.found)
    }

    /// Each lane's number of positions of least makespan.
    pub(crate) fn count_ties(&mut self) -> [u16; MAX_LANES] {
        self.sequences.count_ties()
    }

    /// A lane's positions of least makespan, ascending.
    pub(crate) fn tied_positions(&self, lane: usize) -> Vec<u16> {
        self.sequences.tied_positions(lane)
    }

    /// Picks each lane's counted tie of this rank, counted from 0.
    pub(crate) fn pick_ties(&mut self, ranks: &[u16; MAX_LANES]) -> &Found {
        self.sequences.pick_ties(ranks, &mut self.found);
        &self.found
    }

    /// Inserts the evaluated jobs at their positions.
    pub(crate) fn insert(&mut self) {
        self.sequences.insert();
    }

    /// Whether such a team fits a block, and the number of its candidates a lane.
    pub(crate) fn has_room_for_teams(&self, keep: usize) -> bool {
        self.width.instance.is_plain()
            && team_size(keep) * self.width.bits as usize <= 8 * teams::BLOCK_BYTES
            && keep * self.width.instance.jobs() <= u16::MAX.into()
    }

    /// Clears the lanes, and parts them into [`teams`]. All lanes of a team must get the same jobs.
    pub(crate) fn form_teams(&mut self, keep: usize) {
        self.clear();
        self.teams().form_teams(keep);
    }

    fn teams(&mut self) -> &mut dyn InTeams {
        self.sequences.teams().expect("there is room for teams")
    }

    /// For each lane's team, the insertions of least makespan over all its kept sequences.
    pub(crate) fn count_candidates(&mut self) -> [u16; MAX_LANES] {
        self.teams().count_candidates()
    }

    /// Makes each of a team's first lanes the candidate with this number. They are numbered by
    /// sequence, and then by position.
    pub(crate) fn branch(&mut self, chosen: &[u16; MAX_LANES]) -> &Found {
        self.sequences.teams().expect("there is room for teams").branch(chosen, &mut self.found);
        &self.found
    }
}

/// The kernel behind its instruction set and lane type, so that methods are compiled only once.
trait Sequences: Send {
    fn load(&mut self, sequences: &[&[JobId]]);
    fn evaluate(&mut self, jobs: &[JobId], found: &mut Found) -> Result<(), Interrupt>;
    fn count_ties(&mut self) -> [u16; MAX_LANES];
    fn tied_positions(&self, lane: usize) -> Vec<u16>;
    fn pick_ties(&mut self, ranks: &[u16; MAX_LANES], found: &mut Found);
    fn insert(&mut self);

    fn teams(&mut self) -> Option<&mut dyn InTeams> {
        None
    }
}

trait InTeams {
    fn form_teams(&mut self, keep: usize);
    fn count_candidates(&mut self) -> [u16; MAX_LANES];
    fn branch(&mut self, chosen: &[u16; MAX_LANES], found: &mut Found);
}
