//! Errors that say in which file, where in it, and why.

#[derive(Debug, thiserror::Error)]
#[error("{file}{place}: {cause}")]
pub struct ReadError {
    file: String,
    place: String,
    cause: String,
}

/// A [`ReadError`] that does not know its file yet.
#[derive(Debug)]
pub(super) struct Fault {
    pub(super) place: String,
    pub(super) cause: String,
}

pub(super) type Result<T, E = Fault> = std::result::Result<T, E>;

impl Fault {
    pub(super) fn new(cause: impl ToString) -> Self {
        Self { place: String::new(), cause: cause.to_string() }
    }

    pub(super) fn on_line(line: usize, cause: impl ToString) -> Self {
        Self { place: format!(", line {line}"), cause: cause.to_string() }
    }

    pub(super) fn another_problem(what: impl std::fmt::Display) -> Self {
        Self::new(format!("{what}, which makes it another problem than the permutation flow shop"))
    }

    pub(super) fn too_many_instances() -> Self {
        Self::new("it is past the limit of 10,000 instances in a file")
    }

    /// Puts a wider place in front of its own.
    pub(super) fn within(self, place: &str) -> Self {
        Self { place: format!("{place}{}", self.place), ..self }
    }

    pub(super) fn in_file(self, file: impl ToString) -> ReadError {
        ReadError { file: file.to_string(), place: self.place, cause: self.cause }
    }
}
