//! Real binaries against real PostgreSQL and RabbitMQ.

mod campaigns;
mod chains;
mod dashboard;
mod docs;
mod faults;
mod files;
mod local_cluster;
mod methods;
mod operations;
mod reference_data;
mod security;
mod solve;
mod upgrade;
