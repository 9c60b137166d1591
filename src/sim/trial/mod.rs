//! An experiment between two nodes, which run its schemes themselves.
//!
//! The host hands the sender each payload, and afterwards asks both nodes what they sent and heard. From that it counts
//! the simulator's [`Row`]s. Payloads and batches are the simulator's too.

mod damage;
mod pair;
mod tally;
mod terms;

use std::sync::atomic::{AtomicBool, Ordering};

use super::counts::Counts;
use super::experiment::{Case, Experiment};
use super::row::{RanOn, Row};
use super::runner::Run;
use super::shard::Shard;
use crate::firmware::radio::link::Terms;
use crate::frame::Frame;
use crate::node::NodeError;
use crate::node::contents::Contents;
use crate::node::radio::client::needs;
use crate::spec::{SpecError, SpecResult};
pub use damage::TrialChannel;
pub use pair::Pair;
use tally::TrialCounter;

/// Who hears how a trial goes.
pub trait Witness {
    type Error: From<NodeError>;

    /// A packet is done with. Each of its transmissions has a mask of its errors, or is lost.
    fn packet(&mut self, masks: &[Frame]) -> Result<(), Self::Error>;

    /// A batch is done with.
    fn batch(&mut self, rows: &[Row]);
}

pub struct Trial<'e> {
    cases: &'e [Case],
    terms: Vec<Terms>,
    seed: u64,
    rows: Vec<Row>,
}

impl<'e> Trial<'e> {
    /// Refuses what two nodes cannot run.
    pub fn new(experiment: &'e Experiment, seed: u64, ran_on: RanOn) -> SpecResult<Self> {
        let cases = &experiment.cases[..];
        let terms_of = |case: &Case| {
            terms::of(case, seed as u8)
                .map_err(|cause| SpecError(format!("{}: {cause}", case.point.fill(&case.name))))
        };
        let terms = cases.iter().map(terms_of).collect::<SpecResult<_>>()?;
        let rows = Run::new(experiment, seed, Shard::WHOLE).rows();
        let rows = rows.into_iter().map(|row| Row { ran_on: Some(ran_on), ..row }).collect();
        Ok(Self { cases, terms, seed, rows })
    }

    /// What both nodes must hold.
    pub fn needs(&self) -> SpecResult<Contents> {
        let mut contents = Contents::default();
        for needed in self.terms.iter().map(|terms| needs(&terms.scheme)) {
            contents.parts |= needed.parts;
            needed.held().try_for_each(|code| contents.add_code(code))?;
        }
        Ok(contents)
    }

    /// Whether the experiment has a channel, or loses answers.
    pub fn has_damage(&self) -> bool {
        self.cases.iter().any(|case| TrialChannel::is_asked_by(&case.setup))
    }

    /// None where a count of errors ends the rows.
    pub fn packets(&self) -> Option<u64> {
        self.cases
            .iter()
            .map(|case| case.setup.stop.errors.is_none().then_some(case.setup.stop.packets))
            .sum()
    }

    /// The rows as they stand. They hold whole packets only, however the run has ended.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// Runs until every row is finished, a node fails, or `stop` is raised.
    pub fn run<W: Witness>(
        &mut self,
        pair: &mut Pair,
        stop: &AtomicBool,
        witness: &mut W,
    ) -> Result<(), W::Error> {
        for (index, case) in self.cases.iter().enumerate() {
            while !self.rows[index].finished && !stop.load(Ordering::Relaxed) {
                let batch = self.rows[index].counts.totals.batches;
                let mut tally = TrialCounter::new(case, &self.terms[index]);
                let ended = self.run_batch(index, batch, pair, &mut tally, stop, witness);
                self.add(index, tally.finish(), case.packets_in(batch));
                ended?;
                witness.batch(&self.rows);
            }
        }
        Ok(())
    }

    fn run_batch<W: Witness>(
        &self,
        index: usize,
        batch: u64,
        pair: &mut Pair,
        tally: &mut TrialCounter,
        stop: &AtomicBool,
        witness: &mut W,
    ) -> Result<(), W::Error> {
        let case = &self.cases[index];
        let (first, mut payloads) = (case.first_packet(batch), Case::payloads(self.seed, batch));
        let mut payload = vec![0; case.setup.payload];
        pair.start(&self.terms[index], &case.setup, Case::errors(self.seed, batch, 0), first)?;
        for offset in (0..case.packets_in(batch)).take_while(|_| !stop.load(Ordering::Relaxed)) {
            payloads.fill(&mut payload);
            let transmissions = pair.carry(first + offset, &payload)?;
            witness.packet(&tally.count(&payload, &transmissions))?;
        }
        Ok(())
    }

    fn add(&mut self, index: usize, counts: Option<Counts>, whole_batch: u64) {
        let (Some(counts), row, stop) = (counts, &mut self.rows[index], self.cases[index].setup.stop) else {
            return;
        };
        row.counts.add(&counts);
        let totals = &row.counts.totals;
        row.finished = counts.totals.packets == whole_batch
            && (totals.packets == stop.packets
                || stop.errors.is_some_and(|errors| totals.failed() >= errors));
    }
}
