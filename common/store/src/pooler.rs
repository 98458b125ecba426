//! Tells a pooler that shares sessions out by the transaction. Behind one, neither the dispatcher's
//! lock nor a time-out would hold.

use std::time::Duration;

use sqlx::postgres::PgConnectOptions;
use sqlx::{Connection, PgConnection, Row, raw_sql};

const TRIES: usize = 3;
/// A pool of sessions that is full keeps a second client waiting.
const PATIENCE: Duration = Duration::from_secs(2);

/// It leaves nothing in the session, which may be someone else's next.
pub(crate) async fn shares_sessions(
    connection: &mut PgConnection,
    options: &PgConnectOptions,
) -> sqlx::Result<bool> {
    // A pooler passes start-up parameters on as SET commands.
    let sql = "select source = 'client' from pg_settings where name = 'application_name'";
    if raw_sql(sql).fetch_one(&mut *connection).await?.try_get(0)? {
        return Ok(false);
    }
    let second = async {
        let mut second = PgConnection::connect_with(options).await?;
        backend(&mut second).await.map(|_| second)
    };
    let Ok(Ok(mut second)) = tokio::time::timeout(PATIENCE, second).await else { return Ok(false) };
    let own = backend(connection).await?;
    for _ in 0..TRIES {
        if backend(&mut second).await? == own || backend(connection).await? != own {
            return Ok(true);
        }
    }
    second.close().await.map(|()| false)
}

async fn backend(connection: &mut PgConnection) -> sqlx::Result<i32> {
    raw_sql("select pg_backend_pid()").fetch_one(connection).await?.try_get(0)
}
