//! One row in the grading of a class.

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::{Comparison, Verdict};
use crate::inspect::fault_values;
use crate::{Diagnostic, Grammar};

/// A file, and how it compares with the reference.
#[derive(Clone, Debug)]
pub struct Submission {
    pub(crate) file: String,
    /// Or why there is none.
    pub(crate) comparison: Result<Comparison, String>,
    /// The grammar, if it must be in Chomsky normal form.
    pub(crate) required_cnf: Option<Grammar>,
    pub(crate) warnings: Vec<Diagnostic>,
}

impl Submission {
    /// One that was read, with the reader's warnings.
    pub fn new(file: &str, comparison: Comparison, warnings: Vec<Diagnostic>) -> Self {
        Self { file: file.to_owned(), comparison: Ok(comparison), required_cnf: None, warnings }
    }

    /// One that was not, and why.
    pub fn unreadable(file: &str, reason: String) -> Self {
        Self {
            file: file.to_owned(),
            comparison: Err(reason),
            required_cnf: None,
            warnings: Vec::new(),
        }
    }

    /// Also names the rules of its grammar that break Chomsky normal form.
    #[must_use]
    pub fn requiring_cnf(self, grammar: &Grammar) -> Self {
        Self { required_cnf: Some(grammar.clone()), ..self }
    }

    /// That of the comparison, or `Unreadable`.
    pub fn verdict(&self) -> Verdict {
        self.comparison.as_ref().map_or(Verdict::Unreadable, Comparison::verdict)
    }

    /// Whether a form is required, and some rule breaks it.
    pub fn breaks_form(&self) -> bool {
        self.required_cnf.as_ref().is_some_and(|grammar| !grammar.is_cnf())
    }
}

impl Serialize for Submission {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("file", &self.file)?;
        match &self.comparison {
            Ok(comparison) => comparison.serialize_into(&mut map)?,
            Err(reason) => {
                map.serialize_entry("verdict", &Verdict::Unreadable)?;
                map.serialize_entry("error", reason)?;
            }
        }
        if let Some(grammar) = &self.required_cnf {
            map.serialize_entry("broken_rules", &fault_values(grammar, grammar.cnf_faults()))?;
        }
        if !self.warnings.is_empty() {
            map.serialize_entry("warnings", &self.warnings)?;
        }
        map.end()
    }
}
