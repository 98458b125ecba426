//! Exit statuses: 2 for bad arguments or input, 1 for anything else.

use std::process::ExitCode;

use store::StoreError;

/// A request that cannot be met as it was made.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct BadInput(String);

pub(crate) fn bad_input(message: impl ToString) -> anyhow::Error {
    BadInput(message.to_string()).into()
}

pub(crate) fn exit_code(error: &anyhow::Error) -> ExitCode {
    let blames_input = error.is::<BadInput>()
        || error.is::<formats::ReadError>()
        || error.is::<service::UrlError>()
        || matches!(error.downcast_ref(), Some(queue::QueueError::Url(_)))
        || matches!(
            error.downcast_ref(),
            Some(StoreError::Url(_) | StoreError::NoSuchCampaign(_) | StoreError::NameTaken { .. })
        );
    if blames_input { ExitCode::from(2) } else { ExitCode::FAILURE }
}
