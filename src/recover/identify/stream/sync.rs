//! The frames behind a mark, and the `sync` stage that finds them.

use super::inside::Inside;
use super::marks::Mark;
use crate::chain::Bits;
use crate::frame::Hex;
use crate::recover::identify::disguise::{PLAINER, plainness};
use crate::recover::identify::evidence::Support;
use crate::recover::identify::layout::{Layout, Rows};
use crate::recover::identify::proposal::{Proposal, span, spelled};
use crate::recover::identify::search::{self, Plan};

/// The most rows, and their longest: eight interleaved blocks of 255 bytes at half rate.
const MAX_ROWS: usize = 64;
const MAX_ROW_BITS: usize = 8 * 4200;
/// Where a frame may start behind the first bit of a sync word that is not known.
const STARTS: std::ops::RangeInclusive<usize> = 5..=104;
const USUAL_WORDS: [usize; 5] = [32, 16, 24, 64, 48];
/// The bits that it costs to pick a mark that is not known.
const MARK_COST: f64 = 2.0;
/// Without a period or a check to tell it, a frame is taken to be no longer than this.
const GUESSED_BITS: usize = 8 * 256;

pub struct Synced {
    mark: Mark,
    rows: Rows,
}

impl Synced {
    /// No row goes past the next sighting, or one of `cuts`.
    pub fn new(mark: Mark, bits: &Bits, cuts: &[usize]) -> Self {
        let lead = if mark.is_known { mark.start } else { 0 };
        let nexts = mark.sightings.iter().skip(1).map(|next| next.at - lead).chain([bits.len()]);
        let rows = mark.sightings.iter().zip(nexts).map(|(sighting, next)| {
            let cut =
                cuts.get(cuts.partition_point(|&cut| cut <= sighting.at)).map_or(next, |&cut| cut.min(next));
            let mut row = bits.slice(sighting.at..cut.clamp(sighting.at, sighting.at + MAX_ROW_BITS));
            if sighting.inverted {
                row.invert();
            }
            row
        });
        let rows: Vec<Bits> = rows.step_by(mark.sightings.len().div_ceil(MAX_ROWS)).collect();
        // Where the preamble ends, or the noise, is known only to a few bits.
        let cost = |before: usize| match USUAL_WORDS.iter().position(|usual| usual.abs_diff(before) <= 3) {
            _ if mark.known_at(mark.start + before).is_some() => 1.0,
            Some(rank) => 3.0 + (rank + USUAL_WORDS[rank].abs_diff(before)) as f64 / 2.0,
            None => 8.0 + before as f64 / 64.0,
        };
        let rows = if mark.is_known {
            Rows {
                usual_whitening: mark.usual_whitening,
                inversion_cost: 5.0,
                ..Rows::open(rows, Rows::byte_starts())
            }
        } else {
            Rows {
                inversion_cost: 1.0,
                ..Rows::open(rows, STARTS.map(|before| (before, cost(before))).collect())
            }
        };
        Self { mark, rows }
    }

    pub fn promise(&self) -> f64 {
        self.mark.promise
    }

    /// `more` are further stages that may stand between the sync word and the check. A proposal is `inverted` if
    /// its sync word mostly came so.
    pub fn search(&self, plan: Plan, more: &[String]) -> Vec<Proposal> {
        let (mut found, inside) = (Vec::new(), Inside::find(&self.rows, more));
        if let Some(inside) = &inside {
            found
                .extend(search::find(&inside.rows, plan).into_iter().map(|proposal| inside.around(proposal)));
        }
        if !found.iter().any(Proposal::is_settled) {
            // Many an odd check holds in the words of a code.
            let bare = search::find(&self.rows, plan).into_iter();
            found.extend(bare.filter(|proposal| inside.is_none() || proposal.is_no_shadow()));
        }
        found.into_iter().map(|proposal| self.around(proposal)).collect()
    }

    fn around(&self, mut proposal: Proposal) -> Proposal {
        let Mark { pattern, start, is_known, has_preamble, sightings, .. } = &self.mark;
        // What lies beyond the constant bits is no part of the word.
        let beyond =
            (start + proposal.before).saturating_sub(pattern.len()).next_multiple_of(8).min(proposal.before);
        let end = (start + proposal.before - beyond).min(pattern.len());
        let usual = if *has_preamble { (end - start + 4) / 8 * 8 } else { end / 8 * 8 };
        let len = self.mark.known_at(end).filter(|&len| len >= 32).unwrap_or(usual.clamp(32, 64));
        let len = if end < 16 { end } else { len.min(end / 8 * 8) };
        let mut word = pattern.slice(end - len..end);
        let turns = !is_known && std::mem::take(&mut proposal.inverted);
        if turns {
            word.invert();
        }
        let frame_bits = proposal.frame_bits.take().map(|bits| bits + beyond);
        let keys = [(true, Hex(word.data()).to_string()), (len % 8 != 0, format!("bits={len}"))];
        let keys = keys.into_iter().chain(frame_bits.map(|bits| (true, format!("len={}", span(bits)))));
        let mut proposal = Proposal { before: beyond, ..proposal }.under(&[spelled("sync", keys)]);
        proposal.inverted =
            (2 * sightings.iter().filter(|sighting| sighting.inverted).count() > sightings.len()) != turns;
        proposal.costing(if *is_known { 0.0 } else { MARK_COST })
    }

    /// The sync word alone, with the whitening if the data shows it, for frames in which no check was found.
    pub fn alone(&self) -> Option<Proposal> {
        let (mark, count) = (&self.mark, self.mark.sightings.len());
        if count < 3 || !(mark.is_known || mark.has_preamble || mark.period().is_some()) {
            return None;
        }
        let layouts = self.rows.layouts();
        let constant = layouts.iter().filter(|layout| mark.start + layout.before <= mark.pattern.len());
        let mut fitting = constant.filter(|layout| layout.skip == 0 && !layout.disguise.reflected);
        let bare = fitting.clone().find(|layout| layout.disguise.is_none())?;
        let plain = |layout: &&Layout| {
            self.rows.probes(2).iter().map(|row| plainness(&layout.bytes(row, usize::MAX))).sum::<f32>()
        };
        let layout = fitting.next().filter(|layout| plain(layout) > plain(&bare) + PLAINER).unwrap_or(bare);
        let len = match self.rows.usual_len().filter(|_| mark.period().is_some()) {
            Some(len) => len.checked_sub(layout.before + mark.start * usize::from(!mark.is_known))?,
            None => self
                .rows
                .rows
                .iter()
                .filter_map(|row| row.len().checked_sub(layout.before))
                .min()?
                .min(GUESSED_BITS),
        };
        // Only a published word that comes in step tells both where frames start and how long they are.
        let evidence = if mark.is_known && mark.period().is_some() {
            16.0 * count as f64
        } else {
            6.0 + mark.promise.min(12.0)
        };
        let proposal = Proposal {
            stages: layout.disguise.stages.iter().map(|&stage| stage.to_owned()).collect(),
            before: layout.before,
            inverted: layout.disguise.inverted,
            frame_bits: Some(len / 8 * 8).filter(|&bits| bits > 0),
            support: Support { explained: evidence / 16.0, evidence, witnesses: count },
            note: Some("no check or code was found behind the sync word, so nothing confirms the frames"),
            ..Proposal::unchecked(count)
        };
        Some(self.around(proposal))
    }
}
