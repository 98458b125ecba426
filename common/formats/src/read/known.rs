//! Tells a published benchmark by its numbers.

use std::collections::HashMap;
use std::sync::LazyLock;

use flowshop::{Instance, taillard};

/// Names and best-known makespans by fingerprint, for the instances of Vallada, Ruiz and Framinan (2015).
static VRF: LazyLock<HashMap<u64, (&str, u64)>> = LazyLock::new(|| {
    let entry = |line: &'static str| {
        let mut fields = line.split(',');
        let (name, fingerprint, best) = (fields.next()?, fields.next()?, fields.next()?);
        Some((u64::from_str_radix(fingerprint, 16).ok()?, (name, best.parse().ok()?)))
    };
    include_str!("vrf.csv").lines().filter_map(entry).collect()
});

/// The benchmark's name and best-known makespan.
pub(super) fn recognise(instance: &Instance) -> Option<(&'static str, u64)> {
    let size = (instance.jobs(), instance.machines());
    let mut same_size =
        taillard::all().filter(|benchmark| (benchmark.jobs, benchmark.machines) == size);
    let found = same_size.find(|benchmark| benchmark.load().instance == *instance);
    found
        .map(|benchmark| (benchmark.name, benchmark.best_known))
        .or_else(|| VRF.get(&fingerprint(instance)).copied())
}

/// FNV-1a over words: the number of machines, then the times.
fn fingerprint(instance: &Instance) -> u64 {
    let words = [instance.machines() as u64].into_iter().chain(instance.rows().flatten().copied());
    words.fold(0xcbf2_9ce4_8422_2325, |hash, word| (hash ^ word).wrapping_mul(0x100_0000_01b3))
}
