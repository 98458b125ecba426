use service::ServiceArgs;
use store::Store;

use crate::output::{Output, Record};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    output: Output,

    #[command(flatten)]
    services: ServiceArgs,
}

impl Args {
    pub(crate) async fn run(self) -> anyhow::Result<()> {
        let store = Store::for_command(self.services.database_url()?)?;
        let version = store.migrate().await?;
        self.output.one(
            &Record::default()
                .column("database", store.address())
                .column("schema_version", version),
        )
    }
}
