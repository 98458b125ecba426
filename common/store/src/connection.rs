//! A few connections, each request under a time limit.
//!
//! sqlx's pool does not fit: it reports a time-out in place of why it cannot connect, and it waits
//! without limit on a returned connection that has gone silent.

use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, Instant};

use sqlx::postgres::{PgArguments, PgConnectOptions, PgRow};
use sqlx::query::Query;
use sqlx::{Connection, FromRow, PgConnection, Postgres};
use tokio::sync::Semaphore;

use crate::{Result, StoreError};

/// How long a service waits for an answer before it takes the connection for dead.
const SERVICE_PATIENCE: Duration = Duration::from_secs(10);
/// How long a command does, which may be deleting a million slices.
const COMMAND_PATIENCE: Duration = Duration::from_secs(600);
/// A connection that has rested this long is pinged first: the server may have restarted.
const STALE: Duration = Duration::from_secs(3);

type Statement<'q> = Query<'q, Postgres, PgArguments>;

/// A nehive database. Clones share its connections, which open when they are first needed.
#[derive(Clone)]
pub struct Store {
    options: Arc<PgConnectOptions>,
    patience: Duration,
    permits: Arc<Semaphore>,
    idle: Arc<Mutex<Vec<(PgConnection, Instant)>>>,
}

impl Store {
    /// For a command that does its work and exits.
    pub fn for_command(url: &str) -> Result<Self> {
        let options: PgConnectOptions = url.parse().map_err(|_| StoreError::Url)?;
        Ok(Self {
            options: Arc::new(options.application_name("nehive")),
            patience: COMMAND_PATIENCE,
            permits: Arc::new(Semaphore::new(1)),
            idle: Arc::default(),
        })
    }

    /// For a process that must notice a silent server. It shares no connection with `self`.
    pub fn for_service(&self, connections: usize) -> Self {
        Self {
            options: Arc::clone(&self.options),
            patience: SERVICE_PATIENCE,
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
        let rows = self.within(self.patience, statement.fetch_all(&mut connection)).await;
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
            // A frozen client must not keep its locks. Compiling queries only slows these ones.
            let settings = "set idle_in_transaction_session_timeout = '60s'; set jit = off";
            sqlx::raw_sql(settings).execute(&mut connection).await?;
            Ok(connection)
        };
        self.within(SERVICE_PATIENCE, connect).await
    }

    pub(crate) async fn ask<T>(&self, request: impl Future<Output = sqlx::Result<T>>) -> Result<T> {
        self.within(self.patience, request).await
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
