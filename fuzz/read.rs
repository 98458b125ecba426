//! Any bytes give instances or an error: `cargo fuzz run --sanitizer none read`.

#![no_main]

use formats::{Axis, Options};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let rows = [None, Some(Axis::Jobs), Some(Axis::Machines)][bytes.len() % 3];
    let options = Options { rows, blank_as_zero: bytes.len().is_multiple_of(2), ..Options::default() };
    for reading in formats::read_bytes(bytes, "fuzz", None, &options).into_iter().flatten() {
        let named = reading.named;
        assert!(named.job_names.is_none_or(|names| names.len() == named.instance.jobs()));
        assert!(named.machine_names.is_none_or(|names| names.len() == named.instance.machines()));
    }
});
