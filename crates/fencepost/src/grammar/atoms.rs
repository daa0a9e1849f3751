//! Terminals cut into atoms, which do not overlap: each token matches at most one.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Grammar, Terminal};

#[derive(Debug)]
pub(crate) struct Atoms {
    /// The single characters and ranges in order, and then the longer texts.
    pub(crate) all: Vec<Terminal>,
    /// For each grammar and each of its terminals, the atoms that make it up.
    pub(crate) parts: Vec<Vec<Range<u32>>>,
}

impl Atoms {
    pub(crate) fn of(grammars: &[&Grammar]) -> Self {
        let mut terminals: Vec<&Terminal> =
            grammars.iter().flat_map(|each| each.terminals()).collect();
        terminals.sort();
        terminals.dedup();
        let ranges = terminals.iter().filter_map(|terminal| terminal.chars());
        let mut events: Vec<(u32, i32)> =
            ranges.flat_map(|(low, high)| [(low as u32, 1), (high as u32 + 1, -1)]).collect();
        // With a cut after its first character, a longer text never sorts into the middle of a range.
        let texts = terminals.iter().filter(|terminal| terminal.chars().is_none());
        events
            .extend(texts.filter_map(|text| Some((text.example().chars().next()? as u32 + 1, 0))));
        events.sort_unstable();

        let (mut all, mut depth) = (Vec::new(), 0);
        for pair in events.windows(2) {
            depth += pair[0].1;
            if depth > 0 && pair[0].0 < pair[1].0 {
                all.extend(Terminal::codes(pair[0].0, pair[1].0 - 1));
            }
        }
        let singles = all.len();
        let mut texts = FxHashMap::default();
        for &terminal in terminals.iter().filter(|terminal| terminal.chars().is_none()) {
            texts.insert(terminal, all.len() as u32);
            all.push(terminal.clone());
        }

        let parts_of = |terminal: &Terminal| match terminal.chars() {
            Some((low, high)) => {
                let before = |test: &dyn Fn(char) -> bool| {
                    all[..singles]
                        .partition_point(|atom| atom.chars().is_some_and(|own| test(own.0)))
                        as u32
                };
                before(&|own| own < low)..before(&|own| own <= high)
            }
            None => texts.get(terminal).map_or(0..0, |&atom| atom..atom + 1),
        };
        let parts = (grammars.iter())
            .map(|each| {
                (0..each.terminal_bound() as u32).map(|id| parts_of(each.terminal(id))).collect()
            })
            .collect();
        Self { all, parts }
    }
}
