//! The scores of one input, as `[block of ends][length][row]`, with a lane for each end.

use fearless_simd::{Simd, dispatch};

use super::kernels::{Lefts, Work};
use super::plan::{Operation, Plan};
use super::program::Program;
use super::ring::Ring;
use super::vector::{Lanes, extremes};
use crate::Result;
use crate::budget::Meter;
use crate::cyk::Engine;
use crate::cyk::alphabet::Class;
use crate::cyk::compile::{NONE, Node};

/// Scaled scores whose logarithm is within this can be multiplied, and weighed, without underflow.
const RANGE: f64 = 300.0;

/// The spans that end at a vector's worth of positions. The last block ends with the input.
#[derive(Clone, Copy, Debug)]
pub(super) struct Block {
    /// The end in the last lane, which is also the greatest length.
    pub(super) end: usize,
    pub(super) offset: usize,
}

#[derive(Debug)]
pub(in crate::cyk) struct Scores<'a, R> {
    pub(super) engine: &'a Engine,
    pub(super) plan: &'a Plan<R>,
    pub(super) program: Program<R>,
    pub(super) cells: Vec<Lanes>,
    pub(super) blocks: Vec<Block>,
    pub(super) lefts: Lefts<R>,
    /// For each token, the logarithm of a factor in the score of every span that covers it.
    pub(super) scales: Vec<f64>,
    meter: Meter<'a>,
}

impl<'a, R: Ring> Scores<'a, R> {
    /// `None` if scaled scores leave their range. There must be a token.
    pub(super) fn fill(
        engine: &'a Engine,
        plan: &'a Plan<R>,
        classes: &[Class],
        mut meter: Meter<'a>,
    ) -> Result<Option<Self>> {
        let program = Program::new(engine, plan, classes);
        meter.hold(program.bytes())?;
        let ends = ((classes.len() - 1) % R::LANES + 1..=classes.len()).step_by(R::LANES);
        let cells = Vec::with_capacity(ends.clone().sum::<usize>() * program.rows);
        let (lefts, scales) =
            (Lefts::new(program.lefts.len(), classes.len()), vec![0.0; classes.len()]);
        let mut scores =
            Self { engine, plan, program, cells, blocks: Vec::new(), lefts, scales, meter };
        for end in ends {
            let block = Block { end, offset: scores.cells.len() };
            scores.blocks.push(block);
            for length in 1..=end {
                scores.meter.tick(
                    scores.program.rows + scores.program.operations.every_split.len() * length,
                )?;
                let (least, most) = dispatch!(engine.tuning.level, simd => scores.fill_length(simd, classes, block, length));
                let (size, drift) = (most.max(-least), (least + most) / 2.0);
                let has_drifted = size > RANGE / 2.0 && drift.abs() > RANGE / 20.0;
                if size > RANGE || (has_drifted && !scores.rescale(-drift / length as f64)) {
                    return Ok(None);
                }
            }
        }
        Ok(Some(scores))
    }

    /// Gives the logarithms of the least and the greatest score, if scores are scaled.
    #[inline(always)]
    fn fill_length<S: Simd>(
        &mut self,
        simd: S,
        classes: &[Class],
        block: Block,
        length: usize,
    ) -> (f64, f64) {
        let (before, start) = (self.cells.len(), block.end - length);
        self.cells.resize(before + self.program.rows, Lanes::zero::<R>());
        if length == 1 {
            (block.end.saturating_sub(R::LANES)..block.end)
                .for_each(|at| self.read_token(at, classes[at]));
        }
        let (shorter, current) = self.cells[block.offset..].split_at_mut(before - block.offset);
        Work { lefts: &self.lefts, shorter, current, length, start }
            .run(simd, &self.program.operations);
        for (left, &row) in (0..).zip(&self.program.lefts) {
            let at = self.lefts.at(length, left, start);
            self.lefts.cells[at..at + R::LANES].copy_from_slice(current[row as usize].scores());
        }
        let (least, most) = if R::IS_SCALED { extremes(simd, current) } else { (1.0, 1.0) };
        (least.ln(), most.ln())
    }

    /// The steps that a token takes.
    pub(super) fn lexical(
        &self,
        class: Class,
    ) -> impl Iterator<Item = &'a Operation<R>> + use<'a, R> {
        let (engine, plan) = (self.engine, self.plan);
        let letters = engine.alphabet.letters.of(class).iter();
        letters.flat_map(move |&letter| plan.lexical.of(letter - engine.binary.nonterminals))
    }

    #[inline(never)]
    fn read_token(&mut self, at: usize, class: Class) {
        if R::IS_SCALED {
            let sum = self.lexical(class).fold(R::ZERO, |sum, step| sum.plus(step.weight));
            self.scales[at] += if sum > R::ZERO { -sum.log() } else { 0.0 };
        }
        let scale = R::from_log(self.scales[at]);
        let letters = self.engine.alphabet.letters.of(class).iter().map(|&letter| (letter, R::ONE));
        for (node, weight) in
            letters.chain(self.lexical(class).map(|step| (step.target, step.weight)))
        {
            if let Some((cell, lane)) = self.place(node, at as u32, at as u32 + 1) {
                let score: &mut R = &mut self.cells[cell].scores_mut()[lane];
                *score = score.plus(weight.times(scale));
            }
        }
    }

    /// Adds to every token's scale, and says whether all scores are still in range.
    #[cold]
    fn rescale(&mut self, change: f64) -> bool {
        self.scales.iter_mut().for_each(|scale| *scale += change);
        let (low, high) = (R::from_log(-RANGE), R::from_log(RANGE));
        let scale = |length: usize, scores: &mut [R]| {
            let factor = R::from_log(change * length as f64);
            scores.iter_mut().filter(|score| **score != R::ZERO).all(|score| {
                *score = score.times(factor);
                low <= *score && *score <= high
            })
        };
        let lengths = self.blocks.iter().flat_map(|block| 1..=block.end);
        let (Lefts { cells, places }, lefts) = (&mut self.lefts, self.program.lefts.len());
        lengths
            .zip(self.cells.chunks_mut(self.program.rows))
            .all(|(length, rows)| scale(length, bytemuck::cast_slice_mut(rows)))
            && (1..).zip(places).all(|(length, &mut (offset, stride))| {
                scale(length, &mut cells[offset..][..lefts * stride])
            })
    }

    /// The vector and the lane of a node that has a row, over a span that is not empty.
    #[inline]
    pub(super) fn place(&self, node: Node, from: u32, to: u32) -> Option<(usize, usize)> {
        let row = Some(self.program.row_of[node as usize]).filter(|&row| row != NONE)?;
        let padded = to as usize - 1 + R::LANES - self.blocks[0].end;
        let rows_before =
            self.blocks[padded / R::LANES].offset + (to - from - 1) as usize * self.program.rows;
        Some((rows_before + row as usize, padded % R::LANES))
    }

    #[inline]
    pub(super) fn get(&self, node: Node, from: u32, to: u32) -> R {
        self.place(node, from, to).map_or(R::ZERO, |(cell, lane)| self.cells[cell].scores()[lane])
    }

    /// Over the start symbols and the whole input, still scaled.
    pub(super) fn whole(&self) -> R {
        let scores = self
            .engine
            .binary
            .start
            .iter()
            .map(|&start| self.get(start, 0, self.program.tokens as u32));
        scores.fold(R::ZERO, R::plus)
    }

    /// The logarithm of the input's score.
    pub(in crate::cyk) fn log(&self) -> f64 {
        self.whole().log() - self.scales.iter().sum::<f64>()
    }
}
