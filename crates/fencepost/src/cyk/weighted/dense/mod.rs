//! Scores every span of every symbol, with no beam: grammar → plan → scores.
//!
//! Each function here gives `None` where the kernels cannot be exact, such as on a cycle that
//! weighs 1 or more. The sparse route then has the answer, or the error.

mod layout;
mod offers;
mod outside;
mod plan;
mod ring;
mod rows;
mod scores;
mod trees;
mod vector;

use std::sync::OnceLock;

use layout::Layout;
use plan::Plan;
pub(in crate::cyk) use ring::{Best, Estimate};
use ring::{LogTotal, Ring, Total};
pub(in crate::cyk) use scores::Scores;

use super::get_or_try;
use crate::cyk::Engine;
use crate::cyk::alphabet::Class;
use crate::{Budget, Error, Result};

#[derive(Debug, Default)]
pub(super) struct Plans {
    layout: OnceLock<Layout>,
    estimate: OnceLock<Option<Plan<Estimate>>>,
    best: OnceLock<Option<Plan<Best>>>,
    total: OnceLock<Option<Plan<Total>>>,
    log_total: OnceLock<Option<Plan<LogTotal>>>,
}

impl Engine {
    fn layout(&self) -> &Layout {
        self.weights.plans.layout.get_or_init(|| Layout::new(&self.binary))
    }

    fn plan<'a, R: Ring>(
        &self,
        cell: &'a OnceLock<Option<Plan<R>>>,
        budget: &Budget,
    ) -> Result<Option<&'a Plan<R>>> {
        let plan =
            get_or_try(cell, || match self.empty_weights(R::IS_TOTAL, &mut budget.meter()) {
                Err(Error::Refused(_)) => Ok(None),
                empty => Ok(Plan::new(self, self.layout(), empty?)),
            });
        plan.map(Option::as_ref)
    }

    fn scores<'a, R: Ring>(
        &'a self,
        cell: &'a OnceLock<Option<Plan<R>>>,
        classes: &[Class],
        budget: &'a Budget,
    ) -> Result<Option<Scores<'a, R>>> {
        self.plan(cell, budget)?
            .map_or(Ok(None), |plan| Scores::fill(self, plan, classes, budget.meter()))
    }

    /// About how many vector steps an input takes, if its scores fit in memory.
    pub(in crate::cyk) fn dense_steps(
        &self,
        classes: &[Class],
        budget: &Budget,
    ) -> Result<Option<f64>> {
        let cost =
            self.plan(&self.weights.plans.estimate, budget)?.map(|plan| plan.cost(classes.len()));
        Ok(cost.filter(|&(_, bytes)| bytes < budget.memory() as f64).map(|(steps, _)| steps))
    }

    pub(in crate::cyk) fn estimates<'a>(
        &'a self,
        classes: &[Class],
        budget: &'a Budget,
    ) -> Result<Option<Scores<'a, Estimate>>> {
        self.scores(&self.weights.plans.estimate, classes, budget)
    }

    pub(in crate::cyk) fn best_scores<'a>(
        &'a self,
        classes: &[Class],
        budget: &'a Budget,
    ) -> Result<Option<Scores<'a, Best>>> {
        self.scores(&self.weights.plans.best, classes, budget)
    }

    /// The logarithm of an input's total. With `counts`, adds each rule's expected count to them.
    pub(in crate::cyk) fn dense_total(
        &self,
        classes: &[Class],
        mut counts: Option<&mut [f64]>,
        budget: &Budget,
    ) -> Result<Option<f64>> {
        fn finish<R: Ring>(
            scores: Option<Scores<R>>,
            counts: Option<&mut [f64]>,
            budget: &Budget,
        ) -> Result<Option<f64>> {
            let Some(scores) = scores else { return Ok(None) };
            if let Some(counts) = counts.filter(|_| scores.whole() != R::ZERO) {
                scores.count_rules(counts, &mut budget.meter())?;
            }
            Ok(Some(scores.log()))
        }
        if counts.is_some() && self.binary.nullable.contains(&true) {
            return Ok(None);
        }
        let plans = &self.weights.plans;
        match finish(self.scores(&plans.total, classes, budget)?, counts.as_deref_mut(), budget)? {
            None => finish(self.scores(&plans.log_total, classes, budget)?, counts, budget),
            total => Ok(total),
        }
    }
}
