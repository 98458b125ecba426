use std::fmt::Display;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

use super::text::for_terminal;

const STEPS: f64 = 1e6;

/// A bar on standard error, drawn only on a terminal and cleared when it is dropped.
pub struct Progress(ProgressBar);

impl Progress {
    pub fn new(title: &str) -> Self {
        let style =
            ProgressStyle::with_template("{prefix} [{bar:24}] {percent:>3}% {elapsed} {wide_msg}");
        let is_captured = super::CAPTURED.with_borrow(Option::is_some);
        let target =
            if is_captured { ProgressDrawTarget::hidden() } else { ProgressDrawTarget::stderr() };
        let bar = ProgressBar::with_draw_target(Some(STEPS as u64), target)
            .with_style(style.expect("the template is valid").progress_chars("=> "))
            .with_prefix(for_terminal(title))
            .with_finish(ProgressFinish::AndClear);
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(200));
        }
        Self(bar)
    }

    pub fn update(&self, share: f64, message: impl Display) {
        self.0.set_position((share * STEPS) as u64);
        self.0.set_message(for_terminal(&message.to_string()));
    }

    /// Clears the bar while something else is printed.
    pub(crate) fn suspend<T>(&self, print: impl FnOnce() -> T) -> T {
        self.0.suspend(print)
    }

    pub fn note(&self, message: impl Display) {
        self.0.suspend(|| super::note(message));
    }
}
