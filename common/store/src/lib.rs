//! Every SQL statement of nehive. PostgreSQL is the only truth about a campaign.
//!
//! A slice is `pending` after [`Store::submit`], `queued` after [`Store::queue_slices`], `running`
//! after [`Store::claim_slice`], `reported` after [`Store::finish_slice`], and becomes a result in
//! [`Store::count_reports`]. Whatever goes wrong on the way makes it `pending` again, or after too
//! many tries `failed`. It is `doubted` while the dispatcher runs it to settle its reports. In a
//! chain, a slice is `waiting` until the one before it has counted. A slice of a proof is split as
//! it counts, by [`Store::count_turn`].

mod campaigns;
mod columns;
mod connection;
mod dispatch;
mod error;
mod insertion;
mod instances;
mod ledger;
mod options;
mod pooler;
mod proofs;
mod reports;
mod results;
mod rules;
mod schema;
mod situation;
mod slices;
mod steering;
mod submit;
mod summaries;
mod values;
mod workers;

pub use campaigns::{Campaign, FailedSlice, Owner, Pace, State};
pub use connection::Store;
pub use dispatch::{Backlog, Contender};
pub use error::StoreError;
pub use insertion::Run;
pub use instances::{InstanceHash, Instances};
pub use ledger::{Ledger, SliceResult};
pub use proofs::with_handover;
pub use reports::{Case, Report, ReportId, Stage};
pub use results::{Entry, Proof};
pub use situation::{Obstacle, Situation};
pub use slices::{Claim, SliceId, Task};
pub use submit::{Extension, Growth, Request, Submission};
pub use summaries::{Best, Class};
pub use workers::{Heartbeat, Refusal, Reply, Worker, WorkerIdentity};

type Result<T> = std::result::Result<T, StoreError>;
