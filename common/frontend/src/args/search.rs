use std::str::FromStr;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use flowshop::{
    Budget, Method, NamedInstance, OrderIndex, Orders, Priority, Search, SearchError, TieBreak,
};

use crate::experiment::{Design, Seeds};
use crate::failure::bad_input;
use crate::output;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum MethodName {
    /// One run of NEH
    Neh,
    /// NEH on many tie orders
    Ss1,
    /// As ss1, and keeps several tied partial sequences
    Ss2,
    /// The best NEH result over every tie order, proven
    Exact,
    /// A beam over tie orders
    Guided,
    /// Iterated greedy, from a good tie order
    Ig,
    /// Beam searches over stretches of the sequence
    Beam,
    /// The best schedule in a given time
    Auto,
    /// The optimum with a proof, by branch and bound
    Prove,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Search")]
pub struct SearchArgs {
    /// How to search
    #[arg(long, default_value = "ss2")]
    method: MethodName,

    /// ss1, ss2: tie orders to try, such as 5000, 1e6 or all [default: 1024]
    #[arg(long, value_name = "K", value_parser = parse_orders)]
    orders: Option<Orders>,

    /// ss2: partial sequences to keep [default: 3]
    #[arg(long, value_name = "L")]
    keep: Option<usize>,

    /// Keys every random choice
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,

    /// A run for each instance and each of these seeds, such as 1-10 or 3,5,8
    #[arg(long, value_name = "LIST", conflicts_with = "seed", allow_hyphen_values = true)]
    seeds: Option<Seeds>,

    /// neh, ss1, ss2: run only this tie order, to replay a result
    #[arg(long, value_name = "INDEX", value_parser = parse_index)]
    order: Option<OrderIndex>,

    /// guided, beam: partial sequences to keep at each level [default: 1024]
    #[arg(long, value_name = "W", value_parser = parse_count)]
    width: Option<u64>,

    /// guided: beams, each over its own range of tie orders [default: 1]
    #[arg(long, value_name = "B", value_parser = parse_count)]
    beams: Option<u64>,

    /// ig, beam, auto, prove: time per instance, such as 500ms or 2m; core time in a campaign [default for ig, auto: 5s]
    #[arg(long, value_name = "DURATION", value_parser = parse_time, conflicts_with_all = ["iterations", "width"])]
    time: Option<Duration>,

    /// In place of --time: jobs x machines x this, such as 15ms
    #[arg(long, value_name = "DURATION", value_parser = parse_time_per_cell, conflicts_with_all = ["time", "iterations", "width"])]
    time_per_cell: Option<Duration>,

    /// ig: iterations in place of a time, so that the result repeats from the seed
    #[arg(long, value_name = "N", value_parser = parse_count)]
    iterations: Option<u64>,

    /// neh: what to sort the jobs by [default: total]
    #[arg(long, value_parser = one_of::<Priority>())]
    priority: Option<Priority>,

    /// neh: how to choose among equally good positions [default: first]
    #[arg(long, value_parser = one_of::<TieBreak>())]
    tie_break: Option<TieBreak>,

    /// Search the mirrored instance: the machines in reverse
    #[arg(long)]
    reverse: bool,

    /// exact: run even where the estimate is hopeless
    #[arg(long)]
    force: bool,
}

impl SearchArgs {
    /// Whether it asks for runs that are to be compared, each on a core of its own.
    pub(crate) fn is_experiment(&self) -> bool {
        self.seeds.is_some() || self.time_per_cell.is_some()
    }

    pub fn design(&self) -> anyhow::Result<Design> {
        use MethodName::*;
        self.check_flags()?;
        let orders = self.order.clone().map(Orders::One).or(self.orders.clone());
        let orders = orders.unwrap_or(Orders::Sample(1024));
        let limit = self.time.or(self.time_per_cell);
        let (time, width) = (limit.unwrap_or(Duration::from_secs(5)), self.width.unwrap_or(1024));
        let method = match self.method {
            Neh => Method::Neh {
                priority: self.priority.unwrap_or_default(),
                tie_break: self.tie_break.unwrap_or_default(),
                order: self.order.clone().unwrap_or_default(),
            },
            Ss1 => Method::Ss1 { orders },
            Ss2 => Method::Ss2 { orders, keep: self.keep.unwrap_or(3) },
            Ig => Method::Ig { budget: self.iterations.map_or(Budget::Time(time), Budget::Work) },
            Beam => Method::Beam { budget: limit.map_or(Budget::Work(width), Budget::Time) },
            Auto => Method::Auto { time },
            Prove => Method::Prove { time: limit },
            Exact => Method::Exact { force: self.force },
            Guided => Method::Guided { width, beams: self.beams.unwrap_or(1) },
        };
        let mut search = Search::new(method);
        search.reverse = self.reverse;
        let seeds = self.seeds.clone().unwrap_or(Seeds::one(self.seed));
        if seeds.list().len() > 1 && [Neh, Exact].contains(&self.method) {
            output::note(format_args!(
                "{} draws nothing, so every seed gives the same",
                search.method.name()
            ));
        }
        Ok(Design { search, seeds, time_per_cell: self.time_per_cell })
    }

    /// A flag of another method is refused if the result would not be what was asked for. Mere
    /// amounts get a note, so that a script can loop over methods.
    fn check_flags(&self) -> anyhow::Result<()> {
        use MethodName::*;
        let amounts: [(_, _, &[_]); _] = [
            ("--orders", self.orders.is_some(), &[Ss1, Ss2]),
            ("--keep", self.keep.is_some(), &[Ss2]),
            ("--width", self.width.is_some(), &[Guided, Beam]),
            ("--beams", self.beams.is_some(), &[Guided]),
            ("--force", self.force, &[Exact]),
        ];
        let requests: [(_, _, &[_]); _] = [
            ("--order", self.order.is_some(), &[Neh, Ss1, Ss2]),
            ("--time", self.time.is_some(), &[Ig, Beam, Auto, Prove]),
            ("--time-per-cell", self.time_per_cell.is_some(), &[Ig, Beam, Auto, Prove]),
            ("--iterations", self.iterations.is_some(), &[Ig]),
            ("--priority", self.priority.is_some(), &[Neh]),
            ("--tie-break", self.tie_break.is_some(), &[Neh]),
        ];
        let misplaced = |(flag, given, methods): (&str, bool, &[MethodName])| {
            let names = methods.iter().filter_map(clap::ValueEnum::to_possible_value);
            let names: Vec<_> = names.map(|name| name.get_name().to_owned()).collect();
            (given && !methods.contains(&self.method))
                .then(|| format!("{flag} is only for --method {}", names.join(" or ")))
        };
        amounts.into_iter().filter_map(misplaced).for_each(output::note);
        requests.into_iter().find_map(misplaced).map_or(Ok(()), |problem| Err(bad_input(problem)))
    }
}

/// Why a search cannot run on an instance, with the flags that help.
pub fn refusal(named: &NamedInstance, error: SearchError) -> anyhow::Error {
    let advice = match error {
        SearchError::TooManyOrders(_) => {
            ": give --orders a number, such as 1e6, or try --method exact".into()
        }
        SearchError::Hopeless { core_seconds } => format!(
            ": it would take one core {} {}. Use --method guided instead, or --force to start anyway",
            if core_seconds < 1e100 { "about" } else { "more than" },
            output::text::duration(core_seconds),
        ),
        SearchError::OnlyPlain(_) => {
            let rules = named.instance.rules();
            let with = rules.summary().map(|rules| format!(" with {rules}")).unwrap_or_default();
            format!(
                ". For {}{with}, use --method auto, or else ig, ss2, ss1 or neh as they come",
                rules.objective
            )
        }
        _ => String::new(),
    };
    bad_input(format!("{}: {error}{advice}", named.name))
}

pub(super) fn one_of<T>() -> impl TypedValueParser<Value = T>
where
    T: strum::VariantNames + FromStr<Err = strum::ParseError> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(T::VARIANTS).try_map(|name| name.parse())
}

/// A duration; a bare number is seconds.
pub fn parse_time(text: &str) -> Result<Duration, humantime::DurationError> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.map_or_else(|| humantime::parse_duration(text), Ok)
}

/// Papers give this in milliseconds, so a bare number is not taken for seconds.
pub fn parse_time_per_cell(text: &str) -> Result<Duration, &'static str> {
    let time = humantime::parse_duration(text).ok().filter(|time| !time.is_zero());
    time.ok_or("expected a time above zero with its unit, such as 15ms or 500us")
}

pub fn parse_orders(text: &str) -> Result<Orders, String> {
    if text == "all" { Ok(Orders::All) } else { parse_count(text).map(Orders::Sample) }
}

/// A whole number above zero, such as `5000`, `5_000` or `2.5e6`.
pub fn parse_count(text: &str) -> Result<u64, String> {
    let text = text.replace('_', "");
    let scientific = || {
        let value: f64 = text.parse().ok()?;
        (value.fract() == 0.0 && value < u64::MAX as f64).then_some(value as u64)
    };
    let count = text.parse().ok().or_else(scientific).filter(|&count| count > 0);
    count.ok_or_else(|| "expected a whole number from 1 to 1e18, such as 5000 or 1e6".into())
}

pub(crate) fn parse_index(text: &str) -> Result<OrderIndex, &'static str> {
    text.parse().map_err(|_| "expected all the digits of an order index, such as 75")
}
