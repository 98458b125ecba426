//! `guided`: a beam over the tree of tie orders. Each level keeps the distinct partial sequences of
//! least makespan, so the effort goes to the orders that have done well so far.

use num_traits::{ToPrimitive, Zero};

use crate::kernel::{self, Interrupt, Kernel, MAX_LANES, Threads};
use crate::methods::parts::random::{Random, scramble};
use crate::methods::parts::tie_tree::{Child, Node, Span, Tree};
use crate::methods::{
    Context, Discrepancy, Outcome, Plan, SearchError, Slice, Slicing, Strategy, check_range,
    require,
};
use crate::problem::Instance;

/// Width times jobs: 200 MB of nodes, twice over while a level is built.
const MAX_ENTRIES: u64 = 50_000_000;
const MAX_BEAMS: u64 = 1_000_000;
/// A beam costs about this many ss1 orders for each place in it.
const ORDERS_PER_PLACE: f64 = 2.5;

pub(crate) struct Guided<'a> {
    tree: Tree<'a>,
    width: usize,
    beams: u64,
    seed: u64,
}

impl Strategy for Guided<'_> {
    fn plan(&self, _: Slicing, _: &Context<'_>) -> Result<Plan, SearchError> {
        let size = self.tree.space.size().clone();
        let beams = size.to_u64().map_or(self.beams, |size| size.min(self.beams));
        let places = size.to_f64().unwrap_or(f64::MAX).min(beams as f64 * self.width as f64);
        let seconds = places * Self::seconds_per_place(self.tree.instance);
        let slice = move |beam| Slice::new(&size * beam / beams, &size * (beam + 1) / beams);
        Ok(Plan::new(beams, seconds, slice).without_merging())
    }

    fn run(&self, slice: &Slice, context: &Context<'_>) -> Result<Outcome, SearchError> {
        let span = Span::new(&self.tree, slice)?;
        let salt = Random::keyed(self.seed, slice.start.iter_u64_digits()).next();
        Ok(context.in_narrowest_lanes(self.tree.instance, |lane_width, outcome| {
            if slice.start.is_zero() {
                // The beam may drop plain NEH's order on the way, and end worse.
                let plain = self
                    .tree
                    .replay(self.tree.space.first_order(), context)
                    .ok_or(Interrupt::Stopped)?;
                outcome.neh_makespan = Some(plain.makespan);
                outcome.offer(plain);
            }
            let leaves = self.descend(
                &mut Threads::new(context.threads, || Kernel::new(lane_width)),
                &span,
                salt,
            )?;
            outcome.orders_tried = leaves.len().into();
            for leaf in &leaves {
                *outcome.makespan_counts.entry(leaf.makespan).or_default() += 1;
            }
            if let Some(leaf) = self.tree.best_leaf(leaves) {
                outcome.offer(self.tree.replay(&leaf.order, context).ok_or(Interrupt::Stopped)?);
            }
            Ok(())
        }))
    }

    fn check(&self, slice: &Slice, outcome: &Outcome) -> Result<(), Discrepancy> {
        if outcome.best.is_none() && !slice.start.is_zero() {
            // Identical jobs count once, which can leave a slice with nothing.
            return outcome.require_tried(0u8).and(outcome.require_no_counts());
        }
        outcome.require_index(|index| self.tree.has_in(slice, index))?;
        let most = (&slice.end - &slice.start).min(self.width.into());
        require(outcome.orders_tried <= most, "it counts more orders than the beam holds")?;
        // Plain NEH can be the best without being among the beam's leaves.
        let best = outcome.require_best()?;
        let is_plain = best.order_index.as_ref().is_some_and(|index| index.0.is_zero());
        let least = outcome.makespan_counts.keys().next().filter(|_| is_plain);
        outcome.require_counts(least.map_or(best.makespan, |&least| least.max(best.makespan)))
    }
}

impl<'a> Guided<'a> {
    pub(crate) fn new(
        instance: &'a Instance,
        width: u64,
        beams: u64,
        seed: u64,
    ) -> Result<Self, SearchError> {
        check_range("the width", width, MAX_ENTRIES / instance.jobs() as u64)?;
        check_range("the number of beams", beams, MAX_BEAMS)?;
        Ok(Self { tree: Tree::new(instance), width: width as usize, beams, seed })
    }

    pub(super) fn seconds_per_place(instance: &Instance) -> f64 {
        ORDERS_PER_PLACE * kernel::seconds_per_order(instance)
    }

    pub(super) fn whole(&self) -> Slice {
        self.tree.whole()
    }

    fn descend(
        &self,
        threads: &mut Threads<Kernel<'_>>,
        span: &Span,
        salt: u64,
    ) -> Result<Vec<Node>, Interrupt> {
        let (tree, mut nodes) = (&self.tree, vec![Node::default()]);
        while let Some(node) = nodes.first() {
            // Nodes that a group's last job makes equal are not merged until their children are.
            let depth = tree.next_choice(node.order.len());
            let parts = threads.share(&mut nodes, MAX_LANES, |kernel, first, nodes| {
                tree.extend(kernel, nodes, first, depth, |_, _| false)
            });
            let mut children = parts.into_iter().collect::<Result<Vec<_>, _>>()?.concat();
            if depth == tree.instance.jobs() {
                break;
            }
            span.clip(&nodes, &mut children);
            tree.merge(&nodes, &mut children);
            self.keep_best(&mut children, salt);
            nodes = tree.build_all(nodes, &children);
        }
        Ok(nodes)
    }

    /// Keeps a beam's worth of least makespan, at random on ties, in their order.
    fn keep_best(&self, children: &mut Vec<Child>, salt: u64) {
        if children.len() > self.width {
            let rank = |child: &Child| (child.makespan, scramble(child.hash ^ salt));
            let mut ranks: Vec<_> = children.iter().map(rank).collect();
            let last = *ranks.select_nth_unstable(self.width - 1).1;
            children.retain(|child| rank(child) <= last);
        }
    }
}
