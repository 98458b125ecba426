use frontend::output;

use crate::args::ClusterArgs;
use crate::records::campaign_record;

pub(super) async fn run(args: ClusterArgs) -> anyhow::Result<()> {
    let store = args.checked_store().await?;
    let campaigns = store.campaigns().await?;
    if campaigns.is_empty() {
        output::note("there is no campaign yet: `nehive submit` starts one");
    }
    args.output.list(&campaigns.iter().map(campaign_record).collect::<Vec<_>>())?;
    store.obstacles(&campaigns).await?.into_iter().for_each(output::note);
    Ok(())
}
