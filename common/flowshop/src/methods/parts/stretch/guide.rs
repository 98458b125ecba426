//! What a beam prefers.
//!
//! A machine can stand idle only for so long before the makespan passes the one aimed at: its
//! *slack*. A child pays for the idle time that it causes, and the more where slack is scarce.
//! Idle time on the machines that a job meets later is cheaper, since it also builds up a queue that
//! spares them idle time afterwards. The constants were tuned on generated instances.
//!
//! Powers come from `libm`, which gives the same bits on every platform.

use libm::{expf, logf};

use super::Shape;
use crate::kernel::expansion::{End, Tariff};
use crate::methods::parts::random::Random;

/// The sum of a tariff's weights: fine enough, and a good child's cost still fits 16 bits.
const WEIGHTS: f32 = 640.0;
/// The most steps in a mean time.
const MEAN_STEPS: f32 = 80.0;
/// How far each beam's guide strays from the tuned one. Alike beams would find alike sequences.
const NOISE: f32 = 0.6;
const END_NOISE: f32 = 1.0;

/// A value with no job left to place, and what a very long stretch adds to it.
#[derive(Clone, Copy)]
struct Ramp(f32, f32);

impl Ramp {
    fn at(self, length: f32) -> f32 {
        self.0 + self.1 * length
    }
}

/// Times are in mean times. All but `steepness` are logarithms.
#[derive(Clone, Copy)]
pub(super) struct Character {
    /// The power by which a weight falls with slack.
    steepness: Ramp,
    /// How much of the room between the bound and the aim counts as slack.
    trust: Ramp,
    /// The slack that even the tightest machine is taken to have.
    cushion: Ramp,
    /// The discount on the last machine, what a nearly empty end adds, and what more machines do.
    discount: Ramp,
    early_discount: f32,
    discount_by_machines: f32,
    /// Bends the discount into an S.
    twist: f32,
    /// The slack at which a machine gets half of its discount.
    half_discount: Ramp,
    /// The price of raising the bound, and the power by which it follows the room.
    bound: Ramp,
    bound_by_room: f32,
}

impl Character {
    /// For makespans far above the lower bound, where every machine matters.
    pub(super) const BALANCED: Self = Self {
        steepness: Ramp(2.03, -0.2),
        trust: Ramp(0.57, 1.11),
        cushion: Ramp(-0.24, -1.3),
        discount: Ramp(1.52, 5.18),
        early_discount: 2.39,
        discount_by_machines: 0.87,
        twist: -6.56,
        half_discount: Ramp(3.01, -0.56),
        bound: Ramp(-2.14, -0.99),
        bound_by_room: -0.74,
    };

    /// For makespans that a few machines decide.
    pub(super) const BOTTLENECK: Self = Self {
        steepness: Ramp(1.77, -0.82),
        trust: Ramp(0.11, 0.13),
        cushion: Ramp(0.03, -1.26),
        discount: Ramp(1.21, 3.03),
        early_discount: 0.89,
        discount_by_machines: 0.5,
        twist: -0.32,
        half_discount: Ramp(0.76, 0.16),
        bound: Ramp(-1.61, 0.61),
        bound_by_room: -0.35,
    };
}

/// Where a beam stands.
pub(super) struct Depth {
    pub(super) unplaced: usize,
    /// The jobs at each end.
    pub(super) placed: [usize; 2],
    pub(super) machine_bounds: Vec<f64>,
    /// Whether the bound weighs as much as all idle time together.
    pub(super) bound_leads: bool,
}

pub(super) struct Guide {
    character: Character,
    /// Bends the discount into a U.
    bow: f32,
    discount_factor: f32,
    /// How much more the back's costs count when the next end is chosen.
    pub(super) back_bias: f64,
    /// The price of the bound while it leads, as a multiple of all weights.
    leading_bound: f32,
    /// For how many levels it leads, where it does at first.
    pub(super) led_levels: usize,
    aim: f64,
    mean_time: f64,
}

impl Guide {
    /// A guide near this character, for a beam that aims at this makespan.
    pub(super) fn draw(
        mut character: Character,
        aim: u64,
        shape: &Shape,
        random: &mut Random,
    ) -> Self {
        let mut spread = || 2.0 * random.fraction() as f32 - 1.0;
        character.cushion.0 += 2.0 * NOISE * spread();
        Self {
            character,
            bow: 4.0 * NOISE * spread(),
            discount_factor: 1.0 + 0.5 * NOISE * spread(),
            back_bias: expf(END_NOISE * spread()).into(),
            leading_bound: expf(1.2 * spread()),
            led_levels: ((2.5 + 1.5 * spread()) * shape.machines as f32 * shape.tactics.lead)
                as usize,
            aim: aim as f64,
            mean_time: shape.mean_time,
        }
    }

    pub(super) fn tariff(&self, end: End, depth: &Depth) -> Tariff {
        let (character, machines) = (&self.character, depth.machine_bounds.len() as f32);
        let length = depth.unplaced as f32 / (depth.unplaced as f32 + machines);
        let bound = depth.machine_bounds.iter().copied().fold(0.0, f64::max);
        let room = ((self.aim - bound).max(0.0) / self.mean_time) as f32
            * expf(character.trust.at(length));
        let weights = self.weights(end, depth, bound, room, length);

        let bound_price = match depth.bound_leads {
            true => self.leading_bound,
            false => expf(
                character.bound.at(length) + character.bound_by_room * logf((room + 0.4) / 4.0),
            ),
        };
        let total = WEIGHTS.max(8.0 * machines);
        // The first job at an end leaves every machine idle for long.
        let coarseness =
            if depth.placed[end as usize] == 0 && !depth.bound_leads { 4.0 } else { 1.0 };
        let step = coarseness * (self.mean_time as f32 / MEAN_STEPS).max(0.51) * total / WEIGHTS;
        let total = if depth.bound_leads { total / 4.0 } else { total };
        let scale = total / weights.iter().sum::<f32>();
        Tariff {
            end,
            idle: weights.iter().map(|weight| (weight * scale + 0.5) as u16).collect(),
            bound: (bound_price * total) as u16,
            shift: (step.ceil() as u64).next_power_of_two().ilog2(),
        }
    }

    /// Of each machine's idle time, as the end meets them.
    fn weights(&self, end: End, depth: &Depth, bound: f64, room: f32, length: f32) -> Vec<f32> {
        let (character, bounds) = (&self.character, &depth.machine_bounds);
        let (machines, last) = (bounds.len() as f32, bounds.len() - 1);
        let earliness = machines / (machines + 2.0 * depth.placed[end as usize] as f32);
        let discount = self.discount_factor
            * (character.discount.at(length)
                + character.early_discount * earliness
                + character.discount_by_machines * logf(machines / 40.0));
        let least_slack = room + expf(character.cushion.at(length));
        let (steepness, half) =
            (character.steepness.at(length), expf(character.half_discount.at(length)));
        let weight = |machine: usize| {
            let own_bound = bounds[if end == End::Front { machine } else { last - machine }];
            let slack = least_slack + ((bound - own_bound) / self.mean_time) as f32;
            let along = machine as f32 / last as f32;
            let bend = along * (along - 1.0) * (self.bow + character.twist * (along - 0.5));
            expf((bend - discount * along) * slack / (slack + half) - steepness * logf(slack))
        };
        // The first machine is never idle.
        std::iter::once(0.0).chain((1..=last).map(weight)).collect()
    }
}
