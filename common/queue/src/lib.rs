//! nehive's messages and their way through RabbitMQ.
//!
//! The queue only wakes workers. PostgreSQL holds the truth, so a message may be lost, repeated or
//! late, and nothing here tries to recover: callers connect again.

mod broker;
mod consumer;
mod link;
mod message;
mod publisher;

pub use broker::{Broker, QueueError};
pub use consumer::{Consumer, Delivery};
pub use message::{Message, MessageError};
pub use publisher::Publisher;
