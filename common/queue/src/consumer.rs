use futures_util::StreamExt;
use lapin::Channel;
use lapin::options::{BasicAckOptions, BasicConsumeOptions, BasicQosOptions};
use lapin::types::FieldTable;
use uuid::Uuid;

use crate::link::{Link, queue_name};
use crate::{Broker, Message, MessageError, QueueError};

/// The receiving end of one dispatcher's queue after another.
pub struct Consumer {
    link: Link,
    subscription: Option<Subscription>,
}

struct Subscription {
    queue: Uuid,
    channel: Channel,
    deliveries: lapin::Consumer,
}

impl Consumer {
    pub async fn connect(broker: &Broker) -> Result<Self, QueueError> {
        Ok(Self { link: Link::open(broker).await?, subscription: None })
    }

    pub fn queue(&self) -> Option<Uuid> {
        self.subscription.as_ref().map(|subscription| subscription.queue)
    }

    /// Moves to a queue, to hold at most `prefetch` messages at a time. Returns whether it is there.
    pub async fn subscribe(&mut self, queue: Uuid, prefetch: u16) -> Result<bool, QueueError> {
        let link = &self.link;
        if let Some(old) = self.subscription.take() {
            link.ask(old.channel.close(200, "moving on".into())).await?;
        }
        let Some(channel) = link.find(queue).await? else { return Ok(false) };
        link.ask(channel.basic_qos(prefetch, BasicQosOptions::default())).await?;
        let (options, arguments) = (BasicConsumeOptions::default(), FieldTable::default());
        let deliveries = link
            .ask(channel.basic_consume(queue_name(queue), "".into(), options, arguments))
            .await?;
        self.subscription = Some(Subscription { queue, channel, deliveries });
        Ok(true)
    }

    /// Without a subscription it only waits for the connection to fail. It is safe to cancel.
    pub async fn next(&mut self) -> Result<Delivery, QueueError> {
        let Some(subscription) = &mut self.subscription else { return Err(self.link.loss().await) };
        match subscription.deliveries.next().await {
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
        self.link.close().await;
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
