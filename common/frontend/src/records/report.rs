//! Takes findings as they come, and passes them on to standard output and to the files asked for.

use std::collections::{BTreeMap, HashMap};
use std::fs::File;
use std::io::Write;
use std::path::PathBuf;

use anyhow::Context as _;

use super::Finding;
use crate::args::FileArgs;
use crate::failure::bad_input;
use crate::output::{Output, Stream, text};

pub struct Report<'a> {
    files: &'a FileArgs,
    stream: Option<Stream>,
    shows_seeds: bool,
    trace: Option<csv::Writer<File>>,
    /// Each instance's best run, and its place in the list.
    best: HashMap<String, (usize, Finding)>,
}

impl<'a> Report<'a> {
    pub fn new(
        output: Option<Output>,
        files: &'a FileArgs,
        shows_seeds: bool,
    ) -> anyhow::Result<Self> {
        let create = |path: &PathBuf| {
            let file = File::create(path).and_then(|mut file| {
                file.write_all(b"instance,seed,seconds,value\n").map(|()| file)
            });
            file.map(csv::Writer::from_writer)
                .map_err(|error| bad_input(format!("cannot write {}: {error}", path.display())))
        };
        let trace = files.trace.as_ref().map(create).transpose()?;
        Ok(Self {
            files,
            stream: output.map(Stream::new),
            shows_seeds,
            trace,
            best: HashMap::new(),
        })
    }

    pub fn add(&mut self, place: usize, finding: Finding) -> anyhow::Result<()> {
        let record = || finding.record().showing("seed", self.shows_seeds);
        let printed = self.stream.as_mut().map_or(Ok(()), |stream| stream.push(place, record()));
        let traced = self.write_trace(&finding).context("cannot write the trace");
        let rank = |place, finding: &Finding| {
            (finding.outcome.best.as_ref().map_or(u64::MAX, |best| best.makespan), place)
        };
        let name = finding.named.name.clone();
        if self.best.get(&name).is_none_or(|(at, best)| rank(place, &finding) < rank(*at, best)) {
            self.best.insert(name, (place, finding));
        }
        printed.and(traced)
    }

    fn write_trace(
        &mut self,
        Finding { named, search, trace, .. }: &Finding,
    ) -> anyhow::Result<()> {
        let Some(writer) = &mut self.trace else { return Ok(()) };
        let name = formats::spreadsheet_text(&text::for_terminal(&named.name));
        for &(seconds, value) in trace.iter().flatten() {
            writer.write_record([
                &name,
                &search.seed.to_string(),
                &format!("{seconds:.6}"),
                &named.value_unit().number(value),
            ])?;
        }
        Ok(writer.flush()?)
    }

    pub fn finish(self) -> anyhow::Result<()> {
        let printed = self.stream.map_or(Ok(()), Stream::finish);
        let in_order = BTreeMap::from_iter(self.best.into_values());
        self.files.write(&Vec::from_iter(in_order.into_values())).and(printed)
    }
}
