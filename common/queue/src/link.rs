//! A connection to RabbitMQ, each request under a time limit.

use std::pin::pin;
use std::time::Duration;

use lapin::options::QueueDeclareOptions;
use lapin::protocol::{AMQPErrorKind, AMQPSoftError};
use lapin::types::{FieldTable, ShortString};
use lapin::{Channel, Connection, ErrorKind};
use tokio::time::{sleep, timeout};
use uuid::Uuid;

use crate::broker::PATIENCE;
use crate::{Broker, QueueError};

const POLL: Duration = Duration::from_millis(200);

pub(crate) fn queue_name(queue: Uuid) -> ShortString {
    format!("nehive.{queue}.slices").into()
}

pub(crate) struct Link {
    pub(crate) broker: Broker,
    connection: Connection,
}

impl Link {
    pub(crate) async fn open(broker: &Broker) -> Result<Self, QueueError> {
        Ok(Self { broker: broker.clone(), connection: broker.connect().await? })
    }

    pub(crate) async fn channel(&self) -> Result<Channel, QueueError> {
        self.ask(self.connection.create_channel()).await
    }

    /// A new channel, if the queue is here.
    pub(crate) async fn find(&self, queue: Uuid) -> Result<Option<Channel>, QueueError> {
        const NOT_FOUND: AMQPErrorKind = AMQPErrorKind::Soft(AMQPSoftError::NOTFOUND);
        let channel = self.channel().await?;
        let options = QueueDeclareOptions { passive: true, ..QueueDeclareOptions::default() };
        let look = async {
            match channel.queue_declare(queue_name(queue), options, FieldTable::default()).await {
                Ok(_) => Ok(true),
                Err(error) => match error.kind() {
                    ErrorKind::ProtocolError(cause) if *cause.kind() == NOT_FOUND => Ok(false),
                    _ => Err(error),
                },
            }
        };
        Ok(self.ask(look).await?.then_some(channel))
    }

    /// Waits an alarm out: the broker does not notice a close then, so each new connection would stay.
    pub(crate) async fn ask<T>(
        &self,
        request: impl Future<Output = lapin::Result<T>>,
    ) -> Result<T, QueueError> {
        let mut request = pin!(request);
        loop {
            let was_blocked = self.is_blocked();
            match timeout(PATIENCE, &mut request).await {
                Ok(answer) => return answer.map_err(|error| self.broker.error(error)),
                Err(_) if was_blocked || self.is_blocked() => {}
                Err(_) => return Err(self.broker.silence()),
            }
        }
    }

    fn is_blocked(&self) -> bool {
        let status = self.connection.status();
        status.blocked() && status.connected()
    }

    /// Resolves while the broker blocks this connection.
    pub(crate) async fn alarm(&self) -> QueueError {
        while !self.is_blocked() {
            sleep(POLL).await;
        }
        QueueError::Alarm { address: self.broker.address() }
    }

    /// Resolves once the connection is lost.
    pub(crate) async fn loss(&self) -> QueueError {
        while self.connection.status().connected() {
            sleep(POLL).await;
        }
        self.broker.error("the connection was lost")
    }

    pub(crate) async fn close(self) {
        // A broker that misses the goodbye tidies up when the connection drops.
        let _ = timeout(PATIENCE, self.connection.close(200, "leaving".into())).await;
    }
}
