//! What both binaries need to run as services: addresses, logs, monitoring, signals and retries.

mod logging;
mod monitoring;
mod retry;
mod urls;

pub use logging::LogArgs;
pub use monitoring::{Metrics, health};
pub use retry::{Backoff, retry_while};
pub use urls::{ServiceArgs, UrlError};

/// Resolves at the first SIGTERM or Ctrl-C after this call.
pub fn termination() -> std::io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let mut terminate = signal(SignalKind::terminate())?;
    let mut interrupt = signal(SignalKind::interrupt())?;
    Ok(async move {
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
        }
    })
}
