//! The search for the solutions of one equation, of any shape, as independent regions.
//!
//! [`Search::prepare`] proves the bounds and builds the sieve's tables, once. [`Search::plan`] divides all levels
//! into regions, and [`Search::sift`] lists the candidates of any of them, on any thread. The regions of a plan
//! together give every solution, whichever run made the plan (Lemma S8 of docs/proof-sieve.md).

use crate::advice::branch_names;
use crate::equation::Equation;
use crate::filter::Filter;
use crate::sieve::{self, NODES_PER_CELL, Splitter, Tables};
use crate::{
    Advice, BranchName, Candidates, Control, Grain, Levels, Plan, Region, Report, Result, Splits, bounds,
};
use shafarevich_backend::check;

pub struct Search {
    /// `None` if the bounds leave nothing but torsion.
    tables: Option<Tables>,
    filter: Filter,
    /// The bounds say nothing of the torsion, so it is tested directly.
    torsion: Candidates,
    places: Vec<Vec<BranchName>>,
    /// For each place, the bound on its level.
    highest_levels: Vec<u32>,
    report: Report,
    advice: Option<Advice>,
}

/// What some regions gave.
pub struct Sifted {
    /// They include the exponents of every solution in those regions, and may include others. They are sorted.
    pub candidates: Candidates,
    pub report: Report,
    /// For each region, how the sieve split it, if advice is kept.
    pub splits: Vec<Splits>,
}

impl Search {
    pub(crate) fn prepare(equation: &Equation, filter: Filter, control: &Control) -> Result<Self> {
        let rank = equation.rank();
        let mut torsion = Candidates::new(rank + 1);
        for power in 0..equation.torsion_order {
            let exponents = [vec![0; rank], vec![power.into()]].concat();
            if filter.admits(&exponents) {
                torsion.push(&exponents)?;
            }
        }
        let mut search = Self {
            tables: None,
            filter,
            torsion,
            places: branch_names(equation),
            highest_levels: vec![0; equation.places.len()],
            report: Report { rank, ..Report::default() },
            advice: control.keeps_advice.then(|| Advice::new(equation)),
        };
        if rank > 0 {
            let bounds = bounds::prove(equation, control)?;
            search.report.first_bound = bounds.first.clone();
            search.report.reduced_bound = bounds.exponents.iter().max().cloned().unwrap_or_default();
            search.highest_levels.clone_from(&bounds.levels);
            if let Some(advice) = &mut search.advice {
                advice.steps = bounds.steps.clone();
            }
            if search.report.reduced_bound > 0 {
                search.tables = Some(Tables::new(equation, bounds)?);
            }
        }
        Ok(search)
    }

    fn splitter(&self, control: &Control) -> Option<Splitter<'_>> {
        Some(Splitter { tables: self.tables.as_ref()?, sieve: control.sieve, nodes_per_cell: NODES_PER_CELL })
    }

    /// For each place, its branches. Plans and regions refer to both by their positions here, which another version
    /// of PARI may change. So whoever stores a plan must store these names with it.
    pub fn places(&self) -> &[Vec<BranchName>] {
        &self.places
    }

    /// The region of all solutions.
    pub fn whole(&self) -> Region {
        Region::whole(self.places.len())
    }

    /// An easy equation gets one region.
    pub fn plan(&self, grain: Grain, control: &Control) -> Result<Plan> {
        self.splitter(control).map_or(Ok(Plan::default()), |splitter| sieve::plan(splitter, grain, control))
    }

    /// The regions of a plan. It fails unless they hold every solution.
    pub fn regions(&self, plan: &Plan) -> Result<Vec<Region>> {
        let regions = match self.splitter(&Control::default()) {
            Some(splitter) => plan.splits.regions(splitter)?,
            None => vec![self.whole()],
        };
        check(regions.len() == plan.work.len(), "a plan does not cover its equation")?;
        Ok(regions)
    }

    /// Searches some regions. Large ones use the current rayon pool.
    pub fn sift(&self, regions: &[Region], control: &Control) -> Result<Sifted> {
        let mut candidates = Candidates::new(self.report.rank + 1);
        let (mut report, mut splits) = (self.report.clone(), Vec::new());
        for region in regions {
            control.proceed()?;
            check(self.has(region), "a region is not of its equation")?;
            // Each plan has just one such region.
            if !region.0.iter().any(Levels::is_raised) {
                candidates.append(self.torsion.clone());
            }
            let mut own_splits = Splits::default();
            if let Some(splitter) = self.splitter(control) {
                let harvest = sieve::run(splitter, region, &self.filter, control)?;
                report.cells += harvest.cells;
                report.points += harvest.points;
                candidates.append(harvest.candidates);
                own_splits = Splits(harvest.forks);
            }
            splits.extend(control.keeps_advice.then_some(own_splits));
        }
        Ok(Sifted { candidates: candidates.sorted(), report, splits })
    }

    fn has(&self, region: &Region) -> bool {
        region.0.len() == self.places.len()
            && region.0.iter().zip(&self.places).all(|(levels, branches)| levels.branch < branches.len())
    }

    /// The advice for the whole equation, if it is kept: the splits of a plan, and then `further` ones in each of
    /// its regions, in their order.
    pub fn advice(&self, plan: &Splits, further: Vec<Splits>) -> Result<Option<Advice>> {
        let Some(advice) = &self.advice else { return Ok(None) };
        check(further.len() == plan.0.len(), "a region has no advice")?;
        let mut all = plan.clone();
        further.into_iter().enumerate().for_each(|(number, splits)| all.graft(number, splits));
        // A run with weaker bounds may have split above ours, where there is nothing to cut off.
        for forks in &mut all.0 {
            forks
                .retain(|fork| self.highest_levels.get(fork.place).is_some_and(|&bound| fork.level <= bound));
        }
        Ok(Some(Advice { cells: all.0, ..advice.clone() }))
    }
}

#[cfg(test)]
mod tests;
