use tracing::Level;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum LogFormat {
    Text,
    Json,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Logging")]
pub struct LogArgs {
    /// How logs are written to standard error
    #[arg(long, env = "NEHIVE_LOG_FORMAT", default_value = "text", value_name = "FORMAT")]
    log_format: LogFormat,

    /// The least level to log: error, warn, info or debug
    #[arg(long, env = "NEHIVE_LOG_LEVEL", value_name = "LEVEL")]
    log_level: Option<Level>,
}

impl LogArgs {
    pub fn init(&self, default_level: Level) {
        // Only our own events: the client libraries log URLs and frames, with passwords in them.
        let ours = Targets::new().with_target("nehive", self.log_level.unwrap_or(default_level));
        let output = tracing_subscriber::fmt::layer()
            .with_writer(std::io::stderr)
            .with_target(false)
            .log_internal_errors(false);
        let registry = tracing_subscriber::registry().with(ours);
        match self.log_format {
            LogFormat::Text => registry.with(output).init(),
            LogFormat::Json => registry.with(output.json().flatten_event(true)).init(),
        }
    }
}
