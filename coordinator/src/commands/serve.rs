use std::net::{Ipv4Addr, SocketAddr};

use anyhow::Context;
use frontend::failure::bad_input;
use queue::Broker;
use service::{LogArgs, ServiceArgs};
use store::Store;
use tokio::net::TcpListener;
use tracing::{info, warn};

use crate::dashboard::{self, Access};
use crate::dispatcher;

const DEFAULT_PORT: u16 = 8642;
const DASHBOARD_CONNECTIONS: usize = 2;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Where to serve the dashboard, /metrics and /healthz [default: 127.0.0.1:8642]
    #[arg(long, value_name = "ADDR")]
    listen: Option<SocketAddr>,

    /// What visitors must give, as a bearer token or a password. Needed beyond loopback
    #[arg(long, env = "NEHIVE_TOKEN", hide_env_values = true)]
    token: Option<String>,

    /// Let anyone who can reach the address read the dashboard
    #[arg(long)]
    no_token: bool,

    #[command(flatten)]
    services: ServiceArgs,

    #[command(flatten)]
    logs: LogArgs,
}

impl Args {
    pub(crate) async fn run(self) -> anyhow::Result<()> {
        self.logs.init(tracing::Level::INFO);
        let address = self.listen.unwrap_or((Ipv4Addr::LOCALHOST, DEFAULT_PORT).into());
        let access = self.access(address)?;
        let store = Store::for_command(self.services.database_url()?)?;
        let broker = Broker::new(self.services.amqp_url()?)?;
        match TcpListener::bind(address)
            .await
            .with_context(|| format!("cannot listen on {address}"))
        {
            Ok(listener) => {
                info!("listening on http://{}", listener.local_addr()?);
                let router = dashboard::router(store.for_service(DASHBOARD_CONNECTIONS), access);
                tokio::spawn(axum::serve(listener, router).into_future());
            }
            // A second coordinator on one machine is still of use as a standby.
            Err(error) if self.listen.is_none() => warn!("{error:#}; going on without a dashboard"),
            Err(error) => return Err(error),
        }
        tokio::select! {
            () = service::termination()? => Ok(()),
            error = dispatcher::run(&store, &broker) => Err(error),
        }
    }

    fn access(&self, address: SocketAddr) -> anyhow::Result<Access> {
        match self.token.as_deref().filter(|token| !token.is_empty()) {
            Some(token) => Ok(Access::Token(token.into())),
            None if self.no_token => Ok(Access::Anyone),
            None if address.ip().is_loopback() => Ok(Access::Local),
            None => Err(bad_input(format!(
                "others can reach {address}: set NEHIVE_TOKEN, or pass --no-token"
            ))),
        }
    }
}
