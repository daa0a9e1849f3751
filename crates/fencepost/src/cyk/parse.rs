//! A parsed input, and the answers that can be read off it.

use std::ops::Range;

use super::chart::{Chart, Mode, Outcome, fill};
use super::forest::{self, Count, Enumerator, Forest};
use super::tokenize::Tokens;
use super::{Engine, Rejection};
use crate::budget::Meter;
use crate::grammar::{Grammar, Nonterminal, Symbol};
use crate::support::phrase::join;
use crate::tree::{Tree, TreeBuilder};
use crate::{Budget, Error, Result};

/// An input with its finished chart. Trees and counts are worked out when they are asked for.
#[derive(Debug)]
pub struct Parse<'a> {
    engine: &'a Engine,
    budget: &'a Budget,
    pub(crate) tokens: Tokens,
    chart: Chart,
    outcome: Outcome,
    _memory: [Meter<'a>; 2],
}

impl<'a> Parse<'a> {
    pub(super) fn new(
        engine: &'a Engine,
        input: super::Input,
        mode: Mode,
        budget: &'a Budget,
    ) -> Result<Self> {
        let mut memory = [budget.meter(), budget.meter()];
        let tokens = Tokens::cut(input, engine.cut, &engine.alphabet, &mut memory[0])?;
        let (mut chart, outcome) = fill(engine, &tokens.classes, mode, &mut memory[1])?;
        chart.jumps.sort_unstable();
        Ok(Self { engine, budget, tokens, chart, outcome, _memory: memory })
    }

    /// Whether the input is in the language.
    pub fn is_accepted(&self) -> bool {
        self.outcome == Outcome::Accepted
    }

    /// Why the input is not in the language, if it is not.
    pub fn rejection(&self) -> Option<Rejection> {
        let Outcome::Rejected { at, complete } = self.outcome else { return None };
        Some(Rejection::new(self.engine, &self.tokens, &self.chart, at, complete))
    }

    /// The tokens that the input was cut into.
    pub fn tokens(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.tokens.iter()
    }

    /// How many trees there are. None is built.
    pub fn count(&self) -> Result<Count> {
        match self.forest() {
            Some(forest) => forest::count(forest, &mut self.budget.meter()),
            None => Ok(Count(Some(0u8.into()))),
        }
    }

    /// The first of [`Self::trees`].
    pub fn tree(&self) -> Result<Option<Tree>> {
        self.trees().next().transpose()
    }

    /// The trees, each built when it is asked for. There may be no end of them.
    pub fn trees(&self) -> Trees<'_> {
        Trees {
            parse: self,
            source: self.forest().map(Enumerator::new),
            meter: self.budget.meter(),
        }
    }

    /// As [`Self::trees`], but refuses, naming the cycle at fault, if there is no end of them.
    pub fn all_trees(&self) -> Result<Trees<'_>> {
        if let Some(forest) = self.forest()
            && let Some(cycle) = forest::find_cycle(forest, &mut self.budget.meter())?
        {
            let mut names: Vec<_> =
                cycle.iter().map(|&node| self.engine.grammar.name(Nonterminal(node))).collect();
            if names.len() > 12 {
                names.splice(6..names.len() - 3, ["…"]);
            }
            return Err(Error::Refused(format!(
                "there is no end of trees, because of the cycle {}",
                join(names, " => ")
            )));
        }
        Ok(self.trees())
    }

    pub(super) fn chart(&self) -> &Chart {
        &self.chart
    }

    pub(crate) fn grammar(&self) -> &'a Grammar {
        &self.engine.grammar
    }

    fn forest(&self) -> Option<Forest<'_>> {
        self.is_accepted().then(|| Forest::new(self.engine, &self.chart, &self.tokens.classes))
    }

    /// The tree that applies these rules in preorder.
    pub(crate) fn build(&self, rules: &[u32]) -> Tree {
        let grammar = self.grammar();
        let mut tree = TreeBuilder::default();
        let mut depth = 0;
        self.replay(rules, |event| match event {
            Event::Enter(left) => {
                if depth == 0 || !grammar.is_hidden(left) {
                    tree.enter(grammar.name(left));
                }
                depth += 1;
            }
            Event::Terminal(span) => tree.token(&self.tokens.text[self.tokens.bytes(span)]),
            Event::Leave(left, _) => {
                depth -= 1;
                if depth == 0 || !grammar.is_hidden(left) {
                    tree.leave();
                }
            }
        });
        let log_weight = |&id: &u32| grammar.rules()[id as usize].weight.ln();
        tree.finish(grammar.is_weighted().then(|| rules.iter().map(log_weight).sum()))
    }

    /// Walks the tree that applies these rules in preorder.
    pub(super) fn replay(&self, rules: &[u32], mut each: impl FnMut(Event)) {
        let grammar = self.grammar();
        let mut rules = rules.iter().map(|&id| &grammar.rules()[id as usize]);
        let mut open: Vec<(std::slice::Iter<Symbol>, Nonterminal, usize)> = Vec::new();
        let mut position = 0;
        loop {
            match open.last_mut().map(|(right, left, from)| right.next().ok_or((*left, *from))) {
                None | Some(Ok(Symbol::Nonterminal(_))) => {
                    let Some(rule) = rules.next() else { return };
                    each(Event::Enter(rule.left));
                    open.push((rule.right.iter(), rule.left, position));
                }
                Some(Ok(&Symbol::Terminal(id))) => {
                    let length = self.engine.tokens_in(id);
                    each(Event::Terminal(position..position + length));
                    position += length;
                }
                Some(Err((left, from))) => {
                    open.pop();
                    each(Event::Leave(left, from..position));
                }
            }
        }
    }
}

/// One step of a walk through a tree. The ranges are spans.
pub(super) enum Event {
    Enter(Nonterminal),
    Terminal(Range<usize>),
    Leave(Nonterminal, Range<usize>),
}

/// The trees of a [`Parse`], in an order that is the same on every run. An error ends them.
pub struct Trees<'a> {
    parse: &'a Parse<'a>,
    source: Option<Enumerator<'a>>,
    meter: Meter<'a>,
}

impl Trees<'_> {
    /// The rules of the next tree, in preorder.
    pub(crate) fn next_rules(&mut self) -> Result<Option<Vec<u32>>> {
        let Some(source) = &mut self.source else { return Ok(None) };
        source.next(&mut self.meter).inspect_err(|_| self.source = None)
    }
}

impl Iterator for Trees<'_> {
    type Item = Result<Tree>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.next_rules().transpose()?.map(|rules| self.parse.build(&rules)))
    }
}
