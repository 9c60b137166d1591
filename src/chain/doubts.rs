//! Signs, in the first frames, that the sender's convention is not the one given, and the spec that would fit.

use std::collections::BTreeMap;

use super::bits::Bits;
use super::outcome::{ChainDecoded, Limits};
use super::sequence::Chain;
use super::sizes::End;
use crate::fec::Code;
use crate::frame::{Frame, Hex, Status};
use crate::host::soft::share_decoded;
use crate::report::counted;
use crate::spec::{AnyCode, with_keys};

/// The frames that are looked at, and the bytes after which there are enough.
const SAMPLE_FRAMES: usize = 32;
const SAMPLE_LEN: usize = 1 << 16;
/// Under `sync` or `hdlc`, so many are searched for further frames.
const SEARCHED_FRAMES: usize = 3;
/// Another spec is named only if so many bits of parity speak for it.
const MIN_PARITY_BITS: usize = 12;
/// A code that takes this share of all words for correctable ones does not fail under a wrong convention.
const WEAK: f64 = 0.01;

/// Looks at frames under a chain that has a framing, or whose only code is a block code.
pub struct Doubts<'a> {
    chain: &'a Chain,
    /// The code and its stage, for as long as frames are wanted.
    code: Option<(usize, Code)>,
    sample: Vec<Frame>,
    /// How many more frames are searched for further frames within them, and the most that one had.
    to_search: usize,
    most_within: usize,
}

/// The sample, and what the chain makes of it.
struct Evidence<'a> {
    chain: &'a Chain,
    stage: usize,
    code: Code,
    frames: Vec<Frame>,
    payloads: Vec<Frame>,
    results: Vec<ChainDecoded>,
}

impl<'a> Doubts<'a> {
    pub fn new(chain: &'a Chain) -> Self {
        let mut correcting = chain.all().filter(|&index| chain.traits[index].corrects);
        let only = correcting.next().filter(|_| correcting.next().is_none());
        let code = only.and_then(|index| Some((index, chain.stages[index].block_code?)));
        Self {
            chain,
            code,
            sample: Vec::new(),
            to_search: if chain.is_framed() { SEARCHED_FRAMES } else { 0 },
            most_within: 0,
        }
    }

    /// Takes a frame as it was received, and tells whether there are now enough.
    #[inline]
    pub fn note(&mut self, frame: &Frame) -> bool {
        if self.to_search > 0 {
            (self.to_search, self.most_within) =
                (self.to_search - 1, self.most_within.max(frames_within(self.chain, frame)));
        }
        if self.code.is_none() || frame.lost {
            return self.most_within > 1;
        }
        // Erasures are corrected in any convention, and soft values would hide how many bits are wrong.
        if frame.erasures().is_none() || !frame.soft.is_empty() {
            self.sample.push(Frame { exact_bits: frame.exact_bits, ..Frame::from_bytes(&frame.data[..]) });
        }
        self.sample.len() == SAMPLE_FRAMES
            || self.sample.iter().map(|frame| frame.data.len()).sum::<usize>() > SAMPLE_LEN
    }

    /// The warnings, once.
    pub fn take(&mut self) -> Vec<String> {
        let frames = std::mem::take(&mut self.sample);
        if let count @ 2.. = std::mem::take(&mut self.most_within) {
            (self.to_search, self.code) = (0, None);
            return vec![format!(
                "a cut frame holds {count} frames, and gives only one; to find all, read a stream: leave out --frame-len, or pipe \
                 `fecctl encode -c none --to unpacked` into `fecctl decode --from unpacked`"
            )];
        }
        let Some((stage, code)) = self.code.take().filter(|_| !frames.is_empty()) else { return Vec::new() };
        let (payloads, results) = decoded(self.chain, &frames);
        Evidence { chain: self.chain, stage, code, frames, payloads, results }.warnings()
    }
}

/// The frames that pass if the start of this one is read as a stream.
fn frames_within(chain: &Chain, frame: &Frame) -> usize {
    let (Ok(mut listener), mut heard) = (chain.listener(&Limits::default()), Vec::new()) else { return 0 };
    listener.push(Bits::new(&frame.data[..], frame.bits().min(SAMPLE_LEN)), &mut heard);
    listener.finish(&mut heard);
    heard.iter().filter(|heard| !heard.frame.lost).count()
}

fn decoded(chain: &Chain, frames: &[Frame]) -> (Vec<Frame>, Vec<ChainDecoded>) {
    let (mut payloads, limits) = (frames.to_vec(), Limits { traces: true, ..Limits::default() });
    let results = payloads.iter_mut().map(|frame| chain.decode(frame, &limits)).collect();
    (payloads, results)
}

fn count(results: &[ChainDecoded], test: impl Fn(Status) -> bool) -> usize {
    results.iter().filter(|result| test(result.outcome.status)).count()
}

fn blocks(results: &[ChainDecoded]) -> impl Iterator<Item = Option<usize>> {
    results.iter().flat_map(|result| &result.trace).flat_map(|trace| trace.blocks.iter().copied())
}

/// How many bytes equal the one before, or count on from it.
fn regularity(payloads: &[Frame]) -> usize {
    payloads
        .iter()
        .flat_map(|frame| frame.data.windows(2))
        .filter(|pair| pair[1].wrapping_sub(pair[0]) < 2)
        .count()
}

impl Evidence<'_> {
    fn warnings(&self) -> Vec<String> {
        if let Some(listed) = self.listed_symbols() {
            return vec![listed];
        }
        let is_confirmed =
            2 * self.results.iter().filter(|result| result.outcome.verified).count() > self.frames.len();
        let signs = match is_confirmed {
            true => vec![self.constant_error()],
            false => {
                vec![self.set_fill(), self.no_clean_block(), self.constant_error()]
            }
        };
        let signs: Vec<String> = signs.into_iter().flatten().collect();
        let is_clean = 2 * count(&self.results, |status| status == Status::Clean) > self.frames.len();
        let better = (!is_confirmed && !is_clean).then(|| self.better_chain()).flatten();
        let advice = match (signs.is_empty(), better) {
            (true, None) => None,
            (true, Some(better)) => {
                Some(format!("the frames fit another convention better; try -c '{better}'"))
            }
            (false, Some(better)) => Some(format!("{}; try -c '{better}'", signs.join("; "))),
            (false, None) => Some(format!(
                "{}; the convention may be another, which `fecctl identify` finds",
                signs.join("; ")
            )),
        };
        [advice, self.blank_block(), self.still_randomized()].into_iter().flatten().collect()
    }

    fn parity_bits(&self) -> usize {
        self.code.block_bits() - self.code.data_bits()
    }

    fn is_weak(&self) -> bool {
        let width = self.code.symbol_bits();
        share_decoded(self.code.block_bits() / width, width, self.parity_bits(), self.code.capacity()) >= WEAK
    }

    /// The chain with its code spelled otherwise.
    fn with_code(&self, spec: &str) -> Option<Chain> {
        let names =
            self.chain.stage_names().enumerate().map(|(at, name)| if at == self.stage { spec } else { name });
        Chain::parse(&names.collect::<Vec<_>>().join(" + ")).ok()
    }

    fn with_key(&self, key: &str) -> String {
        let name = &self.chain.stages[self.stage].name;
        let name = self.chain.stages[self.stage].code.map_or_else(|| name.clone(), |code| code.to_string());
        with_keys(&name, key)
    }

    fn listed_symbols(&self) -> Option<String> {
        let (width, bytes) = (self.code.symbol_bits(), || self.frames.iter().flat_map(|frame| &frame.data));
        let is_listed = (2..8).contains(&width) && bytes().all(|byte| byte >> width == 0);
        let is_telling =
            bytes().filter(|&&byte| byte != 0).count() * 8usize.saturating_sub(width) >= MIN_PARITY_BITS;
        (is_listed && is_telling && count(&self.results, |status| status == Status::Clean) == 0).then(|| {
            format!(
                "each byte holds only a symbol of {width} bits, and --symbol-bits {width} reads such lists"
            )
        })
    }

    fn set_fill(&self) -> Option<String> {
        let fill_of = |frame: &Frame| {
            let (bits, end) =
                (frame.bits(), if frame.exact_bits.is_some() { End::Exact } else { End::Filled });
            let used = self.chain.fitted(self.chain.stages.len(), bits, end);
            (used < bits).then(|| Bits::of_frame(frame).number(used, bits - used))
        };
        let fills: Vec<u64> = self.frames.iter().filter_map(fill_of).collect();
        let set = fills.iter().filter(|&&fill| fill != 0).count();
        let is_whole = |frame: &Frame| frame.bits() % self.code.block_bits() == 0;
        (2 * set > fills.len() && !self.chain.is_framed()).then(|| match self.frames.iter().all(is_whole) {
            true => String::from(
                "each frame is whole words, but is read as a shortened one with fill that is not zero",
            ),
            false => format!("the fill bits of {} are not zero", counted(set as u64, "frame")),
        })
    }

    /// Under a wrong convention, a block is clean only by chance.
    fn no_clean_block(&self) -> Option<String> {
        let (all, clean) =
            (blocks(&self.results).count(), blocks(&self.results).filter(|&block| block == Some(0)).count());
        let by_chance = (2 * all).checked_shr(self.parity_bits() as u32).unwrap_or(0).min(all / 3);
        (self.is_weak() && all >= 8 && clean <= by_chance).then(|| match clean {
            0 => format!("every one of {all} blocks needs correcting"),
            _ => format!("{} of {all} blocks need correcting, as random bits would", all - clean),
        })
    }

    fn constant_error(&self) -> Option<String> {
        let good = self.results.iter().filter(|result| result.outcome.status.is_good());
        let traces: Vec<_> = good.flat_map(|result| &result.trace).collect();
        let (width, mut wrong) = (self.code.symbol_bits(), BTreeMap::<usize, usize>::new());
        for trace in &traces {
            let places = trace.positions.chunk_by(|a, b| a / width == b / width);
            places.for_each(|bits| *wrong.entry(bits[0] / width).or_default() += 1);
        }
        let (&place, &times) = wrong.iter().max_by_key(|(_, times)| **times)?;
        let symbols = traces.iter().map(|trace| trace.compared_bits / width).sum::<usize>();
        let rate = wrong.values().sum::<usize>() as f64 / symbols as f64;
        let by_chance = rate.powi(times as i32 - 1) * wrong.len() as f64;
        let unit = match width {
            1 => "bit",
            8 => "byte",
            _ => "symbol",
        };
        (times >= 4 && 10 * times >= 9 * traces.len() && by_chance < 1e-3).then(|| {
            format!(
                "{unit} {place} is wrong in {times} of {}, so it may be no part of the code",
                counted(traces.len() as u64, "frame")
            )
        })
    }

    fn blank_block(&self) -> Option<String> {
        let is_blank = |frame: &Frame| {
            let cleared: u32 = frame.data.iter().map(|byte| byte.count_zeros()).sum();
            frame.data.len() >= 16 && cleared as usize <= self.code.capacity()
        };
        let failed =
            self.frames.iter().zip(&self.results).filter(|(_, result)| result.failed_at == Some(self.stage));
        let blank = failed.filter(|(frame, _)| is_blank(frame)).count();
        let better = (blank > 0).then(|| self.with_code(&self.with_key("blank=ff"))).flatten()?;
        Some(format!(
            "{} all ones, as an erased sector of flash memory is, which is no damage; -c '{better}' takes that as clean",
            if blank == 1 { String::from("a frame is") } else { format!("{blank} frames are") }
        ))
    }

    /// CCSDS's randomizer is a codeword, so frames decode without its being taken off.
    fn still_randomized(&self) -> Option<String> {
        let name = &self.chain.stages[self.stage].name;
        let better = name
            .to_lowercase()
            .starts_with("ccsds")
            .then(|| self.with_code(&format!("{name} + whiten:ccsds")))??;
        let ((payloads, results), good) =
            (decoded(&better, &self.frames), count(&self.results, Status::is_good));
        let is_regular = regularity(&payloads) >= 3 * regularity(&self.payloads) + 10;
        (good > 0 && count(&results, Status::is_good) >= good && is_regular)
            .then(|| format!("the payloads look randomized, which this code cannot tell; try -c '{better}'"))
    }

    /// What a shortened block lacks, if decoding it as a whole one finds the same there each time.
    fn unsent_key(&self) -> Option<String> {
        let outer = self.chain.part(self.stage + 1..self.chain.stages.len());
        let whole = Chain::parse(&AnyCode::Block(self.code).to_string()).ok()?;
        let unsent = |frame: &Frame| {
            let mut word = frame.clone();
            outer.decode(&mut word, &Limits::default());
            let lacking = self.code.block_bits().checked_sub(word.bits()).filter(|bits| bits % 8 == 0)? / 8;
            word = Frame::from_bytes([vec![0; lacking], word.data].concat());
            whole.decode(&mut word, &Limits::default()).outcome.status.is_good().then_some(())?;
            let unsent = word.data.get(..lacking)?;
            Some(format!("unsent={}", Hex(&unsent[unsent.iter().position(|&byte| byte != 0)?..])))
        };
        self.frames.iter().find_map(unsent)
    }

    fn other_spellings(&self) -> Vec<String> {
        let (name, width) = (&self.chain.stages[self.stage].name, self.code.symbol_bits());
        let keys = ["extend=true", "shorten=false", "unsent-at=end", "parity=first"].map(String::from);
        let keys =
            keys.into_iter().chain((2..=8).map(|depth| format!("depth={depth}"))).chain(self.unsent_key());
        let mut specs: Vec<String> = keys.map(|key| self.with_key(&key)).collect();
        specs.extend(["reflect", "reverse", "invert"].map(|stage| format!("{stage} + {name} + {stage}")));
        specs.extend(
            ["whiten:ccsds", "whiten:pn9", "invert", "reflect"].map(|stage| format!("{name} + {stage}")),
        );
        if width > 1 && width % 8 != 0 {
            specs.push(format!("pack:{width} + {name} + unpack:{width}"));
        }
        specs.extend(
            match (self.code.block_bits(), self.code.data_bits()) {
                (8, 4) => &["teletext"][..],
                (2040, 1784) => &["ccsds", "ccsds-dual", "rs:255,223", "qr:255,223"],
                _ => &[],
            }
            .iter()
            .copied()
            .map(String::from),
        );
        specs
    }

    /// A weak code is judged by its clean frames, and a strong one by all that it decodes.
    fn better_chain(&self) -> Option<Chain> {
        let is_weak = self.is_weak();
        let score = |results: &[ChainDecoded]| {
            count(results, |status| status == Status::Clean || !is_weak && status.is_good())
        };
        let least = self.frames.len().div_ceil(2).max(2 * score(&self.results) + 1);
        if least > self.frames.len() {
            return None;
        }
        let fits = |chain: &Chain| {
            let results = decoded(chain, &self.frames).1;
            let passed =
                blocks(&results).filter(|&block| block == Some(0) || !is_weak && block.is_some()).count();
            score(&results) >= least && passed * self.parity_bits() >= MIN_PARITY_BITS
        };
        self.other_spellings().iter().filter_map(|spec| self.with_code(spec)).find(fits)
    }
}
