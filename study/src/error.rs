use std::io;
use std::path::Path;

/// Why a command did not succeed.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// Something that the user gave cannot be used. The exit status is 2.
    #[error("{0}")]
    Input(String),
    /// The input was good, but the work failed. The exit status is 1.
    #[error("{0}")]
    Failed(String),
}

/// The result of anything here that can fail.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// The command's exit status.
    pub fn status(&self) -> u8 {
        match self {
            Self::Input(_) => 2,
            Self::Failed(_) => 1,
        }
    }

    /// A path that the user gave is of no use.
    pub(crate) fn bad_path(verb: &str, path: &Path, cause: io::Error) -> Self {
        Self::Input(format!("cannot {verb} {}: {cause}", path.display()))
    }
}
