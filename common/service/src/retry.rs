use std::fmt::Display;
use std::time::{Duration, Instant};

const FIRST_PAUSE: Duration = Duration::from_millis(100);
const LONGEST_PAUSE: Duration = Duration::from_secs(2);
const REMINDER: Duration = Duration::from_secs(60);

/// Paces the tries of something that is retried for ever, and keeps an outage from flooding the log.
#[derive(Debug, Default)]
pub struct Backoff {
    pause: Duration,
    last_warning: Option<(String, Instant)>,
}

impl Backoff {
    /// Logs an error, unless it just did, and waits before the next try.
    pub async fn after(&mut self, error: impl Display) {
        let error = error.to_string();
        let said = |(last, at): &(String, Instant)| *last == error && at.elapsed() < REMINDER;
        if !self.last_warning.as_ref().is_some_and(said) {
            tracing::warn!(target: "nehive", "{error}; trying again");
            self.last_warning = Some((error, Instant::now()));
        }
        self.pause = (self.pause * 2).clamp(FIRST_PAUSE, LONGEST_PAUSE);
        tokio::time::sleep(self.pause).await;
    }

    /// Notes that a try worked.
    pub fn reset(&mut self) {
        *self = Self::default();
    }
}

/// Repeats a request until it works, or fails in a way that will not pass.
pub async fn retry_while<T, E: Display, F>(
    may_pass: fn(&E) -> bool,
    request: impl Fn() -> F,
) -> Result<T, E>
where
    F: Future<Output = Result<T, E>>,
{
    let mut backoff = Backoff::default();
    loop {
        match request().await {
            Err(error) if may_pass(&error) => backoff.after(error).await,
            answer => return answer,
        }
    }
}
