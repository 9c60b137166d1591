//! Counts what two nodes tell of a batch as the simulator counts its own, and at the same costs in energy.

use super::pair::{Receipt, Transmission};
use crate::channel::Rng;
use crate::fec::adaptive::LADDER;
use crate::fec::care::Parity;
use crate::fec::{Code, Method, differing_bits};
use crate::firmware::radio::link::{NodeScheme, Terms};
use crate::firmware::radio::messages::{BULK, IMPORTANT, WHOLE};
use crate::frame::Frame;
use crate::sim::batch::sum_up;
use crate::sim::counts::{Counts, Totals};
use crate::sim::experiment::Case;
use crate::sim::hop::Hop;
use crate::sim::schemes::{CodingCost, care_repairs};

pub struct TrialCounter<'a> {
    terms: &'a Terms,
    hop: Hop<'a>,
    totals: Totals,
    /// Working a cost out takes longer than a simulated packet.
    codings: Vec<(Code, usize, CodingCost)>,
}

/// The errors of a frame that was heard at its own length, or else a lost frame.
fn mask(attempt: &Transmission) -> Frame {
    match attempt.receipt.as_ref().filter(|receipt| receipt.frame.len() == attempt.frame.len()) {
        Some(receipt) => {
            Frame::from_bytes(Vec::from_iter(attempt.frame.iter().zip(&receipt.frame).map(|(a, b)| a ^ b)))
        }
        None => Frame { lost: true, ..Frame::default() },
    }
}

impl<'a> TrialCounter<'a> {
    pub fn new(case: &'a Case, terms: &'a Terms) -> Self {
        // The hop only counts here: its channel is never used.
        let hop = Hop::new(&case.setup, &case.setup.network.links[0], Rng::new(0), 0, false);
        Self { terms, hop, totals: Totals { batches: 1, ..Totals::default() }, codings: Vec::new() }
    }

    /// Counts one packet, and gives the mask of each of its transmissions.
    pub fn count(&mut self, payload: &[u8], attempts: &[Transmission]) -> Vec<Frame> {
        self.totals.packets += 1;
        self.hop.link.packets += 1;
        let receipts = || {
            attempts
                .iter()
                .enumerate()
                .filter_map(|(number, attempt)| Some((number, attempt.receipt.as_ref()?)))
        };
        if let Some((number, receipt)) = receipts().find(|(_, receipt)| receipt.heard.passed == WHOLE) {
            let is_right = receipt.payload == payload;
            self.hop.link.accept(is_right, number == 0, receipt.heard.corrected_bits.into());
            self.totals.delivered += u64::from(is_right);
            self.totals.wrong += u64::from(!is_right);
        }
        if let NodeScheme::Pis { important, .. } = self.terms.scheme {
            let has_failed = |bit: u8, place: std::ops::Range<usize>| {
                let first = receipts().find(|(_, receipt)| receipt.heard.passed & bit != 0);
                u64::from(first.is_none_or(|(_, receipt)| receipt.payload[place.clone()] != payload[place]))
            };
            let [first, second] = self.terms.parts(important);
            self.totals.split_packets += 1;
            self.totals.important_failed += has_failed(IMPORTANT, first);
            self.totals.bulk_failed += has_failed(BULK, second);
        }
        for (number, attempt) in attempts.iter().enumerate() {
            self.count_frame(attempt);
            self.spend_on_coding(attempt, &attempts[..number]);
        }
        attempts.iter().map(mask).collect()
    }

    fn count_frame(&mut self, attempt: &Transmission) {
        self.hop.count_frame(attempt.frame.len());
        if let NodeScheme::Adaptive { .. } = self.terms.scheme {
            self.hop.link.rungs.count(attempt.sent.form.into());
        }
        let Some(Receipt { heard, frame, .. }) = &attempt.receipt else { return };
        self.hop.link.errors_occurred.count(differing_bits(&attempt.frame, frame));
        self.hop.totals.merges += u64::from(heard.merges[1]);
        self.hop.totals.merge_iterations += u64::from(heard.tried);
        if heard.passed == WHOLE || heard.is_nak {
            self.hop.pay_for_answer(heard.is_nak.into());
        }
    }

    fn coding(&mut self, code: Code, len: usize) -> CodingCost {
        let known = self.codings.iter().find(|known| (known.0, known.1) == (code, len)).map(|known| known.2);
        known.unwrap_or_else(|| {
            let coding = CodingCost::new(self.hop.setup, &code, len);
            self.codings.push((code, len, coding));
            coding
        })
    }

    /// `repairs` is none for a frame that was not heard.
    fn spend_on_code(&mut self, code: Code, len: usize, is_encoded: bool, repairs: Option<usize>) {
        let coding = self.coding(code, len);
        self.hop.spend(if is_encoded { coding.encode_uj() } else { 0.0 });
        self.hop.spend(repairs.map_or(0.0, |symbols| coding.repair_uj(symbols)));
    }

    fn spend_on_coding(&mut self, attempt: &Transmission, earlier: &[Transmission]) {
        let (terms, cpu) = (self.terms, self.hop.setup.cpu);
        let (len, heard) = (terms.packet_len(), attempt.receipt.as_ref().map(|receipt| receipt.heard));
        let repairs = |index: usize| heard.map(|heard| usize::from(heard.repairs[index]));
        match (terms.scheme, heard) {
            (NodeScheme::Fixed { code, .. }, _) => {
                self.spend_on_code(code, len, earlier.is_empty(), repairs(0))
            }
            (NodeScheme::Adaptive { .. }, _) => {
                let code = LADDER.get(usize::from(attempt.sent.form)).unwrap_or(&Code::NONE);
                self.spend_on_code(*code, len, true, repairs(0));
            }
            (NodeScheme::Pis { codes, important, .. }, _) => {
                for (index, part) in terms.parts(important).into_iter().enumerate() {
                    self.spend_on_code(
                        codes[index],
                        part.len() + len - terms.payload,
                        earlier.is_empty(),
                        repairs(index),
                    );
                }
            }
            (NodeScheme::Merge(merge), Some(heard)) if heard.merges[0] > 0 => {
                let (cost, searched) =
                    (cpu.merge(len), if merge.method == Method::Solve { 0 } else { heard.tried });
                self.hop.spend(
                    f64::from(heard.merges[0]) * cost.solve + f64::from(searched) * cost.per_candidate,
                );
            }
            (NodeScheme::Care { .. }, _) if attempt.sent.form != 0 => self.spend_on_parity(attempt, earlier),
            (NodeScheme::Care { .. }, Some(heard)) if heard.is_nak => self.hop.spend(cpu.care_level(len)),
            _ => {}
        }
    }

    fn spend_on_parity(&mut self, attempt: &Transmission, earlier: &[Transmission]) {
        let (len, header) = (self.terms.packet_len(), self.terms.header);
        let Some(parity) = attempt.frame.get(header).copied().and_then(Parity::from_header) else { return };
        fn both(attempt: &Transmission) -> Option<[&[u8]; 2]> {
            Some([&attempt.frame, &attempt.receipt.as_ref()?.frame])
        }
        let plain = earlier.iter().filter(|attempt| attempt.sent.form == 0).filter_map(both).next_back();
        let repairs = both(attempt).map(|packet| care_repairs(parity, len, plain, packet));
        self.spend_on_code(parity.code(), len, true, repairs);
    }

    /// None if no packet was counted.
    pub fn finish(self) -> Option<Counts> {
        let Self { hop, totals, .. } = self;
        (totals.packets > 0).then(|| sum_up(hop.setup, totals.clone(), totals.delivered, [hop].into_iter()))
    }
}
