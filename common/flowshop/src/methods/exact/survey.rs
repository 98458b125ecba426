//! Estimates the work of a walk, and cuts it into slices of about equal work.
//!
//! Subtrees differ greatly in size, so equal index ranges would not do. A survey takes a thinned-out
//! population down the tree, as in Knuth's estimate. The leaves that it ends with are a fair sample
//! of all leaves, so their quantiles are where to cut.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::{merge_and_clip, most_parents};
use crate::kernel::{self, Interrupt, Kernel, MAX_LANES};
use crate::methods::parts::random::Random;
use crate::methods::parts::tie_tree::{Node, Span, Tree};
use crate::methods::{Context, Plan, SearchError, Slice, Slicing};

/// Past 1,000 core-hours, a search is refused unless it is forced.
const HOPELESS_SECONDS: f64 = 3.6e6;
/// Where a survey stops counting.
const ENDLESS_SECONDS: f64 = 1e100;
const POPULATION: usize = 256;
/// The cuts that one survey is good for.
const MAX_PIECES: f64 = 24.0;
/// Bounds the time that planning takes. Past it, slices get longer.
const MAX_SLICES: f64 = 20_000.0;
/// Every slice walks down from the root, which must be a small part of its work.
const MIN_DESCENTS_PER_SLICE: f64 = 200.0;
const SECONDS_PER_NODE: f64 = 4e-8;

pub(super) fn plan(
    tree: &Tree<'_>,
    slicing: Slicing,
    force: bool,
    context: &Context<'_>,
) -> Result<Plan, SearchError> {
    let whole = tree.whole();
    let survey = Survey::of(tree, &whole, context)?;
    let (seconds, size) = (survey.seconds, whole.end.clone());
    if seconds > HOPELESS_SECONDS && !force {
        return Err(SearchError::Hopeless { core_seconds: seconds });
    }
    let per_slice = match slicing {
        Slicing::Orders(orders) => orders.max(1).into(),
        _ if seconds > HOPELESS_SECONDS => &size / MAX_SLICES as u64 + 1u8,
        _ => {
            let wanted = slicing.seconds(seconds);
            let descent = kernel::seconds_per_order(tree.instance) * MAX_LANES as f64;
            let target = wanted.max(seconds / MAX_SLICES).max(descent * MIN_DESCENTS_PER_SLICE);
            let mut slices = Vec::new();
            cut(tree, whole, &survey, target, context, &mut slices)?;
            return Ok(Plan::of(slices, seconds));
        }
    };
    let slices = ((&size + &per_slice - 1u8) / &per_slice).to_u64().unwrap_or(u64::MAX);
    Ok(Plan::new(slices, seconds, move |number| {
        let start: BigUint = &per_slice * number;
        Slice::new(start.clone(), (start + &per_slice).min(size.clone()))
    }))
}

/// Appends the pieces of a surveyed slice, surveying again those that are still too large.
fn cut(
    tree: &Tree<'_>,
    slice: Slice,
    survey: &Survey,
    target: f64,
    context: &Context<'_>,
    slices: &mut Vec<Slice>,
) -> Result<(), SearchError> {
    let wanted = (survey.seconds / target).round().max(1.0);
    let is_last_round = wanted <= MAX_PIECES;
    let pieces =
        if is_last_round { wanted } else { (2.0 * wanted / MAX_PIECES).min(MAX_PIECES) } as usize;
    let quantile = |piece| survey.leaves.get(piece * survey.leaves.len() / pieces);
    let inner =
        (1..pieces).filter_map(quantile).map(|leaf| tree.space.position_in_tree(&leaf.order));
    let mut edges: Vec<BigUint> =
        [slice.start].into_iter().chain(inner).chain([slice.end]).collect();
    edges.dedup();
    for edge in edges.windows(2) {
        let piece = Slice::new(edge[0].clone(), edge[1].clone());
        if is_last_round || edges.len() == 2 {
            slices.push(piece);
        } else {
            let survey = Survey::of(tree, &piece, context)?;
            cut(tree, piece, &survey, target, context, slices)?;
        }
    }
    Ok(())
}

#[derive(Default)]
struct Survey {
    /// The estimated cost of the walk, if nothing were pruned.
    seconds: f64,
    leaves: Vec<Node>,
}

impl Survey {
    /// One that is stopped has no leaves, so planning ends at once.
    fn of(tree: &Tree<'_>, slice: &Slice, context: &Context<'_>) -> Result<Self, SearchError> {
        let span = Span::new(tree, slice)?;
        let mut survey = Self::default();
        context.in_narrowest_lanes(tree.instance, |lane_width, _| {
            survey = Self::descend(tree, &span, &mut Kernel::new(lane_width))?;
            Ok(())
        });
        Ok(survey)
    }

    fn descend(tree: &Tree<'_>, span: &Span, kernel: &mut Kernel<'_>) -> Result<Self, Interrupt> {
        let jobs = tree.instance.jobs();
        let per_row = 2.0 * kernel::seconds_per_order(tree.instance) / (jobs * jobs) as f64;
        let step_seconds = |depth: usize| per_row * depth as f64 + SECONDS_PER_NODE;
        let mut random = Random::keyed(0, []);
        // Each node stands for `weight` nodes of the whole tree.
        let (mut nodes, mut weight, mut seconds) = (vec![Node::default()], 1.0, 0.0);
        while let Some(from) = nodes.first().map(|node| node.order.len()) {
            if seconds > ENDLESS_SECONDS {
                return Ok(Self { seconds: ENDLESS_SECONDS, leaves: Vec::new() });
            }
            let depth = tree.next_group(from);
            let mut children = tree.extend(kernel, &mut nodes, 0, depth, |_, _| false)?;
            // Loading the lanes costs about as much as a step.
            seconds += weight
                * (nodes.len() * (depth - from + 1) + children.len()) as f64
                * step_seconds(depth);
            if depth == jobs {
                break;
            }
            merge_and_clip(tree, span, depth, &nodes, &mut children);
            let room = match tree.choices(depth) {
                // Once the verdict is clear, a rough figure will do.
                _ if seconds > 1e3 * HOPELESS_SECONDS => MAX_LANES / 4,
                1 => POPULATION,
                _ => usize::MAX,
            };
            let kept = room.min(most_parents(tree, depth + 1)).min(children.len());
            // A child drawn from each of `kept` equal stretches keeps the population in order.
            let draw = |at: usize| (at * children.len() + random.below(children.len())) / kept;
            let mut drawn: Vec<usize> = (0..kept).map(draw).collect();
            drawn.dedup();
            weight *= children.len() as f64 / drawn.len().max(1) as f64;
            nodes = drawn.into_iter().map(|at| tree.build(&nodes, &children[at])).collect();
        }
        Ok(Self { seconds, leaves: nodes })
    }
}
