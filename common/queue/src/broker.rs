//! Connections to RabbitMQ, and the one queue.

use std::time::Duration;

use lapin::options::QueueDeclareOptions;
use lapin::tcp::OwnedTLSConfig;
use lapin::types::{AMQPValue, FieldTable, ShortString};
use lapin::uri::AMQPUri;
use lapin::{Channel, Connection, DefaultConnectionBuilder};
use uuid::Uuid;

/// A broker under a memory alarm, or behind a dead link, gives no answer rather than an error.
const PATIENCE: Duration = Duration::from_secs(10);
const HEARTBEAT_SECONDS: u16 = 10;

#[derive(Debug, thiserror::Error)]
pub enum QueueError {
    #[error("AMQP_URL cannot be used: {0}")]
    Url(String),
    #[error("cannot reach RabbitMQ at {address}: {cause}")]
    Unreachable { address: String, cause: String },
}

/// Where RabbitMQ is. It has no `Debug`, since it holds the password.
#[derive(Clone)]
pub struct Broker {
    uri: AMQPUri,
    trusted_certificates: Option<String>,
}

impl Broker {
    /// Reads an AMQP URL. Its `cacertfile` parameter names more certificates to trust.
    pub fn new(url: &str) -> Result<Self, QueueError> {
        let invalid = || QueueError::Url("it is not a valid AMQP URL".into());
        let mut uri: AMQPUri = url.parse().map_err(|_| invalid())?;
        uri.query.heartbeat.get_or_insert(HEARTBEAT_SECONDS);
        if uri.vhost.is_empty() {
            uri.vhost = "/".into();
        }
        let parameters = url::Url::parse(url).map_err(|_| invalid())?;
        let file = parameters.query_pairs().find(|(key, _)| key == "cacertfile");
        let read = |path: &str| {
            std::fs::read_to_string(path)
                .map_err(|error| QueueError::Url(format!("{path}: {error}")))
        };
        Ok(Self { uri, trusted_certificates: file.map(|(_, path)| read(&path)).transpose()? })
    }

    pub fn address(&self) -> String {
        format!("{}:{}", self.uri.authority.host, self.uri.authority.port)
    }

    /// Makes sure that the broker takes messages, with one that no queue gets.
    pub async fn check(&self) -> Result<(), QueueError> {
        let connection = self.connect().await?;
        let publish = async {
            let channel = connection.create_channel().await?;
            channel.confirm_select(Default::default()).await?;
            let (exchange, nowhere) = ("".into(), "nehive.check".into());
            channel
                .basic_publish(exchange, nowhere, Default::default(), &[], Default::default())
                .await?
                .await?;
            connection.close(200, "checked".into()).await
        };
        self.ask(publish).await
    }

    async fn connect(&self) -> Result<Connection, QueueError> {
        let tls = OwnedTLSConfig { identity: None, cert_chain: self.trusted_certificates.clone() };
        let connect = async {
            let builder = DefaultConnectionBuilder::new()?;
            builder.with_uri(self.uri.clone()).with_tls_config(tls).connect().await
        };
        self.ask(connect).await
    }

    pub(crate) async fn open(&self, database: Uuid) -> Result<Link, QueueError> {
        let connection = self.connect().await?;
        let channel = self.ask(connection.create_channel()).await?;
        let queue = format!("nehive.{database}.slices").into();
        let link = Link { broker: self.clone(), connection, channel, queue };
        link.declare().await?;
        Ok(link)
    }

    pub(crate) async fn ask<T>(
        &self,
        request: impl Future<Output = lapin::Result<T>>,
    ) -> Result<T, QueueError> {
        match tokio::time::timeout(PATIENCE, request).await {
            Ok(answer) => answer.map_err(|error| self.error(error)),
            Err(_) => Err(self.error("no answer in 10 s (is it under a memory or disk alarm?)")),
        }
    }

    pub(crate) fn error(&self, cause: impl ToString) -> QueueError {
        QueueError::Unreachable { address: self.address(), cause: cause.to_string() }
    }
}

/// A connection to one database's queue.
pub(crate) struct Link {
    pub(crate) broker: Broker,
    pub(crate) connection: Connection,
    pub(crate) channel: Channel,
    pub(crate) queue: ShortString,
}

impl Link {
    /// Creates the queue if it is missing, and counts the messages that wait in it.
    pub(crate) async fn declare(&self) -> Result<u32, QueueError> {
        // Classic, whatever the broker's default: a quorum queue's safety would only slow down
        // messages that the database can replace.
        let mut arguments = FieldTable::default();
        arguments.insert("x-queue-type".into(), AMQPValue::LongString("classic".into()));
        let options = QueueDeclareOptions { durable: true, ..QueueDeclareOptions::default() };
        let declare = self.channel.queue_declare(self.queue.clone(), options, arguments);
        Ok(self.broker.ask(declare).await?.message_count())
    }
}
