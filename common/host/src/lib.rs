//! The cores and the memory that a process may use.

mod memory;
mod threads;

pub use memory::search_memory;
pub use threads::{MAX_THREADS, ThreadArgs, default_threads};
