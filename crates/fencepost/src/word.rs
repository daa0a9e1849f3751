//! A sequence of tokens.

use std::fmt;

use serde::Serialize;

use crate::prose::Prose;

/// A sequence of tokens. `Display` puts spaces between them, and `Serialize` gives a list.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize)]
#[serde(transparent)]
pub struct Word {
    tokens: Vec<String>,
    /// The tokens are characters, among which a space would be one more.
    #[serde(skip)]
    pub(crate) is_solid: bool,
}

impl Word {
    /// The word of these tokens.
    pub fn new(tokens: Vec<String>) -> Self {
        Self { tokens, is_solid: false }
    }

    /// Its tokens.
    pub fn tokens(&self) -> &[String] {
        &self.tokens
    }

    pub(crate) fn say(&self) -> Prose {
        match self.is_solid && !self.tokens.is_empty() {
            true => Prose::word([self.tokens.concat().as_str()]),
            false => Prose::word(self.tokens.iter().map(String::as_str)),
        }
    }
}

impl fmt::Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.tokens.join(if self.is_solid { "" } else { " " }))
    }
}
