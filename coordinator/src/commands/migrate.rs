use frontend::output::Record;

use crate::args::ClusterArgs;

pub(super) async fn run(args: ClusterArgs) -> anyhow::Result<()> {
    let store = args.store()?;
    let version = store.migrate().await?;
    let record =
        Record::default().column("database", store.address()).column("schema_version", version);
    args.output.one(&record)
}
