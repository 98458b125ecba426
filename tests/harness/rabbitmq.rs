use std::fs::File;
use std::io::Write;
use std::os::unix::fs::OpenOptionsExt;
use std::sync::OnceLock;

use lapin::options::BasicPublishOptions;
use lapin::{BasicProperties, Connection, ConnectionProperties};

use crate::server::{Kind, Server};
use crate::{PASSWORD, run};

pub type RabbitMq = Server<Broker>;

pub struct Broker;

impl Kind for Broker {
    const NAME: &str = "rabbitmq";
    const CRASH: &str = "KILL";

    fn is_ready(server: &RabbitMq) -> bool {
        server.listens()
    }
}

impl RabbitMq {
    /// The one for all tests that leave it running. Each dispatcher has a queue of its own there.
    pub fn shared() -> &'static Self {
        static SHARED: OnceLock<RabbitMq> = OnceLock::new();
        SHARED.get_or_init(Self::started)
    }

    pub fn url(&self) -> String {
        format!("amqp://nehive:{PASSWORD}@127.0.0.1:{}/%2f", self.port())
    }

    /// Started nodes of one broker cluster.
    pub fn cluster<const N: usize>() -> [Self; N] {
        let mut nodes = [(); N].map(|()| Self::stopped());
        let first = nodes[0].port();
        for node in &mut nodes {
            node.environment.push(("NEHIVE_EPMD_PORT", (first + 2).to_string()));
            let mut cookie = File::options();
            let cookie = cookie
                .write(true)
                .create_new(true)
                .mode(0o400)
                .open(node.folder().join(".erlang.cookie"));
            cookie.unwrap().write_all(PASSWORD.as_bytes()).unwrap();
            node.start();
            node.control("await_startup");
            if node.port() != first {
                for step in
                    ["stop_app", &format!("join_cluster nehive-{first}@localhost"), "start_app"]
                {
                    node.control(step);
                }
            }
        }
        nodes
    }

    /// Runs rabbitmqctl with these space-separated arguments.
    pub fn control(&self, arguments: &str) -> String {
        run(self.script("rabbitmqctl").arg("--silent").args(arguments.split(' '))).success().stdout
    }

    pub fn publish(&self, queue: &str, messages: &[Vec<u8>]) {
        self.on_channel(async |channel| {
            channel.confirm_select(Default::default()).await?;
            for message in messages {
                let (options, properties) =
                    (BasicPublishOptions::default(), BasicProperties::default());
                channel
                    .basic_publish("".into(), queue.into(), options, message, properties)
                    .await?
                    .await?;
            }
            Ok(())
        });
    }

    /// Takes every waiting message out of a queue.
    pub fn drain(&self, queue: &str) -> Vec<Vec<u8>> {
        self.on_channel(async |channel| {
            let mut messages = Vec::new();
            declare(&channel, queue).await?;
            let options = lapin::options::BasicGetOptions { no_ack: true };
            while let Some(message) = channel.basic_get(queue.into(), options).await? {
                messages.push(message.delivery.data);
            }
            Ok(messages)
        })
    }

    pub fn delete_queue(&self, queue: &str) {
        self.on_channel(async |channel| {
            channel.queue_delete(queue.into(), Default::default()).await
        });
    }

    pub fn depth(&self, queue: &str) -> u32 {
        self.on_channel(async |channel| declare(&channel, queue).await).message_count()
    }

    fn on_channel<T>(&self, work: impl AsyncFnOnce(lapin::Channel) -> lapin::Result<T>) -> T {
        let session = async {
            let connection =
                Connection::connect(&self.url(), ConnectionProperties::default()).await?;
            let result = work(connection.create_channel().await?).await?;
            connection.close(200, "done".into()).await.map(|()| result)
        };
        tokio::runtime::Runtime::new().unwrap().block_on(session).unwrap()
    }
}

/// As nehive declares it, since a fault may just have removed it.
async fn declare(channel: &lapin::Channel, queue: &str) -> lapin::Result<lapin::Queue> {
    let options = lapin::options::QueueDeclareOptions { durable: true, ..Default::default() };
    let mut arguments = lapin::types::FieldTable::default();
    arguments.insert("x-queue-type".into(), lapin::types::AMQPValue::LongString("classic".into()));
    arguments.insert("x-expires".into(), lapin::types::AMQPValue::LongInt(60_000));
    channel.queue_declare(queue.into(), options, arguments).await
}
