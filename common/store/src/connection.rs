//! A few connections, each request under a time limit.
//!
//! sqlx's pool does not fit: it reports a time-out in place of why it cannot connect, and it waits
//! without limit on a returned connection that has gone silent.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, Instant};

use sqlx::postgres::{PgArguments, PgConnectOptions, PgRow};
use sqlx::query::Query;
use sqlx::{AssertSqlSafe, Connection, FromRow, PgConnection, Postgres};
use tokio::sync::Semaphore;

use crate::{Result, StoreError, options, pooler};

/// The server gives a request up before the client does. Otherwise it would go on with it, and
/// behind a lock every retry would take another connection.
#[derive(Clone, Copy)]
struct Patience {
    client: Duration,
    server: &'static str,
}

const SERVICE: Patience = Patience {
    client: Duration::from_secs(10),
    server: "set statement_timeout = '8s'; set lock_timeout = '5s'",
};
/// A command may be deleting a million slices.
const COMMAND: Patience = Patience {
    client: Duration::from_secs(600),
    server: "set statement_timeout = '590s'; set lock_timeout = '60s'",
};
/// A frozen client must not keep its locks. Compiling queries only slows these ones.
const SETTINGS: &str = "set idle_in_transaction_session_timeout = '60s'; set jit = off";
/// A connection that has rested this long is pinged first: the server may have restarted.
const STALE: Duration = Duration::from_secs(3);

type Statement<'q> = Query<'q, Postgres, PgArguments>;

/// A nehive database. Clones share its connections, which open when they are first needed.
#[derive(Clone)]
pub struct Store {
    options: Arc<PgConnectOptions>,
    patience: Patience,
    has_own_sessions: Arc<AtomicBool>,
    permits: Arc<Semaphore>,
    idle: Arc<Mutex<Vec<(PgConnection, Instant)>>>,
}

impl Store {
    /// For a command that does its work and exits.
    pub fn for_command(url: &str) -> Result<Self> {
        Ok(Self {
            options: Arc::new(options::parse(url)?),
            patience: COMMAND,
            has_own_sessions: Arc::default(),
            permits: Arc::new(Semaphore::new(1)),
            idle: Arc::default(),
        })
    }

    /// For a process that must notice a silent server. It shares no connection with `self`.
    pub fn for_service(&self, connections: usize) -> Self {
        Self {
            options: Arc::clone(&self.options),
            patience: SERVICE,
            has_own_sessions: Arc::clone(&self.has_own_sessions),
            permits: Arc::new(Semaphore::new(connections)),
            idle: Arc::default(),
        }
    }

    pub fn address(&self) -> String {
        let options = &self.options;
        let socket = options.get_socket().map(|path| path.display().to_string());
        let database = options.get_database().unwrap_or(options.get_username());
        format!(
            "{}:{}/{database}",
            socket.as_deref().unwrap_or(options.get_host()),
            options.get_port()
        )
    }

    pub(crate) async fn rows<T: for<'r> FromRow<'r, PgRow>>(
        &self,
        statement: Statement<'_>,
    ) -> Result<Vec<T>> {
        let _permit = self.permits.acquire().await;
        let mut connection = self.idle_or_new_connection().await?;
        let rows = self.ask(statement.fetch_all(&mut connection)).await;
        // A connection that failed, or whose request was dropped half way, is never used again.
        match rows {
            Err(StoreError::Unreachable { .. }) => self.idle().clear(),
            Err(_) => {}
            Ok(_) => self.idle().push((connection, Instant::now())),
        }
        rows?.iter().map(|row| T::from_row(row).map_err(|error| self.error(error))).collect()
    }

    pub(crate) async fn row<T: for<'r> FromRow<'r, PgRow>>(
        &self,
        statement: Statement<'_>,
    ) -> Result<T> {
        self.rows(statement).await?.pop().ok_or_else(|| self.error(sqlx::Error::RowNotFound))
    }

    pub(crate) async fn execute(&self, statement: Statement<'_>) -> Result<()> {
        self.rows::<()>(statement).await.map(drop)
    }

    /// A connection of the caller's own, for a transaction.
    pub(crate) async fn connect(&self) -> Result<PgConnection> {
        let connect = async {
            let mut connection = PgConnection::connect_with(&self.options).await?;
            if !self.has_own_sessions.load(Relaxed)
                && pooler::shares_sessions(&mut connection, &self.options).await?
            {
                return Ok(None);
            }
            self.has_own_sessions.store(true, Relaxed);
            let settings = AssertSqlSafe(format!("{SETTINGS}; {}", self.patience.server));
            sqlx::raw_sql(settings).execute(&mut connection).await?;
            Ok(Some(connection))
        };
        let connection = self.within(SERVICE.client, connect).await?;
        connection.ok_or_else(|| StoreError::SharedSessions { address: self.address() })
    }

    pub(crate) async fn ask<T>(&self, request: impl Future<Output = sqlx::Result<T>>) -> Result<T> {
        self.within(self.patience.client, request).await
    }

    async fn idle_or_new_connection(&self) -> Result<PgConnection> {
        let idle = self.idle().pop();
        if let Some((mut connection, since)) = idle
            && (since.elapsed() < STALE || self.within(STALE, connection.ping()).await.is_ok())
        {
            return Ok(connection);
        }
        self.connect().await
    }

    fn idle(&self) -> MutexGuard<'_, Vec<(PgConnection, Instant)>> {
        self.idle.lock().expect("no holder of this lock panics")
    }

    async fn within<T>(
        &self,
        limit: Duration,
        request: impl Future<Output = sqlx::Result<T>>,
    ) -> Result<T> {
        match tokio::time::timeout(limit, request).await {
            Ok(answer) => answer.map_err(|error| self.error(error)),
            Err(_) => {
                let cause = format!("no answer in {} s", limit.as_secs());
                Err(StoreError::Unreachable { address: self.address(), cause })
            }
        }
    }

    fn error(&self, error: sqlx::Error) -> StoreError {
        let address = self.address();
        match error {
            // Another client's prepared statement, or ours gone: a pooler that passed the probe.
            sqlx::Error::Database(error)
                if matches!(error.code().as_deref(), Some("42P05" | "26000")) =>
            {
                StoreError::SharedSessions { address }
            }
            sqlx::Error::Database(error) => StoreError::Refused {
                address,
                code: error.code().unwrap_or_default().into_owned(),
                message: error.message().to_owned(),
            },
            sqlx::Error::ColumnDecode { index, source } => {
                StoreError::Damaged(format!("{index}: {source}"))
            }
            sqlx::Error::Io(error) => StoreError::Unreachable { address, cause: error.to_string() },
            other => StoreError::Unreachable { address, cause: other.to_string() },
        }
    }
}
