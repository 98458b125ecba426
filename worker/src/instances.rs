//! The instances used lately, so that a slice seldom has to load one.

use std::collections::HashMap;
use std::sync::Arc;

use flowshop::Instance;
use store::{InstanceHash, Store, StoreError};
use tokio::sync::Mutex;

/// 32 MB of times.
const MAX_TIMES: usize = 4_000_000;

#[derive(Default)]
pub(crate) struct Instances(Mutex<Cache>);

#[derive(Default)]
struct Cache {
    by_hash: HashMap<InstanceHash, Arc<Instance>>,
    times: usize,
}

impl Instances {
    pub(crate) async fn get(
        &self,
        store: &Store,
        hash: InstanceHash,
    ) -> Result<Arc<Instance>, StoreError> {
        let mut cache = self.0.lock().await;
        if let Some(instance) = cache.by_hash.get(&hash) {
            return Ok(Arc::clone(instance));
        }
        let instance = Arc::new(store.load_instance(hash).await?);
        if cache.times > MAX_TIMES {
            *cache = Cache::default();
        }
        cache.times += instance.jobs() * instance.machines();
        cache.by_hash.insert(hash, Arc::clone(&instance));
        Ok(instance)
    }
}
