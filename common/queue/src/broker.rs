//! Where RabbitMQ is, and what can be asked of it without a queue.

use std::time::Duration;

use lapin::tcp::OwnedTLSConfig;
use lapin::uri::{AMQPScheme, AMQPUri};
use lapin::{Connection, DefaultConnectionBuilder};
use uuid::Uuid;

use crate::link::Link;

/// A broker behind a dead link gives no answer rather than an error.
pub(crate) const PATIENCE: Duration = Duration::from_secs(10);
const HEARTBEAT_SECONDS: u16 = 10;
const ABOUT_SECURITY: [&str; 6] = ["ssl", "tls", "cert", "key", "verify", "server_name"];

#[derive(Debug, thiserror::Error)]
pub enum QueueError {
    #[error("AMQP_URL cannot be used: {0}")]
    Url(String),
    #[error("cannot reach RabbitMQ at {address}: {cause}")]
    Unreachable { address: String, cause: String },
    #[error("RabbitMQ at {address} is under a memory or disk alarm, and takes no messages")]
    Alarm { address: String },
    #[error(
        "the dispatcher's queue is at {theirs}, and AMQP_URL leads to another broker or virtual \
         host, {ours}: give all of them the same"
    )]
    Elsewhere { theirs: String, ours: String },
}

/// Where RabbitMQ is. It has no `Debug`, since it holds the password.
#[derive(Clone)]
pub struct Broker {
    uri: AMQPUri,
    trusted_certificates: Option<String>,
}

impl Broker {
    /// Reads an AMQP URL. Its `cacertfile` parameter names more certificates to trust. Any other
    /// demand for security is met or refused, never skipped.
    pub fn new(url: &str) -> Result<Self, QueueError> {
        let invalid = || QueueError::Url("it is not a valid AMQP URL".into());
        let mut uri: AMQPUri = url.parse().map_err(|_| invalid())?;
        uri.query.heartbeat.get_or_insert(HEARTBEAT_SECONDS);
        if uri.vhost.is_empty() {
            uri.vhost = "/".into();
        }
        let mut trusted_certificates = None;
        for (key, value) in url::Url::parse(url).map_err(|_| invalid())?.query_pairs() {
            let refusal = match &*key {
                _ if !ABOUT_SECURITY.iter().any(|word| key.to_lowercase().contains(word)) => {
                    continue;
                }
                "ssl" | "tls" if value == "false" => continue,
                _ if uri.scheme == AMQPScheme::AMQP => {
                    format!("{key} asks for TLS, so start it with amqps://")
                }
                "ssl" | "tls" | "verify" => continue,
                "cacertfile" => match std::fs::read_to_string(&*value) {
                    Ok(certificates) => {
                        trusted_certificates = Some(certificates);
                        continue;
                    }
                    Err(error) => format!("{value}: {error}"),
                },
                _ => format!("nehive cannot do what {key} asks"),
            };
            return Err(QueueError::Url(refusal));
        }
        Ok(Self { uri, trusted_certificates })
    }

    pub fn address(&self) -> String {
        format!("{}:{}", self.uri.authority.host, self.uri.authority.port)
    }

    /// The address with the virtual host.
    pub fn place(&self) -> String {
        format!("{} (virtual host {})", self.address(), self.uri.vhost)
    }

    /// Makes sure that the broker takes messages, with one that no queue gets.
    pub async fn check(&self) -> Result<(), QueueError> {
        let link = Link::open(self).await?;
        let channel = link.channel().await?;
        let publish = async {
            let (exchange, nowhere) = ("".into(), "nehive.check".into());
            channel
                .basic_publish(exchange, nowhere, Default::default(), &[], Default::default())
                .await?;
            // An alarm lets the first message through, and holds up what follows it.
            channel.close(200, "checked".into()).await
        };
        tokio::select! {
            published = link.ask(publish) => published?,
            alarm = link.alarm() => return Err(alarm),
        };
        link.close().await;
        Ok(())
    }

    pub async fn has_queue(&self, queue: Uuid) -> Result<bool, QueueError> {
        let link = Link::open(self).await?;
        let found = link.find(queue).await?.is_some();
        link.close().await;
        Ok(found)
    }

    pub(crate) async fn connect(&self) -> Result<Connection, QueueError> {
        let tls = OwnedTLSConfig { identity: None, cert_chain: self.trusted_certificates.clone() };
        let connect = async {
            let builder = DefaultConnectionBuilder::new()?;
            builder.with_uri(self.uri.clone()).with_tls_config(tls).connect().await
        };
        match tokio::time::timeout(PATIENCE, connect).await {
            Ok(connected) => connected.map_err(|error| self.error(error)),
            Err(_) => Err(self.silence()),
        }
    }

    pub(crate) fn silence(&self) -> QueueError {
        self.error(format_args!("no answer in {} s", PATIENCE.as_secs()))
    }

    pub(crate) fn error(&self, cause: impl ToString) -> QueueError {
        QueueError::Unreachable { address: self.address(), cause: cause.to_string() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_demand_for_tls_is_met_or_refused() {
        let refusal = |url| Broker::new(url).err().map(|error| error.to_string());
        assert_eq!(refusal("amqp://mq/%2f?heartbeat=5&ssl=false"), None);
        assert_eq!(refusal("amqps://mq/%2f?verify=verify_peer"), None);
        for (url, words) in [
            ("amqp://mq/%2f?ssl=true", "amqps://"),
            ("amqp://mq/%2f?cacertfile=ca.crt", "amqps://"),
            ("amqps://mq/%2f?certfile=client.crt", "what certfile asks"),
        ] {
            assert!(refusal(url).is_some_and(|refusal| refusal.contains(words)), "{url}");
        }
    }
}
