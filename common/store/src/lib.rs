//! Every SQL statement of nehive. PostgreSQL is the only truth about a campaign.
//!
//! A slice is `pending` after [`Store::submit`], `queued` after [`Store::queue_slices`], `running`
//! after [`Store::claim_slice`], and becomes a result in [`Store::finish_slice`]. Whatever goes wrong
//! on the way makes it `pending` again, or after too many tries `failed`. In a chain, a slice is
//! `waiting` until the one before it has finished.

mod campaigns;
mod columns;
mod connection;
mod dispatch;
mod error;
mod instances;
mod results;
mod schema;
mod slices;
mod submit;
mod values;
mod workers;

pub use campaigns::{Campaign, FailedSlice, Pace, State};
pub use connection::Store;
pub use dispatch::{Backlog, Contender};
pub use error::StoreError;
pub use instances::InstanceHash;
pub use results::Entry;
pub use slices::{Claim, SliceId, Task};
pub use submit::Submission;
pub use workers::{Heartbeat, Worker, WorkerIdentity};

type Result<T> = std::result::Result<T, StoreError>;
