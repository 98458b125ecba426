//! Keeps a faulty machine from spoiling a campaign. A wrong makespan would be caught anyway, but a
//! kernel that misses the best order would not.

use anyhow::ensure;
use flowshop::{Context, Instance, Method, Orders, Search, solve_with, taillard};

/// The best makespan over ta036's 96 tie orders, as in Sauvey and Sauer (2020).
const TA036_BEST: u64 = 2835;

pub(crate) fn check_kernel() -> anyhow::Result<()> {
    let ta036 = taillard::find("ta036").expect("ta036 is built in").load().instance;
    let search = Search::new(Method::Ss1 { orders: Orders::All });
    // Stretched times need wider lanes, and stretch the answer alike.
    for stretch in [1, 1 << 16, 1 << 32] {
        let times = ta036.rows().flatten().map(|time| time * stretch).collect();
        let instance = Instance::new(ta036.machines(), times)?;
        let best = solve_with(&instance, &search, &Context::default())?.best;
        ensure!(
            best.is_some_and(
                |best| best.makespan == TA036_BEST * stretch && best.verify(&instance).is_ok()
            ),
            "the kernel gives a wrong result for ta036 on this machine, so this worker takes no work"
        );
    }
    tracing::debug!("the kernel passed its self-test");
    Ok(())
}
