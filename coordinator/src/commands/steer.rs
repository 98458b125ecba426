//! `pause`, `resume`, `cancel`, `retry` and `weight`.

use frontend::output;
use store::State;

use super::status;
use crate::args::CampaignArgs;

#[derive(Clone, Copy)]
pub(super) enum Action {
    Pause,
    Resume,
    Cancel,
    Retry,
    Weigh(f64),
}

pub(super) async fn run(args: CampaignArgs, action: Action) -> anyhow::Result<()> {
    let (store, campaign) = args.find_own().await?;
    match (action, campaign.state) {
        (_, State::Done) => output::note("the campaign is done already"),
        (Action::Retry, _) if campaign.slices_failed == 0 => output::note("no slice has failed"),
        (Action::Retry, _) => store.retry(&campaign).await?,
        (Action::Pause, _) => store.pause(&campaign).await?,
        (Action::Resume, _) => store.resume(&campaign).await?,
        (Action::Weigh(weight), _) => store.set_weight(&campaign, weight).await?,
        (Action::Cancel, _) => store.cancel(&campaign).await?,
    }
    status::report(&store, &store.refresh(&campaign).await?, args.output()).await
}
