use lapin::options::{BasicPublishOptions, ConfirmSelectOptions};
use lapin::{BasicProperties, Confirmation};
use uuid::Uuid;

use crate::broker::Link;
use crate::{Broker, Message, QueueError};

const PERSISTENT: u8 = 2;

/// The sending end of a database's queue.
pub struct Publisher(Link);

impl Publisher {
    pub async fn connect(broker: &Broker, database: Uuid) -> Result<Self, QueueError> {
        let link = broker.open(database).await?;
        broker.ask(link.channel.confirm_select(ConfirmSelectOptions::default())).await?;
        Ok(Self(link))
    }

    /// How many messages wait for a worker.
    pub async fn depth(&self) -> Result<u32, QueueError> {
        self.0.declare().await
    }

    /// Returns once the broker has confirmed every message.
    pub async fn publish(&self, messages: &[Message]) -> Result<(), QueueError> {
        let Link { broker, channel, queue, .. } = &self.0;
        let options = BasicPublishOptions { mandatory: true, ..BasicPublishOptions::default() };
        let properties = BasicProperties::default().with_delivery_mode(PERSISTENT);
        let mut confirms = Vec::with_capacity(messages.len());
        for message in messages {
            let bytes = message.encode();
            let sent = channel.basic_publish(
                "".into(),
                queue.clone(),
                options,
                &bytes,
                properties.clone(),
            );
            confirms.push(broker.ask(sent).await?);
        }
        for confirm in confirms {
            // A message that no queue took is confirmed too, with itself returned.
            if broker.ask(confirm).await? != Confirmation::Ack(None) {
                return Err(broker.error("it did not take a message"));
            }
        }
        Ok(())
    }
}
