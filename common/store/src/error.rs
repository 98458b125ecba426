#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error("DATABASE_URL cannot be used: {0}")]
    Url(String),
    #[error(
        "{address} is a pooler that shares sessions among its clients, and nehive needs its own for \
         locks and time-outs: set PgBouncer's pool_mode to session, or connect to PostgreSQL itself"
    )]
    SharedSessions { address: String },
    #[error("cannot reach PostgreSQL at {address}: {cause}")]
    Unreachable { address: String, cause: String },
    #[error("PostgreSQL at {address} answered: {message}")]
    Refused { address: String, code: String, message: String },
    #[error(
        "the database has no nehive schema yet: `nehive migrate` or `nehive submit` creates it"
    )]
    NoSchema,
    #[error(
        "the database has schema version {found}, and this nehive needs {known}: run `nehive migrate`"
    )]
    OlderSchema { found: i64, known: i64 },
    #[error(
        "the database has schema version {found}, newer than this nehive's {known}: upgrade nehive"
    )]
    NewerSchema { found: i64, known: i64 },
    #[error("cannot migrate the schema: {0}")]
    Migration(String),
    #[error("there is no campaign {0:?}: `nehive list` shows them all")]
    NoSuchCampaign(String),
    #[error(
        "there is a campaign {name:?} already, with {other}: choose another name, `nehive extend` it, or delete it"
    )]
    NameTaken { name: String, other: String },
    #[error("the database holds a damaged {0}")]
    Damaged(String),
}

impl StoreError {
    /// Whether the same request can work later, once a service or its set-up has recovered.
    pub fn may_pass(&self) -> bool {
        // SQLSTATE classes that blame the request: data, constraints, limits, raised errors.
        const OUR_FAULT: [&str; 4] = ["22", "23", "54", "P0"];
        match self {
            Self::Refused { code, .. } => !OUR_FAULT.iter().any(|class| code.starts_with(class)),
            Self::Unreachable { .. } | Self::NoSchema | Self::OlderSchema { .. } => true,
            _ => false,
        }
    }

    /// Whether this binary must not work on this database at all.
    pub fn is_fatal(&self) -> bool {
        matches!(self, Self::NewerSchema { .. } | Self::SharedSessions { .. })
    }

    pub(crate) fn has_code(&self, wanted: &str) -> bool {
        matches!(self, Self::Refused { code, .. } if code == wanted)
    }
}
