use std::path::Path;

use flowshop::{NamedInstance, taillard};

use crate::failure::bad_input;

#[derive(clap::Args)]
pub(crate) struct InstanceArgs {
    /// A benchmark (ta111), a range of them (ta101-ta120) or a file
    #[arg(required = true, value_name = "INSTANCE")]
    instances: Vec<String>,
}

impl InstanceArgs {
    pub(crate) fn load(&self) -> anyhow::Result<Vec<NamedInstance>> {
        let mut loaded = Vec::new();
        for argument in &self.instances {
            match benchmarks(argument)? {
                Some(benchmarks) => loaded.extend(benchmarks),
                None => loaded.extend(formats::read(Path::new(argument))?),
            }
        }
        Ok(loaded)
    }
}

/// The benchmarks that an argument names, if it has their form. `./ta001` names a file.
fn benchmarks(argument: &str) -> anyhow::Result<Option<Vec<NamedInstance>>> {
    let number = |name: &str| name.to_ascii_lowercase().strip_prefix("ta")?.parse::<usize>().ok();
    let (first, last) = argument.split_once('-').unwrap_or((argument, argument));
    match (number(first), number(last)) {
        (Some(first), Some(last)) if 1 <= first && first <= last && last <= 120 => Ok(Some(
            taillard::all().take(last).skip(first - 1).map(|benchmark| benchmark.load()).collect(),
        )),
        (Some(_), Some(_)) if !Path::new(argument).exists() => {
            Err(bad_input(format!("{argument}: Taillard's instances run from ta001 up to ta120")))
        }
        _ => Ok(None),
    }
}
