//! Creates, upgrades and checks the schema.

use sqlx::migrate::{Migration, MigrationType, Migrator};
use sqlx::{Connection, PgConnection, SqlSafeStr, query, query_scalar, raw_sql};

use crate::dispatch::LOCK;
use crate::{Result, Store, StoreError};

macro_rules! joined {
    ($($file:literal),+) => {
        concat!($(include_str!(concat!("../../../migrations/", $file))),+)
    };
}

/// A released migration is never edited: sqlx would refuse its checksum.
const MIGRATIONS: [(&str, &str); 3] = [
    ("campaigns", joined!("0001_campaigns.sql")),
    (
        "checks",
        joined!(
            "0002_checks/1_tables.sql",
            "0002_checks/2_views.sql",
            "0002_checks/3_workers.sql",
            "0002_checks/4_dispatcher.sql",
            "0002_checks/5_submitters.sql",
            "0002_checks/6_rights.sql"
        ),
    ),
    (
        "runs and proofs",
        joined!(
            "0003_runs_and_proofs/1_tables.sql",
            "0003_runs_and_proofs/2_views.sql",
            "0003_runs_and_proofs/3_workers.sql",
            "0003_runs_and_proofs/4_dispatcher.sql",
            "0003_runs_and_proofs/5_submitters.sql",
            "0003_runs_and_proofs/6_rights.sql"
        ),
    ),
];
const VERSION: i64 = MIGRATIONS.len() as i64;
const UNDEFINED_TABLE: &str = "42P01";

impl Store {
    /// Brings the schema to this binary's version, which it returns.
    pub async fn migrate(&self) -> Result<i64> {
        match self.check_schema().await {
            Ok(()) => return Ok(VERSION),
            Err(StoreError::NoSchema | StoreError::OlderSchema { .. }) => {}
            Err(error) => return Err(error),
        }
        let migrated = apply_migrations(&mut self.connect().await?).await;
        migrated.map(|()| VERSION).map_err(|error| StoreError::Migration(error.to_string()))
    }

    /// As [`Self::check_schema`], but creates a schema that is missing. An upgrade is left to
    /// [`Self::migrate`], since it locks out older workers.
    pub async fn ensure_schema(&self) -> Result<()> {
        match self.check_schema().await {
            Err(StoreError::NoSchema) => self.migrate().await.map(drop),
            checked => checked,
        }
    }

    /// Makes sure that the schema is the one this binary knows.
    pub async fn check_schema(&self) -> Result<()> {
        match self.row(query("select max(version) from nehive.migrations")).await {
            Ok((Some(VERSION),)) => Ok(()),
            Ok((Some(found @ ..VERSION),)) => {
                Err(StoreError::OlderSchema { found, known: VERSION })
            }
            Ok((Some(found),)) => Err(StoreError::NewerSchema { found, known: VERSION }),
            Ok((None,)) => Err(StoreError::NoSchema),
            Err(error) if error.has_code(UNDEFINED_TABLE) => Err(StoreError::NoSchema),
            Err(error) => Err(error),
        }
    }

    pub async fn server_version(&self) -> Result<String> {
        self.row(query("select current_setting('server_version')")).await.map(|(version,)| version)
    }

    /// The server's connections in use, and its limit.
    pub async fn connection_usage(&self) -> Result<(i64, i64)> {
        self.row(query("select sum(numbackends), current_setting('max_connections')::bigint from pg_stat_database")).await
    }
}

/// All in one transaction, so that an upgrade that is cut off leaves the schema as it was.
async fn apply_migrations(connection: &mut PgConnection) -> sqlx::Result<()> {
    let migration = |((name, sql), version): ((&'static str, &'static str), i64)| {
        Migration::new(version, name.into(), MigrationType::Simple, sql.into_sql_str(), false)
    };
    let mut migrator =
        Migrator::with_migrations(MIGRATIONS.into_iter().zip(1..).map(migration).collect());
    migrator.dangerous_set_table_name("nehive.migrations");
    migrator.set_locking(false);

    let mut transaction = connection.begin().await?;
    raw_sql("set local statement_timeout = 0").execute(&mut *transaction).await?;
    query("select pg_advisory_xact_lock($1, 2)").bind(LOCK).execute(&mut *transaction).await?;
    // Even `if not exists` needs the right to create schemas, which a schema's owner may lack.
    let sql = "select not exists (select from pg_namespace where nspname = 'nehive')";
    if query_scalar(sql).fetch_one(&mut *transaction).await? {
        migrator.create_schema("nehive");
    }
    migrator.run_direct(None, &mut *transaction, false).await?;
    transaction.commit().await
}
