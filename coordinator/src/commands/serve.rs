use queue::Broker;
use service::{LogArgs, ServiceArgs};
use store::Store;

use crate::dispatcher;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    services: ServiceArgs,

    #[command(flatten)]
    logs: LogArgs,
}

impl Args {
    pub(crate) async fn run(self) -> anyhow::Result<()> {
        self.logs.init(tracing::Level::INFO);
        let store = Store::for_command(self.services.database_url()?)?;
        let broker = Broker::new(self.services.amqp_url()?)?;
        tokio::select! {
            () = service::termination()? => Ok(()),
            error = dispatcher::run(&store, &broker) => Err(error),
        }
    }
}
