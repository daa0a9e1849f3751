//! A plan, cut down to the rows that one input's tokens can fill and a start symbol can use.

use super::plan::{Operation, Operations, Plan, Runs};
use super::ring::Ring;
use crate::cyk::Engine;
use crate::cyk::alphabet::Class;
use crate::cyk::compile::NONE;
use crate::support::Lists;

#[derive(Debug)]
pub(super) struct Program<R> {
    /// For each row of the plan, its row here, or `NONE`.
    pub(super) row_of: Vec<u32>,
    pub(super) rows: usize,
    /// The rows that are left children. A run names its own by a place in this list.
    pub(super) lefts: Vec<u32>,
    pub(super) operations: Operations<R>,
    pub(super) tokens: usize,
}

impl<R: Ring> Program<R> {
    pub(super) fn new(engine: &Engine, plan: &Plan<R>, classes: &[Class]) -> Self {
        let useful = useful_rows(engine, plan, classes);
        let (mut row_of, mut rows) = (vec![NONE; plan.rows.len()], 0);
        for &row in &plan.rows {
            let is_useful = useful[row as usize];
            row_of[row as usize] = if is_useful { rows } else { NONE };
            rows += u32::from(is_useful);
        }
        let mut renumbering = Renumbering {
            row_of: &row_of,
            kept: Vec::new(),
            lefts: Vec::new(),
            left_of: vec![NONE; rows as usize],
        };
        let Operations { first_split, last_split, every_split, same_span, solved } =
            &plan.operations;
        let operations = Operations {
            every_split: renumbering.runs(every_split),
            first_split: renumbering.runs(first_split),
            last_split: renumbering.runs(last_split),
            same_span: renumbering.list(same_span).to_vec(),
            solved: renumbering.list(solved).to_vec(),
        };
        Self {
            lefts: renumbering.lefts,
            row_of,
            rows: rows as usize,
            operations,
            tokens: classes.len(),
        }
    }

    /// About how much a fill stores.
    pub(super) fn bytes(&self) -> usize {
        let spans = self.tokens.saturating_mul(self.tokens + 2 * R::LANES) / 2;
        spans.saturating_mul((self.rows + self.lefts.len() + 1) * size_of::<R>())
    }

    /// About how many vector steps a fill takes.
    pub(super) fn steps(&self) -> f64 {
        let (tokens, operations) = (self.tokens as f64, &self.operations);
        let once = self.rows
            + operations.first_split.len()
            + operations.last_split.len()
            + operations.same_span.len();
        let each_span = once as f64 + (operations.every_split.len() + 1) as f64 * tokens / 3.0;
        each_span * tokens * tokens / 2.0 / R::LANES as f64
    }
}

struct Renumbering<'a, R> {
    row_of: &'a [u32],
    kept: Vec<Operation<R>>,
    lefts: Vec<u32>,
    /// For each new row, its place in `lefts`.
    left_of: Vec<u32>,
}

impl<R: Ring> Renumbering<'_, R> {
    fn list(&mut self, list: &[Operation<R>]) -> &[Operation<R>] {
        self.kept.extend(list.iter().skip(self.kept.len()));
        let mut count = 0;
        for each in list {
            let (target, source) =
                (self.row_of[each.target as usize], self.row_of[each.source as usize]);
            self.kept[count] = Operation { target, source, ..*each };
            count += usize::from(target.max(source) != NONE);
        }
        &self.kept[..count]
    }

    fn runs(&mut self, all: &Runs<R>) -> Runs<R> {
        let mut kept = Runs { lefts: Vec::new(), runs: Lists::default() };
        for (left, run) in all.iter() {
            let row = self.row_of[left as usize];
            if let Some(place) = self.left_of.get_mut(row as usize) {
                if *place == NONE {
                    *place = self.lefts.len() as u32;
                    self.lefts.push(row);
                }
                kept.lefts.push(*place);
                kept.runs.push(self.list(run).iter().copied());
            }
        }
        kept
    }
}

fn useful_rows<R: Ring>(engine: &Engine, plan: &Plan<R>, classes: &[Class]) -> Vec<bool> {
    let binary = &engine.binary;
    let letters = classes.iter().flat_map(|&class| engine.alphabet.letters.of(class));
    let tags = letters.clone().flat_map(|&letter| plan.lexical.of(letter - binary.nonterminals));
    let first = letters.copied().chain(tags.map(|step| step.target)).collect();
    let alive =
        search(first, &plan.readers, |alive, (other, target)| (alive[other as usize], [target]));
    let starts = binary.start.iter().copied().filter(|&start| alive[start as usize]).collect();
    search(starts, &plan.writers, |_, (left, right)| {
        (alive[left as usize] & alive[right as usize], [left, right])
    })
}

/// The rows that some lead to. `follow` says whether a link applies, and where it leads.
///
/// It goes a level at a time, with no branch on a link: each would be mispredicted half the time.
#[inline(always)]
fn search<const N: usize>(
    mut offers: Vec<u32>,
    links: &Lists<(u32, u32)>,
    follow: impl Fn(&[bool], (u32, u32)) -> (bool, [u32; N]),
) -> Vec<bool> {
    let (mut is_reached, mut level) = (vec![false; links.keys() as usize], Vec::new());
    while !offers.is_empty() {
        level.clear();
        for row in
            offers.drain(..).filter(|&row| !std::mem::replace(&mut is_reached[row as usize], true))
        {
            level.extend_from_slice(links.of(row));
        }
        offers.resize(level.len() * N, 0);
        let mut count = 0;
        for &link in &level {
            let (applies, rows) = follow(&is_reached, link);
            for row in rows {
                offers[count] = row;
                count += usize::from(applies & !is_reached[row as usize]);
            }
        }
        offers.truncate(count);
    }
    is_reached
}
