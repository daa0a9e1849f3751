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
let mut renumbering = Renumbering { row_of: &row_of, kept: Vec::new(), lefts: Vec::new(), left_of: vec![NONE; rows as usize] };
let Operations { first_split, last_split, every_split, same_span, solved } = &plan.operations;
let operations = Operations {
every_split: renumbering.runs(every_split),
first_split: renumbering.runs(first_split),
last_split: renumbering.runs(last_split),
same_span: renumbering.list(same_span).to_vec(),
solved: renumbering.list(solved).to_vec(),
};
Self { lefts: renumbering.lefts, row_of, rows: rows as usize, operations, tokens: classes.len() }
}

/// About how much a fill stores.
pub(super) fn bytes(&self) -> usize {
let spans = self.tokens.saturating_mul(self.tokens + 2 * R::LANES) / 2;
spans.saturating_mul((self.rows + self.lefts.len() + 1) * size_of::<R>())
}

/// About how many vector steps a fill takes.
pub(super) fn steps(&self) -> f64 {
let (tokens, operations) = (self.tokens as f64, &self.operations);
let once = self.rows + operations.first_split.len() + operations.last_split.len() + operations.same_span.len();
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
let (target, source) = (self.row_of[each.target as usize], self.row_of[each.source as usize]);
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
let (binary, operations) = (&engine.binary, &plan.operations);
let mut alive = vec![false; plan.rows.len()];
for &letter in classes.iter().flat_map(|&class| engine.alphabet.letters.of(class)) {
alive[letter as usize] = true;
plan.lexical.of(letter - binary.nonterminals).iter().for_each(|step| alive[step.target as usize] = true);
}
let mut all: Vec<[u32; 3]> = Vec::new();
let first_split = operations.first_split.iter().filter(|run| alive[run.0 as usize]);
for (left, run) in first_split.chain(operations.last_split.iter()).chain(operations.every_split.iter()) {
all.extend(run.iter().map(|each| [each.target, left, each.source]));
}
all.extend(operations.same_span.iter().map(|each| [each.target, each.source, each.source]));

let mut applicable = sweep(all, |[target, left, right], assume| {
let applies = assume | (alive[left as usize] & alive[right as usize]);
alive[target as usize] |= applies;
applies
});
let mut useful = vec![false; plan.rows.len()];
binary.start.iter().for_each(|&start| useful[start as usize] = alive[start as usize]);
applicable.reverse();
sweep(applicable, |[target, left, right], assume| {
let applies = assume | useful[target as usize];
useful[left as usize] |= applies;
useful[right as usize] |= applies;
applies
});
useful
}

/// Tries the operations again and again until no more apply, and gives those that did, in order.
///
/// Unlike a search, this reads memory in order and has no branch to mispredict. To stay linear it
/// ends by assuming that all the rest apply, which only keeps rows that will score zero.
#[inline(always)]
fn sweep(mut waiting: Vec<[u32; 3]>, mut apply: impl FnMut([u32; 3], bool) -> bool) -> Vec<[u32; 3]> {
const MOST_SWEEPS: usize = 24;
let (mut applied, mut count) = (waiting.clone(), 0);
for round in 0..=MOST_SWEEPS {
let before = count;
for at in 0..waiting.len() {
let each = waiting[at];
(applied[count], waiting[at - (count - before)]) = (each, each);
count += usize::from(apply(each, round == MOST_SWEEPS));
}
waiting.truncate(waiting.len() - (count - before));
if count == before {
break;
}
}
applied.truncate(count);
applied
}
