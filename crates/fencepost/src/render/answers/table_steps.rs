//! How each cell of a CYK table is filled.

use serde::Serialize;

use super::TableView;
use crate::Result;
use crate::cyk::Firing;
use crate::grammar::{Rule, RuleValue, Symbol};
use crate::prose::{Mark, Prose, Sign, prose};
use crate::render::document::{Block, Document};

type Span = (usize, usize);

#[derive(Serialize)]
pub(super) struct StepValue<'a> {
    from: usize,
    to: usize,
    symbols: Vec<&'a str>,
    splits: Vec<SplitValue<'a>>,
    /// Every rule that fired.
    rules: Vec<FiringValue<'a>>,
}

#[derive(Serialize)]
struct SplitValue<'a> {
    at: usize,
    left: Vec<&'a str>,
    right: Vec<&'a str>,
    rules: Vec<RuleValue<'a>>,
}

#[derive(Serialize)]
struct FiringValue<'a> {
    #[serde(flatten)]
    rule: RuleValue<'a>,
    fenceposts: &'a [usize],
}

impl<'a> TableView<'a> {
    pub(super) fn rule(&self, firing: &Firing) -> &'a Rule {
        &self.table.grammar().rules()[firing.rule as usize]
    }

    /// The split, if this is a rule of two nonterminals that each take some tokens.
    pub(super) fn split_of(&self, firing: &Firing) -> Option<usize> {
        let is_pair =
            matches!(self.rule(firing).right[..], [Symbol::Nonterminal(_), Symbol::Nonterminal(_)]);
        is_pair.then(|| firing.posts[1]).filter(|&at| firing.span.0 < at && at < firing.span.1)
    }

    fn rules_at(&self, span: Span, split: usize) -> impl Iterator<Item = &'a Rule> {
        let firings = self.table.firings_of(span).iter();
        firings
            .filter(move |firing| self.split_of(firing) == Some(split))
            .map(|firing| self.rule(firing))
    }

    pub(super) fn write_steps(&self, document: &mut Document) -> Result<()> {
        let (table, grammar) = (self.table, self.table.grammar());
        if table.firings.is_none() {
            return Ok(());
        }
        let is_cnf = grammar.is_cnf();
        for span @ (from, to) in self.spans() {
            let word = Prose::word(table.tokens()[from..to].iter().map(String::as_str));
            let heading = prose![
                Prose::from(self.name(span)).marked(Mark::Strong),
                "  ",
                word,
                "  gets ",
                self.set(span)
            ];
            let mut blocks = vec![Block::Paragraph(heading)];
            if is_cnf && to - from > 1 {
                let rows = (from + 1..to).map(|split| self.split_row(span, split)).collect();
                blocks
                    .push(Block::Table(vec!["split", "sets", "product", "rules that fire"], rows));
            }
            let others = table
                .firings_of(span)
                .iter()
                .filter(|firing| !is_cnf || self.split_of(firing).is_none());
            let rows: Vec<_> = others.map(|firing| self.firing_row(firing)).collect();
            blocks.extend((!rows.is_empty()).then(|| Block::Table(Vec::new(), rows)));
            document.add(Block::Step(blocks))?;
        }
        Ok(())
    }

    fn set(&self, (from, to): Span) -> Prose {
        Prose::set(self.table.cell(from, to).symbols().map(Prose::name))
    }

    fn split_row(&self, span @ (from, to): Span, split: usize) -> Vec<Prose> {
        let (table, grammar) = (self.table, self.table.grammar());
        let pair = |left, right| prose![Prose::name(left), " ", Prose::name(right)];
        let pairs = table
            .cell(from, split)
            .symbols()
            .flat_map(|left| table.cell(split, to).symbols().map(move |right| (left, right)));
        let product = Prose::some_of(pairs.map(|(left, right)| pair(left, right)), 25);
        let fired =
            Prose::join(self.rules_at(span, split).map(|rule| grammar.say_rule(rule)), ",  ");
        vec![
            format!("{} {}", self.name((from, split)), self.name((split, to))).into(),
            prose![self.set((from, split)), " ", Sign::Times, " ", self.set((split, to))],
            Prose::set([product]),
            if fired.0.is_empty() { Prose::from("none").marked(Mark::Faint) } else { fired },
        ]
    }

    /// A rule, and the cells that its nonterminals come from.
    fn firing_row(&self, firing: &Firing) -> Vec<Prose> {
        let (grammar, rule) = (self.table.grammar(), self.rule(firing));
        let sources =
            rule.right.iter().zip(firing.posts.windows(2)).filter_map(|(symbol, ends)| {
                let source = if ends[0] == ends[1] {
                    " empty".to_owned()
                } else {
                    format!(" from {}", self.name((ends[0], ends[1])))
                };
                Some(prose![grammar.say(symbol.nonterminal()?), source])
            });
        vec![grammar.say_rule(rule), Prose::join(sources, ", ")]
    }

    pub(super) fn step_values(&self) -> Vec<StepValue<'a>> {
        let (table, grammar) = (self.table, self.table.grammar());
        let step = |span @ (from, to): Span| {
            let split = |at| SplitValue {
                at,
                left: table.cell(from, at).symbols().collect(),
                right: table.cell(at, to).symbols().collect(),
                rules: self.rules_at(span, at).map(|rule| grammar.rule_value(rule)).collect(),
            };
            let firing = |firing: &'a Firing| FiringValue {
                rule: grammar.rule_value(self.rule(firing)),
                fenceposts: &firing.posts,
            };
            StepValue {
                from,
                to,
                symbols: table.cell(from, to).symbols().collect(),
                splits: (from + 1..to).map(split).collect(),
                rules: table.firings_of(span).iter().map(firing).collect(),
            }
        };
        self.spans().map(step).collect()
    }
}
