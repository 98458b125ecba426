//! Real binaries against real PostgreSQL and RabbitMQ.

mod campaigns;
mod chains;
mod comparisons;
mod dashboard;
mod docs;
mod experiments;
mod extensions;
mod false_results;
mod faults;
mod files;
mod local_cluster;
mod methods;
mod operations;
mod owners;
mod plans;
mod proofs;
mod reference_data;
mod rules;
mod scale;
mod security;
mod services;
mod solve;
mod stalls;
mod upgrade;
mod verify;
