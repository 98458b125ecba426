//! Private servers, started by the same script that `deploy/local` uses.

use std::net::{TcpListener, TcpStream};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicU16, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, OnceLock};

use lapin::options::BasicPublishOptions;
use lapin::{BasicProperties, Connection, ConnectionProperties};
use tempfile::TempDir;

use crate::process::send_signal;
use crate::{Process, open_folder, repository, run, wait_until};

/// Tests look for it in everything that nehive prints.
pub const PASSWORD: &str = "s3cretpassw0rd";

/// The first of five free ports. They lie below the range that outgoing connections draw from.
pub fn free_ports() -> u16 {
    static TAKEN: AtomicU16 = AtomicU16::new(0);
    let base = 10_000 + (std::process::id() % 12) as u16 * 1000;
    let mut candidates = std::iter::repeat_with(|| base + TAKEN.fetch_add(5, Relaxed));
    let is_free = |port| TcpListener::bind(("127.0.0.1", port)).is_ok();
    candidates.find(|&first| (first..first + 5).all(is_free)).unwrap()
}

struct Server {
    kind: &'static str,
    /// The signal that ends it with no chance to tidy up.
    crash: &'static str,
    port: u16,
    home: TempDir,
    running: Mutex<Option<Running>>,
}

struct Running {
    server: Process,
    /// Ends the server when this process goes, however it goes: its input closes then.
    watchdog: Child,
}

impl Server {
    fn new(kind: &'static str, crash: &'static str) -> Self {
        let server = Self {
            kind,
            crash,
            port: free_ports(),
            home: open_folder(),
            running: Mutex::new(None),
        };
        std::fs::create_dir(server.folder()).unwrap();
        server
    }

    fn folder(&self) -> PathBuf {
        self.home.path().join(self.kind)
    }

    fn script(&self, verb: &str) -> Command {
        let mut command = Command::new(repository().join("deploy/service"));
        command.arg(verb).arg(self.folder()).arg(self.port.to_string());
        command.env("NEHIVE_PASSWORD", PASSWORD).stdin(Stdio::null());
        command
    }

    fn running(&self) -> MutexGuard<'_, Option<Running>> {
        self.running.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
    }

    fn start(&self, is_ready: impl Fn() -> bool) {
        let mut server = Process::start(self.script(self.kind).process_group(0));
        let watchdog = Command::new("bash")
            .args([
                "-c",
                r#"read -r; kill -s "$1" -- "-$2"; sleep 1; rm -rf "$3""#,
                "watchdog",
                self.crash,
            ])
            .arg(server.id().to_string())
            .arg(self.home.path())
            .process_group(0)
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        wait_until(&format!("{} is ready", self.kind), || {
            assert!(server.is_running(), "{} did not start", self.kind);
            is_ready()
        });
        *self.running() = Some(Running { server, watchdog });
    }

    fn crash(&self) {
        if let Some(Running { mut server, mut watchdog }) = self.running().take() {
            watchdog.kill().unwrap();
            watchdog.wait().unwrap();
            send_signal(self.crash, -i64::from(server.id()));
            wait_until("the server is gone", || !server.is_running() && !self.listens());
        }
    }

    fn listens(&self) -> bool {
        TcpStream::connect(("127.0.0.1", self.port)).is_ok()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.crash();
    }
}

pub struct Postgres(Server);

impl Postgres {
    /// The one for all tests that leave it running.
    pub fn shared() -> &'static Self {
        static SHARED: OnceLock<Postgres> = OnceLock::new();
        SHARED.get_or_init(Self::started)
    }

    pub fn stopped() -> Self {
        Self(Server::new("postgres", "QUIT"))
    }

    pub fn started() -> Self {
        let postgres = Self::stopped();
        postgres.start();
        postgres
    }

    pub fn start(&self) {
        self.0.start(|| run(&mut self.psql("nehive", "nehive", "select 1")).code == Some(0));
    }

    /// Stops it with no checkpoint, so that the next start is a crash recovery.
    pub fn crash(&self) {
        self.0.crash();
    }

    pub fn port(&self) -> u16 {
        self.0.port
    }

    /// Where `extra.conf` goes.
    pub fn folder(&self) -> PathBuf {
        self.0.folder()
    }

    pub fn url(&self, user: &str, database: &str) -> String {
        format!("postgres://{user}:{PASSWORD}@127.0.0.1:{}/{database}", self.port())
    }

    pub fn psql(&self, user: &str, database: &str, sql: &str) -> Command {
        let mut psql = Command::new("psql");
        psql.args([
            "--no-psqlrc",
            "-qAt",
            "-v",
            "ON_ERROR_STOP=1",
            "-c",
            sql,
            &self.url(user, database),
        ]);
        psql
    }
}

pub struct RabbitMq(Server);

impl RabbitMq {
    /// The one for all tests that leave it running. Each database has a queue of its own there.
    pub fn shared() -> &'static Self {
        static SHARED: OnceLock<RabbitMq> = OnceLock::new();
        SHARED.get_or_init(Self::started)
    }

    pub fn stopped() -> Self {
        Self(Server::new("rabbitmq", "KILL"))
    }

    pub fn started() -> Self {
        let rabbitmq = Self::stopped();
        rabbitmq.start();
        rabbitmq
    }

    pub fn start(&self) {
        self.0.start(|| self.0.listens());
    }

    pub fn crash(&self) {
        self.0.crash();
    }

    pub fn port(&self) -> u16 {
        self.0.port
    }

    /// Where `extra.conf`, `advanced.config` and `data` are.
    pub fn folder(&self) -> PathBuf {
        self.0.folder()
    }

    pub fn url(&self) -> String {
        format!("amqp://nehive:{PASSWORD}@127.0.0.1:{}/%2f", self.port())
    }

    /// Runs rabbitmqctl with these space-separated arguments.
    pub fn control(&self, arguments: &str) -> String {
        run(self.0.script("rabbitmqctl").arg("--silent").args(arguments.split(' ')))
            .success()
            .stdout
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
    channel.queue_declare(queue.into(), options, arguments).await
}
