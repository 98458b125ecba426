//! The bytes in which one slice leaves a search's state to the next.

use crate::methods::Solution;
use crate::methods::parts::random::scramble;
use crate::problem::{Instance, JobId};

/// Changes whenever a method's state does, so that a slice never misreads another release's.
const FORMAT: u8 = 1;

pub(crate) struct Writer(Vec<u8>);

impl Writer {
    pub(crate) fn new() -> Self {
        Self(vec![FORMAT])
    }

    pub(crate) fn number(mut self, number: u64) -> Self {
        self.0.extend(number.to_le_bytes());
        self
    }

    pub(crate) fn jobs(self, jobs: &[JobId]) -> Self {
        let mut writer = self.number(jobs.len() as u64);
        writer.0.extend(jobs.iter().flat_map(|job| (job.index() as u16).to_le_bytes()));
        writer
    }

    pub(crate) fn finish(self) -> Vec<u8> {
        let checksum = checksum(&self.0);
        self.number(checksum).0
    }
}

fn checksum(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0, |sum, &byte| scramble(sum ^ u64::from(byte)))
}

/// Every method gives `None` for bytes that no [`Writer`] wrote for this instance.
pub(crate) struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    pub(crate) fn new(checkpoint: Option<&'a [u8]>) -> Option<Self> {
        let (bytes, sum) = checkpoint?.split_last_chunk()?;
        bytes.strip_prefix(&[FORMAT]).filter(|_| checksum(bytes).to_le_bytes() == *sum).map(Self)
    }

    pub(crate) fn number(&mut self) -> Option<u64> {
        let (bytes, rest) = self.0.split_first_chunk()?;
        self.0 = rest;
        Some(u64::from_le_bytes(*bytes))
    }

    pub(crate) fn jobs(&mut self) -> Option<Vec<JobId>> {
        let length = usize::try_from(self.number()?).ok()?.checked_mul(2)?;
        let bytes = self.0.split_off(..length)?;
        Some(
            bytes
                .as_chunks()
                .0
                .iter()
                .map(|&job| JobId::at(u16::from_le_bytes(job).into()))
                .collect(),
        )
    }

    /// A list that holds every job once.
    pub(crate) fn solution(&mut self, instance: &Instance) -> Option<Solution> {
        let sequence = self.jobs()?;
        Some(Solution { makespan: instance.value(&sequence).ok()?, order_index: None, sequence })
    }
}
