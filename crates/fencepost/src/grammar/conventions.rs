//! What a grammar says about its inputs and its trees, beyond its rules.

/// Each is a directive in the text notation, and a field of the JSON value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Conventions {
    /// Inputs are matched character by character, unless the user says otherwise.
    pub(crate) by_chars: bool,
    /// Inputs are cut at white space, and nowhere else.
    pub(crate) given_tokens: bool,
    /// A token that is no terminal is read as one of its [`shapes`](super::shapes).
    pub(crate) shapes: bool,
    /// Names are [`labels`](crate::tree::labels) with annotations, which trees leave out.
    pub(crate) annotated: bool,
}

impl Conventions {
    /// Every key, with a value that it can have.
    const NAMES: [(&str, &str); 4] =
        [("tokens", "chars"), ("tokens", "given"), ("unknown", "shapes"), ("labels", "annotated")];

    fn flags(&mut self) -> [&mut bool; 4] {
        [&mut self.by_chars, &mut self.given_tokens, &mut self.shapes, &mut self.annotated]
    }

    /// Says whether there is such a convention.
    pub(crate) fn set(&mut self, key: &str, value: &str) -> bool {
        let found = Self::NAMES.into_iter().zip(self.flags()).find(|each| each.0 == (key, value));
        found.map(|(_, flag)| *flag = true).is_some()
    }

    /// The keys and values of those that hold.
    pub(crate) fn named(mut self) -> impl Iterator<Item = (&'static str, &'static str)> {
        Self::NAMES
            .into_iter()
            .zip(self.flags().map(|flag| *flag))
            .filter(|each| each.1)
            .map(|each| each.0)
    }

    /// A file that relies on these names its format version.
    pub(crate) fn is_trained(self) -> bool {
        self.given_tokens || self.shapes || self.annotated
    }
}
