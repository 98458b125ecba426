use std::path::{Path, PathBuf};

use frontend::failure::bad_input;
use frontend::output::{self, text, to_csv, to_table};
use service::{ServiceArgs, UrlError};
use store::{Store, StoreError};

use crate::comparison::{Comparison, Run, Table, latex, markdown};

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Table,
    Csv,
    Json,
    #[value(alias = "md")]
    Markdown,
    Latex,
}

#[derive(clap::Args)]
pub(crate) struct Args {
    /// A campaign, a file that solve or results printed, or a CSV file with the columns instance, seed and value
    #[arg(required = true, value_name = "RUN")]
    runs: Vec<String>,

    /// How to print
    #[arg(long, default_value = "table", help_heading = "Output")]
    format: Format,

    /// Draw deviation per class, and against time where there are traces, in an .svg file
    #[arg(long, value_name = "FILE", value_parser = parse_plot, help_heading = "Output")]
    plot: Option<PathBuf>,

    #[command(flatten)]
    services: ServiceArgs,
}

impl Args {
    pub(crate) async fn run(self) -> anyhow::Result<()> {
        let (mut runs, mut store) = (Vec::new(), None);
        for (at, given) in self.runs.iter().enumerate() {
            if self.runs[..at].contains(given) {
                return Err(bad_input(format!("{given:?} is given twice")));
            }
            runs.push(self.load(given, &mut store).await?);
        }
        let names: Vec<_> = runs.iter().map(|run| run.name.clone()).collect();
        for (run, given) in runs.iter_mut().zip(&self.runs) {
            if names.iter().filter(|name| **name == run.name).count() > 1 {
                run.name.clone_from(given);
            }
        }
        let comparison = Comparison::of(&runs)?;
        comparison.notes.iter().for_each(output::note);
        let typeset = |set: fn(&Table) -> String| {
            Vec::from_iter(comparison.tables().iter().map(set)).join("\n")
        };
        output::print(&match self.format {
            Format::Table => {
                typeset(|table| format!("{}\n\n{}", table.title, to_table(&table.records())))
            }
            Format::Csv => to_csv(&comparison.records())?,
            Format::Json => text::json_for_terminal(&comparison.to_json()) + "\n",
            Format::Markdown => typeset(markdown),
            Format::Latex => typeset(latex),
        })?;
        let draw =
            |path: &PathBuf| formats::write_whole(path, comparison.plot().into_string().as_bytes());
        self.plot.iter().try_for_each(draw).map_err(bad_input)
    }

    /// Connects only once a run is no file.
    async fn load(&self, given: &str, store: &mut Option<Store>) -> anyhow::Result<Run> {
        let path = Path::new(given);
        if path.exists() && !path.is_dir() {
            return Run::of_file(path).map_err(|error| bad_input(format!("{given}: {error:#}")));
        }
        let no_file = format!("there is no file {given:?}");
        let store = match (&mut *store, self.services.database_url()) {
            (Some(store), _) => store,
            (_, Err(error @ UrlError::Missing(..))) => {
                return Err(bad_input(format!("{no_file}, and for a campaign {error}")));
            }
            (none, url) => none.insert(Store::for_command(url?)?),
        };
        let find = async {
            store.check_schema().await?;
            store.find_campaign(given).await
        };
        match find.await {
            Ok(campaign) => Ok(Run::of_campaign(store, &campaign).await?),
            Err(error @ (StoreError::NoSuchCampaign(_) | StoreError::NoSchema)) => {
                Err(bad_input(format!("{no_file}, and {error}")))
            }
            Err(error) => Err(anyhow::Error::new(error).context(no_file)),
        }
    }
}

fn parse_plot(path: &str) -> Result<PathBuf, &'static str> {
    let is_svg = Path::new(path).extension().is_some_and(|kind| kind.eq_ignore_ascii_case("svg"));
    is_svg.then(|| path.into()).ok_or("the name must end in .svg")
}
