//! Creates, upgrades and checks the schema.

use sqlx::migrate::{Migration, MigrationType, Migrator};
use sqlx::{SqlSafeStr, query};
use uuid::Uuid;

use crate::{Result, Store, StoreError};

/// A released migration is never edited: sqlx would refuse its checksum.
const MIGRATIONS: [(&str, &str); 2] = [
    ("campaigns", include_str!("../../../migrations/0001_campaigns.sql")),
    ("checkpoints", include_str!("../../../migrations/0002_checkpoints.sql")),
];
const VERSION: i64 = MIGRATIONS.len() as i64;
const UNDEFINED_TABLE: &str = "42P01";

impl Store {
    /// Brings the schema to this binary's version, which it returns.
    pub async fn migrate(&self) -> Result<i64> {
        match self.check_schema().await {
            Ok(_) => return Ok(VERSION),
            Err(StoreError::NoSchema | StoreError::OlderSchema { .. }) => {}
            Err(error) => return Err(error),
        }
        let migration = |((name, sql), version): ((&'static str, &'static str), i64)| {
            Migration::new(version, name.into(), MigrationType::Simple, sql.into_sql_str(), false)
        };
        let mut migrator =
            Migrator::with_migrations(MIGRATIONS.into_iter().zip(1..).map(migration).collect());
        migrator.create_schema("nehive");
        migrator.dangerous_set_table_name("nehive.migrations");
        let migrated = migrator.run_direct(None, &mut self.connect().await?, false).await;
        migrated.map(|()| VERSION).map_err(|error| StoreError::Migration(error.to_string()))
    }

    /// As [`Self::check_schema`], but creates a schema that is missing. An upgrade is left to
    /// [`Self::migrate`], since it locks out older workers.
    pub async fn ensure_schema(&self) -> Result<Uuid> {
        match self.check_schema().await {
            Err(StoreError::NoSchema) => {
                self.migrate().await?;
                self.check_schema().await
            }
            checked => checked,
        }
    }

    /// Makes sure that the schema is the one this binary knows, and returns the database's id.
    pub async fn check_schema(&self) -> Result<Uuid> {
        let sql = "select (select max(version) from nehive.migrations), id from nehive.settings";
        match self.row::<(Option<i64>, Uuid)>(query(sql)).await {
            Ok((Some(VERSION), id)) => Ok(id),
            Ok((Some(found), _)) if found > VERSION => {
                Err(StoreError::NewerSchema { found, known: VERSION })
            }
            Ok((found, _)) => {
                Err(StoreError::OlderSchema { found: found.unwrap_or(0), known: VERSION })
            }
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
