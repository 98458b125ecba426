//! Why work waits, and where workers find it.

use std::fmt;

use sqlx::query;
use uuid::Uuid;

use crate::columns::from_row;
use crate::{Campaign, Result, State, Store};

/// What even a worker may know of the cluster.
#[derive(Clone, Debug)]
pub struct Situation {
    pub has_dispatcher: bool,
    /// The live dispatcher's queue, once it has made one.
    pub queue: Option<Uuid>,
    /// Where the latest dispatcher had its queue.
    pub broker: Option<String>,
    /// Rises each time that a dispatcher has seen its queue.
    pub sweeps: i64,
    /// What has lately kept a dispatcher from sending work.
    pub trouble: Option<String>,
    /// Whether some campaign is unfinished, and neither paused nor cancelled.
    pub has_running: bool,
    pub has_paused: bool,
}

from_row!(Situation { has_dispatcher, queue, broker, sweeps, trouble, has_running, has_paused });

/// What keeps work waiting. Its text has the command that helps.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Obstacle {
    Paused(Option<String>),
    NoDispatcher,
    DispatcherTrouble(String),
    NoWorker,
    WorkerTrouble { worker: String, trouble: String },
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Paused(Some(name)) => {
                write!(f, "{name:?} is paused: `nehive resume` lets it go on")
            }
            Self::Paused(None) => write!(f, "a campaign is paused: `nehive resume` lets it go on"),
            Self::NoDispatcher => {
                write!(f, "no dispatcher is alive: start one with `nehive serve`")
            }
            Self::DispatcherTrouble(trouble) => {
                write!(f, "the dispatcher cannot send work: {trouble}")
            }
            Self::NoWorker => write!(f, "no worker is alive: start one with `nehive-worker`"),
            Self::WorkerTrouble { worker, trouble } => {
                write!(f, "worker {worker} is idle: {trouble}")
            }
        }
    }
}

impl Situation {
    pub fn dispatcher_obstacle(&self) -> Option<Obstacle> {
        let trouble = self.trouble.clone().map(Obstacle::DispatcherTrouble);
        trouble.or((!self.has_dispatcher).then_some(Obstacle::NoDispatcher))
    }

    /// Why there is work that no worker gets.
    pub fn obstacles(&self) -> Vec<Obstacle> {
        let dispatcher = self.dispatcher_obstacle().filter(|_| self.has_running);
        dispatcher.into_iter().chain(self.has_paused.then_some(Obstacle::Paused(None))).collect()
    }
}

impl Store {
    pub async fn situation(&self) -> Result<Situation> {
        self.row(query("select * from nehive.situation()")).await
    }

    /// The live workers that cannot work, or else that there is none.
    pub async fn worker_obstacles(&self) -> Result<Vec<Obstacle>> {
        const MOST_NAMED: i64 = 3;
        let sql =
            "select worker, trouble from nehive.workers order by trouble is null, worker limit $1";
        let workers = self.rows::<(String, Option<String>)>(query(sql).bind(MOST_NAMED)).await?;
        if workers.is_empty() {
            return Ok(vec![Obstacle::NoWorker]);
        }
        let troubled = workers.into_iter().filter_map(|(worker, trouble)| Some((worker, trouble?)));
        Ok(troubled.map(|(worker, trouble)| Obstacle::WorkerTrouble { worker, trouble }).collect())
    }

    /// What keeps any of these campaigns from going on.
    pub async fn obstacles(&self, campaigns: &[Campaign]) -> Result<Vec<Obstacle>> {
        let paused = campaigns.iter().filter(|campaign| campaign.state == State::Paused);
        let mut obstacles: Vec<_> =
            paused.map(|paused| Obstacle::Paused(Some(paused.name.clone()))).collect();
        if campaigns.iter().any(|campaign| campaign.state == State::Running) {
            obstacles.extend(self.worker_obstacles().await?);
            obstacles.extend(self.situation().await?.dispatcher_obstacle());
        }
        Ok(obstacles)
    }
}
