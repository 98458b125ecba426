//! Real binaries against real PostgreSQL and RabbitMQ.

mod campaigns;
mod local_cluster;
mod reference_data;
mod solve;
