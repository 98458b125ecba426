//! How much of a search goes to the ends of the sequence. Both mixes were tuned on generated instances.

#[derive(Clone, Copy)]
pub(super) struct Tactics {
    /// Near the bound, the share of the beams that try a leap.
    pub(super) leaps: f64,
    /// The most of the gap that a leap must close. Most are far shorter.
    pub(super) longest_leap: f64,
    /// A leap's time, against a stretch's.
    pub(super) leap_effort: f64,
    /// Scales the levels for which the bound leads.
    pub(super) lead: f32,
    /// The share of stretches that are moved to touch an end.
    pub(super) touching: f64,
}

impl Tactics {
    pub(super) const USUAL: Self =
        Self { leaps: 0.25, longest_leap: 0.5, leap_effort: 1.0, lead: 1.0, touching: 0.35 };

    /// Once a proof has raised the bound to just below the best, the jobs at the ends decide the rest.
    pub(super) const CLOSING: Self =
        Self { leaps: 0.15, longest_leap: 1.0, leap_effort: 8.0, lead: 2.0, touching: 0.7 };
}
