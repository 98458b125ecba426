use futures_util::StreamExt;
use lapin::options::{BasicAckOptions, BasicConsumeOptions, BasicQosOptions};
use lapin::types::FieldTable;
use uuid::Uuid;

use crate::broker::Link;
use crate::{Broker, Message, MessageError, QueueError};

/// The receiving end of a database's queue.
pub struct Consumer {
    link: Link,
    deliveries: lapin::Consumer,
}

impl Consumer {
    /// Subscribes, to hold at most `prefetch` messages at a time.
    pub async fn connect(
        broker: &Broker,
        database: Uuid,
        prefetch: u16,
    ) -> Result<Self, QueueError> {
        let link = broker.open(database).await?;
        broker.ask(link.channel.basic_qos(prefetch, BasicQosOptions::default())).await?;
        let (options, arguments) = (BasicConsumeOptions::default(), FieldTable::default());
        let consume = link.channel.basic_consume(link.queue.clone(), "".into(), options, arguments);
        let deliveries = broker.ask(consume).await?;
        Ok(Self { link, deliveries })
    }

    pub async fn next(&mut self) -> Result<Delivery, QueueError> {
        match self.deliveries.next().await {
            Some(Ok(delivery)) => {
                Ok(Delivery { message: Message::decode(&delivery.data), acker: delivery.acker })
            }
            Some(Err(error)) => Err(self.link.broker.error(error)),
            // The broker's cancel, when the queue is deleted, ends the stream with no error.
            None => Err(self.link.broker.error("it ended the subscription")),
        }
    }

    /// Gives back the messages that were not acknowledged.
    pub async fn close(self) {
        // A broker that misses the goodbye takes them back when the connection drops.
        let _ = self.link.broker.ask(self.link.connection.close(200, "leaving".into())).await;
    }
}

pub struct Delivery {
    pub message: Result<Message, MessageError>,
    acker: lapin::Acker,
}

impl Delivery {
    pub async fn acknowledge(self) {
        // If this fails the message comes again, and the database turns it down.
        let _ = self.acker.ack(BasicAckOptions::default()).await;
    }
}
