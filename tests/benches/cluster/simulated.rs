//! Workers that speak the real protocol to the real coordinator, and sleep in place of computing.

use std::collections::HashSet;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use flowshop::{BigUint, Context, Instance, Outcome, Slice, TieSpace, taillard};
use harness::Cluster;
use queue::{Broker, Consumer, Delivery};
use store::{Heartbeat, InstanceHash, SliceId, Store, Task, WorkerIdentity};
use tokio::sync::Semaphore;
use tokio::task::spawn_blocking;
use tokio::time::sleep;

const MACHINES: u64 = 157;
const THREADS: u16 = 64;
const INSTANCE: &str = "ta101";
/// About four minutes of all the cores.
const ORDERS: u64 = 100_000_000_000;
/// The makespans at which a slice's orders end, each of which is a row to update.
const SPREAD: u64 = 300;

/// All the machines share one real core for it.
static PRETENDING: Semaphore = Semaphore::const_new(1);

struct Machine {
    identity: WorkerIdentity,
    store: Store,
    instance: Instance,
    tie_orders: BigUint,
    seconds_per_order: f64,
    held: Mutex<HashSet<SliceId>>,
}

pub(crate) fn ten_thousand_cores(cluster: &Cluster<'_>) {
    let coordinator = cluster.serve();
    cluster.queue();
    cluster.run(&format!("submit {INSTANCE} --method ss1 --orders {ORDERS} --name c")).success();
    cluster.run("pause c").success();
    let planned: f64 =
        cluster.sql("select core_seconds_left from nehive.campaign_progress").parse().unwrap();
    let slices = cluster.sql("select slices_total from nehive.campaign_progress");
    let runtime = tokio::runtime::Runtime::new().unwrap();
    for number in 0..MACHINES {
        let instance = taillard::find(INSTANCE).unwrap().load().instance;
        let machine = Machine {
            identity: WorkerIdentity {
                id: uuid::Uuid::new_v4(),
                host: format!("simulated-{number}"),
                threads: THREADS,
                instruction_set: "none".into(),
            },
            store: Store::for_command(&cluster.database_url).unwrap().for_service(1),
            tie_orders: TieSpace::new(&instance).size().clone(),
            instance,
            seconds_per_order: planned / ORDERS as f64,
            held: Mutex::default(),
        };
        runtime.spawn(Arc::new(machine).run(Broker::new(&cluster.amqp_url).unwrap()));
        cluster.wait_for_rows("nehive.workers", number + 1);
    }

    let (started, database) = (Instant::now(), cluster.postgres.cpu_seconds());
    cluster.run("resume c").success();
    let mut busy = Vec::new();
    super::follow(cluster, || busy.push(cluster.count("nehive.slices where state = 'running'")));
    let (elapsed, cores) = (started.elapsed().as_secs_f64(), MACHINES * u64::from(THREADS));
    busy.sort_unstable();
    let ran = cluster.sql(
        "select format('%s slices of %s to %s s', count(*), round(min(cpu_seconds)), round(max(cpu_seconds)))
         from nehive.slice_results",
    );
    println!("{cores} cores, {planned:.0} core-seconds: {slices} planned slices ran as {ran}");
    println!(
        "{elapsed:.0} s, in which {:.1}% of the cores' time searched; the median of busy cores is {}",
        100.0 * planned / (cores as f64 * elapsed),
        busy[busy.len() / 2]
    );
    println!(
        "cores taken: {:.2} by PostgreSQL, {:.2} by the coordinator",
        (cluster.postgres.cpu_seconds() - database) / elapsed,
        coordinator.cpu_seconds() / elapsed
    );
    assert_eq!(cluster.count("nehive.refused_results"), 0);
    assert_eq!(
        cluster.sql("select sum(orders_tried) from nehive.slice_results"),
        ORDERS.to_string()
    );
    runtime.shutdown_background();
}

impl Machine {
    async fn run(self: Arc<Self>, broker: Broker) {
        let queue = self.store.situation().await.unwrap().queue.unwrap();
        let mut consumer = Consumer::connect(&broker).await.unwrap();
        assert!(consumer.subscribe(queue, THREADS).await.unwrap());
        tokio::spawn(Arc::clone(&self).keep_beating());
        loop {
            tokio::spawn(Arc::clone(&self).handle(consumer.next().await.unwrap()));
        }
    }

    /// With the queries that a real worker makes.
    async fn keep_beating(self: Arc<Self>) {
        for second in 0.. {
            let held: Vec<_> = self.held.lock().unwrap().iter().copied().collect();
            let beat = Heartbeat { progressing: held.clone(), held, ..Heartbeat::default() };
            self.store.check_schema().await.unwrap();
            self.store.heartbeat(&self.identity, &beat).await.unwrap();
            if second % 2 == 0 {
                self.store.situation().await.unwrap();
            }
            sleep(Duration::from_secs(1)).await;
        }
    }

    async fn handle(self: Arc<Self>, delivery: Delivery) {
        let queue::Message { slice_id, campaign, instance_hash, search, slice } =
            delivery.message.as_ref().unwrap().clone();
        let task = Task {
            id: SliceId(slice_id),
            campaign,
            instance: InstanceHash(instance_hash),
            search,
            slice,
        };
        if self.store.claim_slice(&task, &self.identity).await.unwrap().is_some() {
            self.held.lock().unwrap().insert(task.id);
            let (machine, own) = (Arc::clone(&self), task.clone());
            let turn = PRETENDING.acquire().await;
            let (outcome, orders) = spawn_blocking(move || machine.pretend(&own)).await.unwrap();
            drop(turn);
            let time = Duration::from_secs_f64(orders as f64 * self.seconds_per_order);
            sleep(time).await;
            self.store.finish_slice(task.id, &self.identity, &outcome, time).await.unwrap();
            self.held.lock().unwrap().remove(&task.id);
        }
        delivery.acknowledge().await;
    }

    /// An outcome that passes the checks: the slice's first order, as if all the others were worse.
    fn pretend(&self, task: &Task) -> (Outcome, u64) {
        let size = &self.tie_orders;
        let sample_at =
            |index: &BigUint| u64::try_from((index * ORDERS + size - 1u8) / size).unwrap();
        let (first, orders) = (
            sample_at(&task.slice.start),
            sample_at(&task.slice.end) - sample_at(&task.slice.start),
        );
        let one = Slice { start: task.slice.start.clone(), end: size * (first + 1) / ORDERS };
        let mut outcome =
            flowshop::run(&self.instance, &task.search, &one, &Context::default()).unwrap();
        let best = outcome.best.as_ref().unwrap().makespan;
        let others = (1..SPREAD.min(orders)).map(|above| (best + above, 1));
        outcome.makespan_counts = others.chain([(best, orders - SPREAD.min(orders) + 1)]).collect();
        outcome.orders_tried = orders.into();
        (outcome, orders)
    }
}
