use lapin::options::{BasicPublishOptions, ConfirmSelectOptions, QueueDeclareOptions};
use lapin::types::{AMQPValue, FieldTable};
use lapin::{BasicProperties, Channel, Confirmation};
use uuid::Uuid;

use crate::link::{Link, queue_name};
use crate::{Broker, Message, QueueError};

/// The broker deletes a queue that has had no dispatcher and no worker for this long.
const EXPIRY_MILLISECONDS: i32 = 60_000;

/// The sending end of a queue of its own.
///
/// No queue is ever taken over. An older one may be on a broker node that is down, or belong to the
/// database that this one is a copy of.
pub struct Publisher {
    link: Link,
    channel: Channel,
    queue: Uuid,
}

impl Publisher {
    pub async fn connect(broker: &Broker) -> Result<Self, QueueError> {
        let link = Link::open(broker).await?;
        let channel = link.channel().await?;
        link.ask(channel.confirm_select(ConfirmSelectOptions::default())).await?;
        let publisher = Self { link, channel, queue: Uuid::new_v4() };
        publisher.depth().await.map(|_| publisher)
    }

    pub fn queue(&self) -> Uuid {
        self.queue
    }

    /// Creates the queue if it is missing, and counts the messages that wait in it.
    pub async fn depth(&self) -> Result<u32, QueueError> {
        // Classic, whatever the broker's default: a quorum queue's safety would only slow down
        // messages that the database can replace.
        let mut arguments = FieldTable::default();
        arguments.insert("x-queue-type".into(), AMQPValue::LongString("classic".into()));
        arguments.insert("x-expires".into(), AMQPValue::LongInt(EXPIRY_MILLISECONDS));
        // RabbitMQ 4.3 refuses a shared queue that is not durable.
        let options = QueueDeclareOptions { durable: true, ..QueueDeclareOptions::default() };
        let declare = self.channel.queue_declare(queue_name(self.queue), options, arguments);
        Ok(self.link.ask(declare).await?.message_count())
    }

    /// Returns once the broker has confirmed every message, which an [alarm](Self::alarm) puts off.
    pub async fn publish(&self, messages: &[Message]) -> Result<(), QueueError> {
        let Self { link, channel, queue } = self;
        let options = BasicPublishOptions { mandatory: true, ..BasicPublishOptions::default() };
        let mut confirms = Vec::with_capacity(messages.len());
        for message in messages {
            let (bytes, properties) = (message.encode(), BasicProperties::default());
            let sent =
                channel.basic_publish("".into(), queue_name(*queue), options, &bytes, properties);
            confirms.push(link.ask(sent).await?);
        }
        for confirm in confirms {
            // A message that no queue took is confirmed too, with itself returned.
            if link.ask(confirm).await? != Confirmation::Ack(None) {
                return Err(link.broker.error("it did not take a message"));
            }
        }
        Ok(())
    }

    /// Resolves while the broker is short of memory or disk, and holds every request up.
    pub async fn alarm(&self) -> QueueError {
        self.link.alarm().await
    }
}
