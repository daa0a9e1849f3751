//! Expected counts of rules, by running the fill backwards (Eisner, 2016).

use fearless_simd::{Simd, dispatch};

use super::kernels::Lefts;
use super::plan::Operation;
use super::ring::Ring;
use super::scores::{Block, Scores};
use super::vector::{Lanes, Vector, add_to, is_zero};
use crate::Result;
use crate::budget::Meter;
use crate::cyk::alphabet::Class;
use crate::cyk::compile::NONE;

/// Outside scores, divided by the input's total, and laid out like the inside ones.
struct Outside<R> {
    cells: Vec<Lanes>,
    lefts: Lefts<R>,
    /// By production, and still to be summed over the lanes.
    counts: Vec<Lanes>,
}

impl<R: Ring> Scores<'_, R> {
    /// Adds how often each rule is expected in a tree of the input, which must have a total above
    /// zero. No symbol may be nullable.
    pub(super) fn count_rules(
        &self,
        classes: &[Class],
        counts: &mut [f64],
        meter: &mut Meter,
    ) -> Result<()> {
        let (engine, program, zero) = (self.engine, &self.program, Lanes::zero::<R>());
        meter.hold(program.bytes())?;
        let mut outside = Outside {
            cells: vec![zero; self.cells.len()],
            lefts: Lefts::new(program.lefts.len(), program.tokens),
            counts: vec![zero; engine.binary.productions.len()],
        };
        for (cell, lane) in engine
            .binary
            .start
            .iter()
            .filter_map(|&start| self.place(start, 0, program.tokens as u32))
        {
            outside.cells[cell].scores_mut()[lane] = R::from_log(-self.whole().log());
        }
        for &block in self.blocks.iter().rev() {
            for length in (1..=block.end).rev() {
                meter.tick(program.rows + program.operations.every_split.len() * length * 4)?;
                dispatch!(engine.tuning.level, simd => self.pass_down(simd, &mut outside, block, length));
            }
        }

        let mut add = |production: u32, count: R| {
            let rule = engine.binary.productions[production as usize].rule;
            if rule != NONE && count != R::ZERO {
                counts[rule as usize] += count.log().exp();
            }
        };
        for (at, (&class, &scale)) in (0..).zip(classes.iter().zip(&self.scales)) {
            for step in self.lexical(class) {
                if let Some((cell, lane)) = self.place(step.target, at, at + 1) {
                    add(
                        step.production,
                        step.weight
                            .times(R::from_log(scale))
                            .times(outside.cells[cell].scores()[lane]),
                    );
                }
            }
        }
        for (production, lanes) in (0..).zip(&outside.counts) {
            add(production, lanes.scores().iter().copied().fold(R::ZERO, R::plus));
        }
        Ok(())
    }

    #[inline(always)]
    fn pass_down<S: Simd>(&self, simd: S, outside: &mut Outside<R>, block: Block, length: usize) {
        let (rows, operations, start) =
            (self.program.rows, &self.program.operations, block.end - length);
        let rows_of =
            |length: usize| block.offset + (length - 1) * rows..block.offset + length * rows;
        let (shorter, current) =
            outside.cells[..rows_of(length).end].split_at_mut(rows_of(length).start);
        for (left, &row) in (0..).zip(&self.program.lefts) {
            let scores =
                Vector::load(simd, &outside.lefts.cells[self.lefts.at(length, left, start)..]);
            add_to(simd, current[row as usize].scores_mut(), R::ONE, scores);
        }
        for each in operations.same_span.iter().rev() {
            let above = current[each.target as usize].load::<S, R>(simd);
            add_to(simd, current[each.source as usize].scores_mut(), each.weight, above);
        }
        let inside = &self.cells[rows_of(length)];
        for each in operations.same_span.iter().chain(&operations.solved) {
            let below = inside[each.source as usize].load::<S, R>(simd);
            count(
                simd,
                &mut outside.counts,
                each,
                current[each.target as usize].load::<S, R>(simd).times(below),
            );
        }
        for split in 1..length {
            let (right_inside, right_outside) =
                (&self.cells[rows_of(length - split)], &mut shorter[rows_of(length - split)]);
            let lists = [
                (&operations.first_split, split == 1),
                (&operations.last_split, split == length - 1),
                (&operations.every_split, true),
            ];
            for (row, run) in lists.iter().filter(|list| list.1).flat_map(|list| list.0.iter()) {
                let at = self.lefts.at(split, row, start);
                if is_zero(&self.lefts.cells[at..]) {
                    continue;
                }
                let left: R::Vector<S> = Vector::load(simd, &self.lefts.cells[at..]);
                let mut sum: R::Vector<S> = Vector::repeat(simd, R::ZERO);
                for each in run {
                    let above = current[each.target as usize].load::<S, R>(simd);
                    let with_right =
                        above.times(right_inside[each.source as usize].load::<S, R>(simd));
                    add_to(
                        simd,
                        right_outside[each.source as usize].scores_mut(),
                        each.weight,
                        above.times(left),
                    );
                    sum = sum.plus(with_right.times(Vector::repeat(simd, each.weight)));
                    count(simd, &mut outside.counts, each, with_right.times(left));
                }
                add_to(simd, &mut outside.lefts.cells[at..], R::ONE, sum);
            }
        }
    }
}

#[inline(always)]
fn count<S: Simd, R: Ring>(simd: S, counts: &mut [Lanes], each: &Operation<R>, flow: R::Vector<S>) {
    if let Some(count) = counts.get_mut(each.production as usize) {
        add_to(simd, count.scores_mut(), each.weight, flow);
    }
}
