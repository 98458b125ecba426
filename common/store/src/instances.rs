//! Instances are stored once, under the hash of their times and rules.

use std::collections::HashMap;
use std::sync::Arc;

use flowshop::Instance;
use sha2::{Digest, Sha256};
use sqlx::query;
use tokio::sync::Mutex;

use crate::columns::transparent;
use crate::{Result, Store, StoreError, rules};

/// 64 MB of times.
const MAX_CACHED_TIMES: usize = 8_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct InstanceHash(pub [u8; 32]);

transparent!(InstanceHash([u8; 32]));

impl InstanceHash {
    pub(crate) fn of(instance: &Instance) -> Self {
        let mut hasher = Sha256::new_with_prefix((instance.machines() as u64).to_le_bytes());
        instance.rows().flatten().for_each(|time| hasher.update(time.to_le_bytes()));
        rules::encode(instance).into_iter().for_each(|number| hasher.update(number.to_le_bytes()));
        Self(hasher.finalize().into())
    }
}

impl Store {
    pub async fn load_instance(&self, hash: InstanceHash) -> Result<Instance> {
        let sql = "select machines, times, rules from nehive.instances where hash = $1";
        let row = self.rows::<(i32, Vec<i64>, Vec<i64>)>(query(sql).bind(hash)).await?.pop();
        row.and_then(|(machines, times, rules)| {
            let times = times.into_iter().map(|time| time as u64).collect();
            Instance::new(machines as usize, times).ok()?.with_rules(rules::decode(&rules)?).ok()
        })
        .filter(|instance| InstanceHash::of(instance) == hash)
        .ok_or_else(|| StoreError::Damaged("instance: its times do not match its hash".into()))
    }
}

/// The instances used lately, so that a slice seldom has to load one.
#[derive(Default)]
pub struct Instances(Mutex<HashMap<InstanceHash, Arc<Instance>>>);

impl Instances {
    pub async fn get(&self, store: &Store, hash: InstanceHash) -> Result<Arc<Instance>> {
        let mut cache = self.0.lock().await;
        if let Some(instance) = cache.get(&hash) {
            return Ok(Arc::clone(instance));
        }
        let instance = Arc::new(store.load_instance(hash).await?);
        // Instances take turns, so dropping the oldest would drop the one that is needed next.
        let mut times = 0;
        cache.retain(|_, kept| {
            times += kept.jobs() * kept.machines();
            times += kept.rules().setups.as_ref().map_or(0, |setups| setups.times().len());
            times <= MAX_CACHED_TIMES
        });
        cache.insert(hash, Arc::clone(&instance));
        Ok(instance)
    }
}
