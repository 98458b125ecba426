//! Keeps the best children of a level.

use super::End;

const SLOT_BITS: u32 = 14;
const PARENT_BITS: u32 = 20;
const PARENT_SHIFT: u32 = SLOT_BITS + 1;
const SCORE_SHIFT: u32 = PARENT_SHIFT + PARENT_BITS;
const MAX_SCORE: u64 = u64::MAX >> SCORE_SHIFT;

/// A score, a parent, an end and a job's slot in the pool, in one word so that comparing is cheap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Child(u64);

impl Child {
    /// The widest level.
    pub(crate) const MAX_PARENTS: usize = 1 << PARENT_BITS;

    #[inline(always)]
    pub(super) fn new(score: u64, parent: usize, end: End, slot: usize) -> Self {
        let score = score.min(MAX_SCORE);
        Self(
            score << SCORE_SHIFT
                | (parent as u64) << PARENT_SHIFT
                | (end as u64) << SLOT_BITS
                | slot as u64,
        )
    }

    pub(super) fn score(self) -> u32 {
        (self.0 >> SCORE_SHIFT) as u32
    }

    pub(crate) fn parent(self) -> usize {
        (self.0 >> PARENT_SHIFT) as usize & (Self::MAX_PARENTS - 1)
    }

    pub(crate) fn end(self) -> End {
        End::BOTH[(self.0 >> SLOT_BITS) as usize & 1]
    }

    pub(super) fn slot(self) -> usize {
        self.0 as usize & ((1 << SLOT_BITS) - 1)
    }
}

/// Children must come by rising parent and slot, so that a later one loses a tie.
#[derive(Default)]
pub(crate) struct Shortlist {
    children: Vec<Child>,
    width: usize,
    /// A child needs a score below this.
    pub(super) threshold: u32,
}

impl Shortlist {
    pub(super) fn reset(&mut self, width: usize) {
        self.children.clear();
        (self.width, self.threshold) = (width, u32::MAX);
    }

    #[inline(always)]
    pub(super) fn push(&mut self, child: Child) {
        self.children.push(child);
    }

    /// Lowers the threshold, once enough has come in to pay for that.
    #[inline(always)]
    pub(super) fn tighten(&mut self) {
        if self.children.len() >= 2 * self.width {
            keep_best(&mut self.children, self.width);
            self.threshold = self.children[self.width - 1].score();
        }
    }

    pub(super) fn children(&self) -> &[Child] {
        &self.children
    }
}

/// Leaves the worst of those that it keeps last.
pub(super) fn keep_best(children: &mut Vec<Child>, width: usize) {
    if children.len() > width {
        children.select_nth_unstable(width - 1);
        children.truncate(width);
    }
}
