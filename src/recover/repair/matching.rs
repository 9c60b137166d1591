//! Decides whether a bad frame stands for a known one, and at what risk.

use std::rc::Rc;

use super::Repairer;
use super::judge::{Case, Depth, odds_of_artefact};
use super::judgement::{Claim, Judgement};
use super::known::{Known, Solved};
use super::outcome::{Method, Repair};
use super::window::Entry;
use crate::recover::measures::is_blank;
use crate::recover::merge::from_odds;

impl Repairer {
    /// Repairs a bad frame by its own soft values, from a known frame, or else with its copies.
    pub(super) fn resolve(&mut self, id: u64, max_risk: f64) -> (Option<Repair>, Option<Judgement>) {
        if self.window.get(id).is_some_and(|entry| entry.truth().is_none()) {
            self.solve_alone(id, max_risk);
        }
        let alone =
            self.window.get(id).and_then(|entry| Some((Rc::clone(entry.truth()?), entry.solved_alone?)));
        if let Some((known, solved)) = alone.filter(|&(_, solved)| self.odds_of(solved) <= max_risk) {
            return (Some(repaired(&known, Some(solved), self.odds_of(solved))), None);
        }
        let (repair, judgement) = self.match_known(id, max_risk);
        let open = self.window.get(id).is_some_and(Entry::is_unexplained);
        if open && self.combine(id, max_risk) { self.match_known(id, max_risk) } else { (repair, judgement) }
    }

    fn match_known(&mut self, id: u64, max_risk: f64) -> (Option<Repair>, Option<Judgement>) {
        if let Some(repair) = self.settled_repair(id, max_risk) {
            return (Some(repair), None);
        }
        // A young model has much to learn from frames that are no copies.
        let depth = if self.model.is_mature() { Depth::WhileCopyMayWin } else { Depth::Whole };
        let Some(case) = Case::open(&mut self.model, &self.window, id, depth) else { return (None, None) };
        let judgement = case.judge(0);
        let best = judgement.best(|claim| match claim {
            // Zeros come clean wherever a receiver is silent, so nothing is repaired into them.
            Claim::Copy(original, _) if original.allowed && !is_blank(&original.known.data) => {
                Some(Rc::clone(&original.known))
            }
            _ => None,
        });
        let best = best.map(|(known, odds)| {
            let artefact = if odds <= self.settings.max_risk { self.odds_of_artefact(&known) } else { 0.0 };
            (known, odds, odds * (1.0 + artefact))
        });
        let resembles = best.as_ref().is_some_and(|&(.., odds)| odds < 1.0);
        self.window.get_mut(id).into_iter().for_each(|entry| entry.resembles = resembles);
        let repair = best.and_then(|(known, odds_of_match, odds)| {
            if odds <= self.settings.max_risk {
                // What was matched by the model cannot teach it.
                self.window
                    .get_mut(id)
                    .into_iter()
                    .for_each(|entry| entry.studied |= entry.truth().is_none());
                self.window.set_truth(id, Some(Rc::clone(&known)));
                self.settle(id, odds_of_match);
            }
            self.repair_as(&known, odds, max_risk)
        });
        (repair, Some(judgement))
    }

    /// Spares a frame any further judgement, if a mature model gives these low odds against its truth.
    pub(super) fn settle(&mut self, id: u64, odds: f64) -> bool {
        let is_settled = self.model.is_mature() && odds <= self.settings.early_risk();
        self.window.get_mut(id).into_iter().for_each(|entry| entry.settled = is_settled.then_some(odds));
        is_settled
    }

    /// The doubts about the known frame itself may have grown since.
    fn settled_repair(&mut self, id: u64, max_risk: f64) -> Option<Repair> {
        let entry = self.window.get(id)?;
        let (odds, known) = (entry.settled?, Rc::clone(entry.truth()?));
        let odds = odds * (1.0 + self.odds_of_artefact(&known));
        self.repair_as(&known, odds, max_risk).filter(|_| odds <= self.settings.early_risk())
    }

    fn repair_as(&self, known: &Known, odds: f64, max_risk: f64) -> Option<Repair> {
        let odds = odds + self.odds_against(known);
        (from_odds(odds) <= max_risk).then(|| repaired(known, known.solved.get(), odds))
    }

    fn odds_of(&self, solved: Solved) -> f64 {
        solved.by_chance * self.record.doubt(solved.attempt) + solved.rivals
    }

    /// The odds that a known frame was never sent.
    pub(super) fn odds_against(&self, known: &Known) -> f64 {
        known.solved.get().map_or(0.0, |solved| self.odds_of(solved))
    }

    fn odds_of_artefact(&mut self, known: &Known) -> f64 {
        if known.solved.get().is_some() {
            return 0.0;
        }
        let end = self.window.end();
        let recent = known.artefact.get().filter(|&(_, then)| end <= 2 * then);
        let worked_out =
            recent.unwrap_or_else(|| (odds_of_artefact(&mut self.model, &self.window, known), end));
        known.artefact.set(Some(worked_out));
        worked_out.0
    }
}

fn repaired(known: &Known, solved: Option<Solved>, odds: f64) -> Repair {
    let (method, copies) = solved.map_or((Method::Copy, 2), |solved| (solved.method, solved.copies));
    Repair::Repaired { sent: known.data.to_vec(), method, risk: from_odds(odds), copies }
}
