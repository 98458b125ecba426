use flowshop::{OrderIndex, TieSpace};

use crate::args::{InstanceArgs, parse_index, refusal};
use crate::output::{Output, Record};
use crate::records::{job_names, job_numbers};

#[derive(clap::Args)]
pub struct Args {
    /// The tie order to show
    #[arg(long, value_name = "INDEX", default_value = "0", value_parser = parse_index)]
    order: OrderIndex,

    #[command(flatten)]
    instances: InstanceArgs,

    #[command(flatten)]
    output: Output,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let mut records = Vec::new();
        for named in self.instances.load()? {
            let space = TieSpace::new(&named.instance);
            let order = space.order(&self.order).map_err(|error| refusal(&named, error))?;
            records.push(
                Record::default()
                    .column("instance", &*named.name)
                    .column("tie_groups", space.groups().count())
                    .column("tie_orders", space.size().to_string())
                    .detail("groups", space.groups().map(job_numbers).collect::<Vec<_>>())
                    .detail("order_index", self.order.to_string())
                    .detail("order", job_numbers(&order))
                    .detail("order_names", job_names(&named, &order)),
            );
        }
        self.output.detailed_list(&records)
    }
}
