//! A check or a code that fits the rows, and its spelling as stages.

use super::evidence::Support;
use super::layout::{Ending, Ends, Layout, Rows};
use super::proposal::{Proposal, span, spelled};
use super::trial;
use crate::chain::Bits;
use crate::spec::with_keys;

/// A length byte that no check needs is looked for in so many bytes.
const LENGTH_REACH: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Core {
    /// Of more than 8 bits. It confirms the whole frame, so what lies within it is payload.
    WideCrc,
    NarrowCrc,
    OtherCheck,
    Code,
    ShortCode,
}

impl Core {
    pub fn is_code(self) -> bool {
        matches!(self, Self::Code | Self::ShortCode)
    }
}

pub struct Fit {
    /// Without the keys that say where it stands.
    pub spec: String,
    pub core: Core,
    pub layout: Layout,
    pub ending: Ending,
    pub passed: Vec<bool>,
    /// About how many rows fail for bit errors alone.
    pub damaged: usize,
    pub support: Support,
    pub cost: f64,
    pub least_share: usize,
    pub note: Option<&'static str>,
}

/// The parts of a chain that a fit gives, and the frames as its check or code gets them.
pub struct Spelling {
    core: String,
    /// The stages after it.
    outer: Vec<String>,
    /// Where the length byte stands, if the chain needs it and the check covers it.
    length_at: Option<usize>,
    frames: Vec<Bits>,
    exact: bool,
    bare: Proposal,
}

fn length_stage(at: usize, add: isize) -> String {
    spelled("length", [(at != 0, format!("skip={at}")), (add != 0, format!("add={add}"))])
}

impl Fit {
    /// Its standing, with no stages yet.
    pub fn standing(&self, rows: &Rows) -> Proposal {
        Proposal {
            matches: self.passed.iter().filter(|&&passed| passed).count(),
            rows: self.passed.len(),
            damaged: self.damaged,
            support: self.support,
            cost: self.cost,
            least_share: self.least_share,
            is_framed: rows.are_framed,
            is_checked: true,
            fills_rows: self.ending == Ending::Tail(0) && self.keeping_bytes(rows).0.before == 0,
            note: self.note,
            ..Proposal::default()
        }
    }

    /// Whole bytes around the check of a cut frame are skipped or left, and so stay in its payload.
    fn keeping_bytes(&self, rows: &Rows) -> (Layout, Ending, bool) {
        let (layout, bytes) = (self.layout, self.layout.before / 8);
        if !rows.keeps_bytes || !layout.disguise.is_none() || layout.before % 8 != 0 {
            return (layout, self.ending, false);
        }
        let ending = match self.ending {
            Ending::Counted { at, add } => {
                Ending::Counted { at: at + bytes as isize, add: add + bytes as isize }
            }
            other => other,
        };
        (Layout { before: 0, skip: layout.skip + bytes, ..layout }, ending, true)
    }

    pub fn spelling(&self, rows: &Rows) -> Spelling {
        let (layout, ending, keeps_bytes) = self.keeping_bytes(rows);
        let mut bare =
            Proposal { before: layout.before, inverted: layout.disguise.inverted, ..self.standing(rows) };
        let mut outer: Vec<String> = layout.disguise.stages.iter().map(|&stage| stage.to_owned()).collect();
        let leaves = matches!(ending, Ending::Tail(bits) if keeps_bytes && bits % 8 == 0);
        let passing = rows.rows.iter().zip(&self.passed).filter(|&(_, &passed)| passed);
        let mut frames: Vec<Bits> = passing
            .filter_map(|(row, _)| layout.cut(row, if leaves { Ending::Tail(0) } else { ending }))
            .collect();
        let (mut skip, mut keys, mut length_at) = (layout.skip, None, None);
        let exact = rows.ends == Ends::Exact;
        match ending {
            Ending::Tail(0) => {}
            Ending::Tail(bits) if leaves => keys = Some(format!("leave={}", bits / 8)),
            Ending::Tail(bits) => bare.after = bits,
            Ending::Fixed(end) if rows.is_open() => bare.frame_bits = Some(end - layout.before),
            Ending::Fixed(_) => {
                let covered = frames.first().map(|frame| frame.slice(8 * skip..frame.len()));
                let payload = covered.and_then(|covered| trial::undo(&self.spec, &covered));
                keys = payload.map(|payload| format!("take={}", span(payload.len())));
                frames.clear();
            }
            Ending::Counted { at, add } => match usize::try_from(at) {
                Ok(at) if at >= skip => length_at = Some(at),
                Ok(at) => {
                    outer.insert(0, length_stage(at, at as isize + 1 - add));
                    skip -= 1;
                    for frame in &mut frames {
                        let rest = frame.split_off(8 * at);
                        frame.extend(&rest, 8..rest.len());
                    }
                }
                Err(_) => {
                    outer.push(length_stage(0, -add));
                    bare.before -= 8;
                }
            },
        }
        let keys = (skip > 0).then(|| format!("skip={skip}")).into_iter().chain(keys);
        let core = keys.fold(self.spec.clone(), |spec, key| with_keys(&spec, &key));
        Spelling { core, outer, length_at, frames, exact, bare }
    }
}

impl Spelling {
    /// What is left of the frames that pass the check or code, and `inner` within it.
    pub fn payloads(&self, inner: &[String]) -> Vec<Bits> {
        let spec = [inner, std::slice::from_ref(&self.core)].concat().join(" + ");
        let frames = self.frames.iter().map(|frame| trial::frame_of(frame, self.exact));
        trial::on_frames(&spec, frames).payloads.into_iter().flatten().collect()
    }

    /// Whether stages within must leave the payload's first bytes as they are.
    pub fn needs_length(&self) -> bool {
        self.length_at.is_some()
    }

    /// The proposal, with the stages of `inner` first.
    pub fn around(&self, inner: Option<&Proposal>) -> Option<Proposal> {
        let mut stages = inner.map(|inner| inner.stages.clone()).unwrap_or_default();
        let payloads = self.payloads(&stages);
        let length_at = |at: usize| {
            let add = |payload: &Bits| {
                payload.number(8 * at, 8) as isize - (payload.len() / 8) as isize + at as isize + 1
            };
            let first = add(payloads.first()?);
            payloads
                .iter()
                .all(|payload| add(payload) == first && payload.len() % 8 == 0)
                .then(|| length_stage(at, first))
        };
        let mut proposal = self.bare.clone();
        if let Some(at) = self.length_at {
            stages.insert(0, length_at(at)?);
        } else if payloads.iter().any(|payload| payload.len() != payloads[0].len()) && payloads.len() > 2 {
            let is_told = self.outer.iter().any(|stage| stage.starts_with("length"));
            proposal.length = (0..LENGTH_REACH).find_map(length_at).filter(|_| !is_told);
        }
        proposal.inner = stages.len();
        proposal.stages = [&stages, std::slice::from_ref(&self.core), &self.outer].concat();
        proposal.support = inner.map_or(proposal.support, |inner| proposal.support + inner.support);
        Some(proposal)
    }
}
