//! Counts a capture's frames, in bounded memory, and draws the conclusion.

use std::collections::BTreeMap;

use super::failures::{Failures, is_beyond_chance};
use super::finding::{Diagnosis, Finding, TrailerKind};
use super::lengths::Lengths;
use crate::frame::{Auxiliary, Frame, Trailer};
use crate::recover::check::{Check, Verdict, is_fresh};
use crate::recover::measures::is_blank;

/// Why fecctl could not check a frame itself.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Obstacle {
    Absent,
    Snapped,
    Fresh,
    Cc24xx,
    Connection,
    Periodic,
    Address,
    Foreign,
}

impl Obstacle {
    fn of(frame: &Frame, trailer: Trailer) -> Self {
        match trailer {
            Trailer::Cc24xx => Self::Cc24xx,
            Trailer::Foreign => Self::Foreign,
            Trailer::ModeS if frame.data.len() > 2 => Self::Address,
            Trailer::Ble { auxiliary: Some(Auxiliary::Periodic | Auxiliary::Chain), .. } => Self::Periodic,
            Trailer::Ble { .. } => Self::Connection,
            _ if is_fresh(frame) => Self::Fresh,
            _ if frame.origin.missing > 2 => Self::Snapped,
            _ => Self::Absent,
        }
    }

    fn finding(self, count: u64) -> Finding {
        let (cause, what) = match self {
            Self::Absent => ("absent", "came without an FCS, and so cannot be checked"),
            Self::Snapped => ("cut", "lost their ends to the snapshot length; capture again with -s 0"),
            Self::Fresh => ("fresh", "have an FCS that was computed afresh, and so proves nothing"),
            Self::Cc24xx => ("cc24xx", "had the FCS replaced by a CC24xx radio, whose verdict is shown"),
            Self::Connection => (
                "no-start-value",
                "are decrypted, or from a connection whose request, with the CRC's start value, is missing; \
                 `fecctl identify` can find it",
            ),
            Self::Periodic => (
                "no-start-value",
                "are periodic advertising, and the AUX_ADV_IND that gave the CRC's start value is missing; \
                 `fecctl identify` can find it",
            ),
            Self::Address => (
                "address-parity",
                "have an address or an interrogator's code added to their parity, and no squitter before them has \
                 shown their aircraft, so whether they are intact is not known",
            ),
            Self::Foreign => ("link-type", "are of a link type with no CRC that fecctl knows"),
        };
        Finding::new(
            cause,
            format!("{count} of the frames {what}"),
            (self == Self::Foreign).then_some("--crc CRC"),
        )
    }
}

#[derive(Default)]
pub struct Survey {
    frames: u64,
    lost: u64,
    /// By their check, which has `width` bits.
    passed: u64,
    failed: u64,
    width: usize,
    /// Those of `passed` that are nothing but zeros.
    blank: u64,
    /// By their receiver's verdict.
    told_good: u64,
    told_bad: u64,
    /// Failed in a chain's outer stage, and what the first did.
    undecodable: Option<(u64, String)>,
    obstacles: BTreeMap<Obstacle, u64>,
    lengths: Lengths,
    failures: Failures,
}

impl Survey {
    pub fn add(&mut self, frame: &Frame, check: &Check) {
        let (data, is_good) = (&frame.data[..], check.verdict == Verdict::Good);
        self.frames += 1;
        let has_length_byte = self.lengths.add(data, check.by.as_ref().map(|_| is_good));
        match (&check.by, check.verdict) {
            (_, Verdict::Lost) => self.lost += 1,
            (Some(_), Verdict::Good) => {
                self.passed += 1;
                self.blank += u64::from(is_blank(data));
            }
            (Some(by), _) => {
                (self.failed, self.width) = (self.failed + 1, by.width());
                if frame.bits() % 8 == 0 {
                    self.failures.add(data, by, has_length_byte.into());
                }
            }
            (None, verdict) => {
                self.told_good += u64::from(is_good);
                self.told_bad += u64::from(verdict == Verdict::Bad);
                *self.obstacles.entry(Obstacle::of(frame, check.trailer)).or_default() += 1;
            }
        }
    }

    /// Counts a bad frame that a chain could not bring as far as its check.
    pub fn add_undecodable(&mut self, fault: impl ToString) {
        self.frames += 1;
        self.undecodable.get_or_insert_with(|| (0, fault.to_string())).0 += 1;
    }

    /// What the frames that were checked end in.
    fn explain_checked(&self) -> (TrailerKind, Option<Finding>) {
        let (passed, checked) = (self.passed - self.blank, self.passed + self.failed);
        if self.failed == 0 || self.failures.voted_lengths().next().is_some() {
            return (TrailerKind::Crc, None);
        }
        let misread = self.failures.misread_crc(passed, checked);
        if misread.is_none() && is_beyond_chance(passed, checked, self.width) {
            return (TrailerKind::Crc, None);
        }
        let message = "no frame passes: all are damaged, or they have another CRC or none; `fecctl identify` looks \
                       for one, and --crc names it";
        let message = match (passed, self.blank) {
            (0, 0) => message,
            (0, _) => &message.replace("no frame passes", "no frame passes but zeros, which prove nothing"),
            _ => &message.replace("no frame passes", "no more frames pass than chance explains"),
        };
        let (kind, finding) = misread
            .or_else(|| Some((TrailerKind::Unknown, self.failures.other_crc()?)))
            .or_else(|| Some((TrailerKind::Absent, self.lengths.dropped_fcs()?)))
            .or_else(|| self.failures.no_crc())
            .unwrap_or_else(|| (TrailerKind::Unknown, Finding::new("unknown", message, None)));
        (kind, Some(finding))
    }

    /// What the capture itself says of the frames that could not be checked.
    fn declared(&self) -> impl Iterator<Item = Finding> {
        let radio = self.obstacles.get(&Obstacle::Cc24xx).unwrap_or(&0);
        let told = Some((self.told_good + self.told_bad).saturating_sub(*radio)).filter(|&told| told > 0);
        let told = told.map(|told| {
            Finding::new("sniffer-verdict", format!("{told} of those have the sniffer's own verdict"), None)
        });
        let undecodable = self.undecodable.iter().map(|(count, first)| {
            Finding::new(
                "chain",
                format!("{count} of the frames fail before any check, the first at {first}"),
                None,
            )
        });
        self.obstacles.iter().map(|(obstacle, &count)| obstacle.finding(count)).chain(told).chain(undecodable)
    }

    /// Whether the frames end in something else than the CRC as it was asked for.
    pub fn is_misread(&self) -> bool {
        self.explain_checked().1.is_some_and(|finding| finding.flag.is_some())
    }

    pub fn diagnose(&self) -> Diagnosis {
        let (explained, finding) = self.explain_checked();
        let met =
            |obstacles: &[Obstacle]| obstacles.iter().any(|obstacle| self.obstacles.contains_key(obstacle));
        let trailer = match self.passed + self.failed {
            1.. => explained,
            0 if met(&[Obstacle::Cc24xx]) => TrailerKind::Cc24xx,
            0 if met(&[Obstacle::Absent, Obstacle::Snapped, Obstacle::Fresh]) => TrailerKind::Absent,
            0 => TrailerKind::Unknown,
        };
        let skips = |finding: &Finding| finding.flag.as_ref().is_some_and(|flag| flag.contains("skip=1"));
        let leading = self.lengths.has_length_bytes() || finding.as_ref().is_some_and(skips);
        let finding = finding
            .or_else(|| self.lengths.cut(&self.failures))
            .or_else(|| self.lengths.odd_kind(&self.failures));
        let (good, bad) = if explained.is_no_crc() { (0, 0) } else { (self.passed, self.failed) };
        let undecodable = self.undecodable.as_ref().map_or(0, |(count, _)| *count);
        let (good, bad) = (good + self.told_good, bad + self.told_bad + undecodable);
        let (frames, lost) = (self.frames, self.lost);
        Diagnosis {
            frames,
            good,
            bad,
            unchecked: frames - good - bad - lost,
            lost,
            trailer,
            findings: finding.into_iter().chain(self.declared()).collect(),
            leading_bytes: leading.into(),
        }
    }
}
