pub const MAX_THREADS: u16 = 1024;

#[derive(Clone, Copy, Debug, clap::Args)]
pub struct ThreadArgs {
    /// Threads to search on [default: the cores that this process may use]
    #[arg(long, env = "NEHIVE_THREADS", value_name = "T",
          value_parser = clap::value_parser!(u16).range(1..=i64::from(MAX_THREADS)))]
    threads: Option<u16>,
}

impl ThreadArgs {
    pub fn count(self) -> u16 {
        self.threads.unwrap_or_else(default_threads)
    }
}

/// The cores that this process may use: the standard library heeds CPU affinity and cgroup quotas.
pub fn default_threads() -> u16 {
    std::thread::available_parallelism()
        .map_or(1, |cores| cores.get().min(MAX_THREADS.into()) as u16)
}
