//! All the faults, mixed at random. For a long run, or another mix:
//!
//! `NEHIVE_SOAK_FAULTS=500 NEHIVE_SOAK_SEED=7 scripts/test soak`

use std::thread::sleep;
use std::time::Duration;

use harness::{Cluster, Postgres, Proxy, RabbitMq};

use super::*;

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

#[test]
fn campaigns_survive_a_random_mix_of_faults() {
    let mut state = setting("NEHIVE_SOAK_SEED", 1);
    let mut below = |bound: usize| {
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as usize % bound
    };
    let (postgres, rabbitmq) = (Postgres::started(), RabbitMq::started());
    let cluster = Cluster::on(&postgres, &rabbitmq);
    let proxies = [Proxy::to(postgres.port()), Proxy::to(rabbitmq.port())];
    let remote = Cluster {
        database_url: proxies[0].reroute(&cluster.database_url),
        amqp_url: proxies[1].reroute(&cluster.amqp_url),
        ..cluster.clone()
    };
    let mut coordinators = [remote.serve(), remote.serve()];
    let mut workers = [remote.worker(), remote.worker(), remote.worker()];
    let search = |campaign: usize| format!("{SEARCH} --seed {campaign}");
    let left = |method: &str| {
        cluster.count(&format!("nehive.slices s join nehive.campaigns c on c.id = campaign_id where method = '{method}'"))
    };
    let (mut campaigns, mut proofs) = (0, 0);

    for _ in 0..setting("NEHIVE_SOAK_FAULTS", 20) {
        if left("ss2") < 30 {
            cluster
                .run(&format!("submit {} --name c{campaigns} --slice-orders 64", search(campaigns)))
                .success();
            campaigns += 1;
        }
        if left("prove") == 0 {
            cluster
                .run(&format!("submit ta029 ta041 --method prove --seed {proofs} --name p{proofs}"))
                .success();
            proofs += 1;
        }
        sleep(Duration::from_millis(below(1500) as u64));
        let worker = &mut workers[below(3)];
        match below(14) {
            0 | 1 => *worker = remote.worker(),
            2 => worker.signal("STOP"),
            3 => workers.iter().for_each(|worker| worker.signal("CONT")),
            4 => {
                worker.signal("TERM");
                worker.signal("CONT");
                std::mem::replace(worker, remote.worker()).finish();
            }
            5 | 6 => coordinators[below(2)] = remote.serve(),
            7 => {
                postgres.crash();
                postgres.start();
            }
            8 => {
                rabbitmq.crash();
                if below(2) == 0 {
                    std::fs::remove_dir_all(rabbitmq.folder().join("data")).unwrap();
                }
                rabbitmq.start();
            }
            9 => rabbitmq.delete_queue(&cluster.queue()),
            10 => {
                let taken = rabbitmq.drain(&cluster.queue());
                rabbitmq.publish(
                    &cluster.queue(),
                    &[&taken[taken.len() / 2..], &taken[taken.len() / 2..], &[vec![9; 9]]].concat(),
                );
            }
            11 => proxies[below(2)].silence(),
            12 => {
                rabbitmq.control("set_vm_memory_high_watermark 0");
                rabbitmq.control("set_vm_memory_high_watermark 0.4");
            }
            _ => proxies.iter().for_each(Proxy::hang_up),
        }
    }

    workers.iter().for_each(|worker| worker.signal("CONT"));
    for campaign in 0..campaigns {
        cluster.assert_equals_local(&format!("c{campaign}"), &search(campaign));
    }
    (0..proofs).for_each(|proof| cluster.assert_proved(&format!("p{proof}")));
}
