use flowshop::{Method, NamedInstance, OrderIndex, Orders, Search, SearchError};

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
}

#[derive(clap::Args)]
#[command(next_help_heading = "Search")]
pub(crate) struct SearchArgs {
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

    /// ss1, ss2: run only this tie order, to replay a result
    #[arg(long, value_name = "INDEX", value_parser = parse_index)]
    order: Option<OrderIndex>,
}

impl SearchArgs {
    pub(crate) fn search(&self) -> anyhow::Result<Search> {
        use MethodName::*;
        self.check_flags()?;
        let orders = self.order.clone().map(Orders::One).or(self.orders.clone());
        let orders = orders.unwrap_or(Orders::Sample(1024));
        let method = match self.method {
            Neh => Method::Neh,
            Ss1 => Method::Ss1 { orders },
            Ss2 => Method::Ss2 { orders, keep: self.keep.unwrap_or(3) },
        };
        Ok(Search::new(method).with_seed(self.seed))
    }

    /// A flag of another method is refused if the result would not be what was asked for. Mere
    /// amounts get a note, so that a script can loop over methods.
    fn check_flags(&self) -> anyhow::Result<()> {
        use MethodName::*;
        let amounts: [(_, _, &[_]); 2] = [
            ("--orders", self.orders.is_some(), &[Ss1, Ss2]),
            ("--keep", self.keep.is_some(), &[Ss2]),
        ];
        let requests: [(_, _, &[_]); 1] = [("--order", self.order.is_some(), &[Ss1, Ss2])];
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
pub(crate) fn refusal(named: &NamedInstance, error: SearchError) -> anyhow::Error {
    let advice = match error {
        SearchError::TooManyOrders(_) => ": give --orders a number, such as 1e6",
        _ => "",
    };
    bad_input(format!("{}: {error}{advice}", named.name))
}

fn parse_orders(text: &str) -> Result<Orders, String> {
    if text == "all" { Ok(Orders::All) } else { parse_count(text).map(Orders::Sample) }
}

/// A whole number above zero, such as `5000`, `5_000` or `2.5e6`.
pub(crate) fn parse_count(text: &str) -> Result<u64, String> {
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
