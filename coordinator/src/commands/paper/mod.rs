//! `nehive paper`.

mod published;

use std::time::Instant;

use flowshop::taillard::{self, Benchmark};
use flowshop::{
    Instance, Method, OrderIndex, Orders, Search, SearchError, TieSpace, percent_above,
};
use frontend::output::{Cell, Output, Progress, Record};

use self::published::{Column, Heuristic, TABLES, TIE_ORDERS};

const CLASS_SIZE: usize = 10;
const LEGEND: &str =
    "Mean deviation in percent: published | computed, 1993 bounds | computed, best-known bounds";

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Keys the choice of tie orders and of tied partial sequences
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,

    #[command(flatten)]
    output: Output,
}

/// A table for people, and a record per figure for programs.
type Table = (Vec<Record>, Vec<Record>);

impl Args {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        let benchmarks: Vec<_> =
            taillard::all().map(|benchmark| (benchmark, benchmark.load().instance)).collect();
        let (rows, mut figures) = tie_orders(&benchmarks);
        let mut sections = vec![(
            "Table 2. Tie orders of each class's ten instances. * marks a difference.".to_owned(),
            rows,
        )];
        let progress = Progress::new("paper");
        for (number, title, columns) in TABLES {
            progress.update(f64::from(number - 3) / 3.0, title);
            let (rows, more) = self.deviations(&benchmarks, number, columns)?;
            sections.push((format!("{title}\n{LEGEND}"), rows));
            figures.extend(more);
        }
        drop(progress);
        self.output.list_in_sections(&figures, &sections)
    }

    fn deviations(
        &self,
        benchmarks: &[(Benchmark, Instance)],
        table: u8,
        columns: &[Column],
    ) -> Result<Table, SearchError> {
        let classes: Vec<_> =
            benchmarks.chunks(CLASS_SIZE).map(class_name).chain(["mean".into()]).collect();
        let mut rows: Vec<_> =
            classes.iter().map(|class| Record::default().column("class", &**class)).collect();
        let mut figures = Vec::new();
        for column in columns {
            let measure = |(benchmark, instance): &(_, _)| {
                self.measure(column.heuristic, benchmark, instance)
            };
            let measures = benchmarks.iter().map(measure).collect::<Result<Vec<_>, _>>()?;
            let means = measures.chunks(CLASS_SIZE).chain([&measures[..]]).map(mean);
            for (at, [in_1993, today, seconds]) in means.enumerate() {
                let published =
                    column.deviations.map(|hundredths| f64::from(hundredths[at]) / 100.0);
                let shown = published.map_or("   -".into(), |published| format!("{published:.2}"));
                rows[at] = std::mem::take(&mut rows[at])
                    .column(column.heading, format!("{shown}|{in_1993:.2}|{today:.2}"));
                let computed =
                    [Cell::rounded(today, 2), Cell::rounded(in_1993, 2), Cell::rounded(seconds, 6)];
                figures.push(figure(
                    table,
                    &classes[at],
                    column.heading,
                    published.into(),
                    computed,
                ));
            }
        }
        Ok((rows, figures))
    }

    /// The deviation from the bound of 1993 and from today's, and the seconds that it took.
    fn measure(
        &self,
        heuristic: Heuristic,
        benchmark: &Benchmark,
        instance: &Instance,
    ) -> Result<[f64; 3], SearchError> {
        let orders = match benchmark.jobs {
            ..=50 => Orders::All,
            500 => Orders::Sample(3),
            _ => Orders::Sample(4),
        };
        let method = match heuristic {
            Heuristic::Neh(priority, tie_break) => {
                Method::Neh { priority, tie_break, order: OrderIndex::default() }
            }
            Heuristic::Ss1 => Method::Ss1 { orders },
            Heuristic::Ss2 { keep } => Method::Ss2 { orders, keep },
        };
        let started = Instant::now();
        let makespan =
            flowshop::solve(instance, &Search::new(method).with_seed(self.seed))?.makespan;
        let above = |bound| percent_above(makespan, bound).unwrap_or(f64::NAN);
        Ok([
            above(benchmark.upper_bound_1993),
            above(benchmark.best_known),
            started.elapsed().as_secs_f64(),
        ])
    }
}

fn tie_orders(benchmarks: &[(Benchmark, Instance)]) -> Table {
    const HEADINGS: [&str; CLASS_SIZE] = ["1", "2", "3", "4", "5", "6", "7", "8", "9", "10"];
    let (mut rows, mut figures) = (Vec::new(), Vec::new());
    for (class, published) in benchmarks.chunks(CLASS_SIZE).zip(TIE_ORDERS) {
        let row = |source: &str| {
            Record::default().column("class", class_name(class)).column("source", source)
        };
        let (mut theirs, mut ours) = (row("published"), row("computed"));
        for (((benchmark, instance), published), heading) in
            class.iter().zip(published.split(' ')).zip(HEADINGS)
        {
            let count = TieSpace::new(instance).size().to_string();
            let as_printed = match count.parse::<f64>() {
                Ok(count) if published.contains('e') => format!("{count:.1e}"),
                _ => count.clone(),
            };
            let mark = if as_printed == published { "" } else { "*" };
            theirs = theirs.column(heading, published);
            ours = ours.column(heading, format!("{as_printed}{mark}"));
            let computed = [count.into(), None::<f64>.into(), None::<f64>.into()];
            figures.push(figure(2, benchmark.name, "tie_orders", published.into(), computed));
        }
        rows.extend([theirs, ours]);
    }
    (rows, figures)
}

fn figure(
    table: u8,
    row: &str,
    column: &str,
    published: Cell,
    [computed, in_1993, seconds]: [Cell; 3],
) -> Record {
    Record::default()
        .column("table", table)
        .column("row", row)
        .column("column", column)
        .column("published", published)
        .column("computed", computed)
        .column("computed_1993", in_1993)
        .column("seconds", seconds)
}

fn class_name(class: &[(Benchmark, Instance)]) -> String {
    format!("{}x{}", class[0].0.jobs, class[0].0.machines)
}

fn mean(measures: &[[f64; 3]]) -> [f64; 3] {
    std::array::from_fn(|at| {
        measures.iter().map(|measure| measure[at]).sum::<f64>() / measures.len() as f64
    })
}
