//! Finds the copies of each bad frame in a stream, and combines them.
//!
//! Frames leave in the order they came. A bad one waits until its repair is all but certain, or until its window has
//! passed and no more copies can come. Before the first is given up, the whole window is studied: its [traffic], its
//! [damage], and the [record] of its searches. A repair's risk is what the [judge] leaves to other explanations.

mod chance;
mod combine;
mod damage;
mod difference;
mod errors;
mod flips;
mod guess;
mod judge;
mod judgement;
mod known;
mod lookalikes;
mod matching;
mod model;
mod noise;
mod originals;
mod outcome;
mod paths;
mod record;
mod settings;
mod shape;
#[cfg(test)]
mod suite;
#[cfg(test)]
mod tests;
mod traffic;
mod trust;
mod vote;
mod window;

use std::rc::Rc;

use self::errors::ErrorProfile;
use self::judgement::Judgement;
use self::known::Known;
use self::model::Model;
pub use self::outcome::{Method, Repair};
use self::record::{Kind, Record};
pub use self::settings::{MAX_GUESS, MAX_WINDOW, Settings};
use self::trust::{Source, Trust};
use self::window::Window;
use super::merge::{chance_of_passing, is_soft};
use super::{Checker, Diagnosis, Rule, Survey, Verdict};
use crate::frame::Frame;

pub struct Repairer {
    settings: Settings,
    checker: Checker,
    survey: Survey,
    window: Window,
    /// The next frame to leave.
    head: u64,
    /// A frame that has had its early try, and needs no other until a copy of it may have come.
    waiting: Option<u64>,
    /// The frames before this one have been studied.
    swept: u64,
    ended: bool,
    model: Model,
    profile: ErrorProfile,
    record: Record,
    trust: Trust,
    /// Whether the survey, at this many frames, said that the frames end in something else.
    veto: (u64, bool),
}

impl Repairer {
    pub fn new(rule: Rule, settings: Settings) -> Self {
        Self {
            checker: Checker::new(rule),
            survey: Survey::default(),
            window: Window::new(settings.clone()),
            head: 0,
            waiting: None,
            swept: 0,
            ended: false,
            model: Model::default(),
            profile: ErrorProfile::default(),
            record: Record::default(),
            trust: Trust::default(),
            veto: (0, false),
            settings,
        }
    }

    /// Takes the next frame. Call [`Repairer::next`] until it gives none before the one after.
    pub fn push(&mut self, frame: Frame) {
        self.window.forget(self.head);
        let checked = self.checker.check(&frame);
        self.survey.add(&frame, &checked);
        let (data, bits, good) = (&frame.data, frame.bits(), checked.verdict == Verdict::Good);
        // A frame may be good by a rule of its link, and yet no example of what passes.
        let fits = |syndrome| (good && syndrome == 0) || checked.verdict == Verdict::Bad;
        let check = checked.by.filter(|check| check.syndrome(data, bits).is_some_and(fits));
        let mut truth = None;
        if let Some(check) = &check {
            self.trust.add(Source::Clean, good.then(|| (&data[..], chance_of_passing(check))));
            let held = self.window.known.get(data, bits);
            truth = good.then(|| held.map_or_else(|| Known::new(data, bits, None), Rc::clone));
            if let Some(known) = &truth {
                known.solved.set(None);
                known.last_clean.set(self.window.end());
                known.times_clean.set(known.times_clean.get().saturating_add(1));
            }
            self.model.bad_share.add(f64::from(!good), 1.0);
        }
        let id = self.window.push(frame, checked.verdict, check);
        self.window.set_truth(id, truth);
    }

    /// Takes a frame that a chain could not be undone on.
    pub fn push_undecodable(&mut self, frame: Frame, fault: impl ToString) {
        self.window.forget(self.head);
        self.survey.add_undecodable(fault);
        self.window.push(frame, Verdict::Bad, None);
    }

    /// Says that no more frames will come.
    pub fn finish(&mut self) {
        self.ended = true;
    }

    /// The next frame, as it was received, and what became of it; none while it has to wait.
    pub fn next(&mut self) -> Option<(&Frame, Repair)> {
        let id = self.head;
        let entry = self.window.get(id)?;
        let outcome = match entry.verdict {
            Verdict::Good => Repair::Clean,
            Verdict::Unchecked => Repair::Unchecked,
            Verdict::Lost => Repair::Lost,
            Verdict::Bad if entry.check.is_none() => {
                Repair::Failed("it is damaged, and has no whole CRC to repair it by")
            }
            Verdict::Bad if self.ended || self.window.is_closed(id) => self.last_try(id),
            Verdict::Bad if self.waiting == Some(id) && !self.window.last_bears_on(id) => return None,
            // It has failed one try, and its last is near.
            Verdict::Bad if id < self.swept && entry.truth().is_none() && self.window.closes_soon(id) => {
                return None;
            }
            Verdict::Bad => self.early_try(id)?,
        };
        self.study_traffic(id);
        self.head += 1;
        Some((&self.window.get(id)?.frame, outcome))
    }

    pub fn diagnose(&self) -> Diagnosis {
        self.survey.diagnose()
    }

    /// Whether the frames have shown that they end in the check, as they must before any is repaired.
    fn trusts_check(&mut self) -> bool {
        if !(trust::ENOUGH..trust::STRONG).contains(&self.trust.evidence()) {
            return self.trust.evidence() >= trust::STRONG;
        }
        if self.window.end() > self.veto.0 + self.veto.0 / 8 {
            self.veto = (self.window.end(), self.survey.is_misread());
        }
        !self.veto.1
    }

    fn early_try(&mut self, id: u64) -> Option<Repair> {
        let (repair, judgement) = self.resolve(id, self.settings.early_risk());
        let trusted = self.trust.evidence() >= trust::STRONG;
        self.waiting = (trusted || repair.is_none()).then_some(id);
        let repair = repair.filter(|_| trusted)?;
        self.study_damage(id, judgement.as_ref());
        Some(repair)
    }

    fn last_try(&mut self, id: u64) -> Repair {
        self.sweep(id);
        // More frames are known by now than when it was studied.
        let (repair, judgement) = self.resolve(id, self.settings.max_risk);
        self.study_damage(id, judgement.as_ref());
        let repair = repair.or_else(|| self.guess(id));
        Repair::Failed(match repair {
            Some(repair) if self.trusts_check() => return repair,
            Some(_) => "too few frames fit this CRC to trust a repair by it",
            None => self.reason_for(id),
        })
    }

    fn reason_for(&mut self, id: u64) -> &'static str {
        let Some(entry) = self.window.get(id) else { return "" };
        let (likely, soft) = (entry.resembles, is_soft(&entry.frame));
        match () {
            () if likely => "it is like a frame that is known, but may be another",
            () if entry.tried[Kind::Pair as usize] != 0 => {
                "its copies give no frame within the limit on the risk"
            }
            () if soft => {
                "it has no other copy, and its soft values give no frame within the limit on the risk"
            }
            () if self.settings.guess > 0 => {
                "it has no other copy, and no single guess within --guess passes"
            }
            () => "it has no other copy to be repaired from; --guess 1 would try single bits",
        }
    }

    /// Before the first frame is given up, repairs all that are easy, to learn from them.
    fn sweep(&mut self, head: u64) {
        if head < self.swept {
            return;
        }
        self.swept = self.window.end();
        let is_open = |window: &Window, id| window.get(id).is_some_and(|entry| entry.verdict == Verdict::Bad);
        (head..self.swept).for_each(|id| self.study_traffic(id));
        for id in head..self.swept {
            if is_open(&self.window, id) {
                let (_, judgement) = self.resolve(id, self.settings.early_risk());
                self.study_damage(id, judgement.as_ref());
                self.study_traffic(id);
                // One lucky guess must be weighed against all that fail, and not only against those before it.
                self.study_guess(id);
            }
        }
    }

    fn study_traffic(&mut self, id: u64) {
        let Some(entry) = self.window.get_mut(id).filter(|entry| entry.truth().is_some()) else { return };
        if !std::mem::replace(&mut entry.studied, true) {
            self.model.learn_from_known(&self.window, id);
        }
    }

    /// A young model learns from each judgement of a frame, and a mature one from only one.
    fn study_damage(&mut self, id: u64, judgement: Option<&Judgement>) {
        let Some((entry, judgement)) = self.window.get_mut(id).zip(judgement) else { return };
        if !std::mem::replace(&mut entry.taught, self.model.is_mature()) {
            self.model.learn_from_bad(judgement);
        }
    }
}
