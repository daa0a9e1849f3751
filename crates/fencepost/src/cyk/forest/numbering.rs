//! Dense numbers for the items of a forest, so that a walk can keep its values in a vector.

use rustc_hash::FxHashMap;

use super::Item;
use crate::cyk::chart::Chart;

pub(in crate::cyk) struct Numbering<'a> {
    chart: &'a Chart,
    /// How many items come before each row of the chart.
    before: Vec<usize>,
    /// Empty spans and skipped links, which the chart does not hold.
    others: FxHashMap<Item, usize>,
    in_chart: usize,
}

impl<'a> Numbering<'a> {
    pub(in crate::cyk) fn new(chart: &'a Chart) -> Self {
        let mut in_chart = 0;
        let before = (chart.found.rows.iter())
            .map(|row| {
                let before = in_chart;
                in_chart += row.bits.count_ones() as usize;
                before
            })
            .collect();
        Self { chart, before, others: FxHashMap::default(), in_chart }
    }

    /// More than any number given so far.
    pub(in crate::cyk) fn bound(&self) -> usize {
        self.in_chart + self.others.len()
    }

    #[inline]
    pub(in crate::cyk) fn of(&mut self, item: Item) -> usize {
        if let Some(row) = self.chart.locate(item.node, item.from, item.to) {
            let earlier = self.chart.found.rows[row].bits & ((1 << (item.from % 64)) - 1);
            return self.before[row] + earlier.count_ones() as usize;
        }
        let next = self.bound();
        *self.others.entry(item).or_insert(next)
    }

    pub(in crate::cyk) fn bytes(&self) -> usize {
        self.before.len() * 8 + self.others.capacity() * 28
    }
}
