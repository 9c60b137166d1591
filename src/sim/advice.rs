//! Ranks the schemes that a board can run by their energy for each delivered byte.

use std::sync::Arc;

use super::experiment::{Case, Experiment};
use super::network::Schedule;
use super::row::{Figures, Row};
use super::schemes::Scheme;
use super::setup::{Setup, Stop};
use super::sweep::Point;
use crate::channel::ChannelSpec;
use crate::fec::Crc;
use crate::fec::adaptive::LADDER;
use crate::fec::care::Parity;
use crate::model::cpu::Cpu;
use crate::model::radio::Radio;
use crate::spec::{AnyCode, SpecResult, crc_spec};

/// The link that advice is wanted for.
pub struct Question {
    pub channel: ChannelSpec,
    pub payload: usize,
    pub crc: Crc,
    pub header: usize,
    pub max_transmissions: u32,
    pub ack_loss: f64,
    pub cpu: Cpu,
    pub radio: Radio,
    /// The share of packets that must arrive.
    pub target: f64,
    pub packets: Option<u64>,
}

/// Whether a scheme will do, from the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Fitness {
    /// The whole 95% interval of its delivery rate is at or over the target.
    Meets,
    /// The target lies within the interval.
    Unsure,
    Misses,
    /// It sent a frame longer than the radio can.
    TooLong,
}

pub struct Advice {
    pub scheme: String,
    pub fitness: Fitness,
    pub figures: Figures,
}

impl Question {
    /// Enough for some 200 failures at the target, so that a scheme a fifth better than it can be told.
    fn packets(&self) -> u64 {
        self.packets.unwrap_or((200.0 / (1.0 - self.target)).clamp(20_000.0, 2_000_000.0).round() as u64)
    }

    /// The schemes of the core whose parts were measured on the board, and so fit in it.
    fn candidates(&self) -> Vec<String> {
        let codes = self.cpu.measured_codes();
        let has = |code| codes.contains(&AnyCode::Block(code));
        let mut schemes = vec![String::from("arq")];
        let mut add_if = |fits: bool, names: &[&str]| {
            schemes.extend(names.iter().filter(|_| fits).map(|name| name.to_string()))
        };
        let retransmits = self.max_transmissions > 1;
        add_if(retransmits && self.cpu.has_measured("merge"), &["merge", "merge:unit=nibble"]);
        add_if(retransmits && LADDER[1..].iter().copied().all(has), &["sa-fec", "ssa-fec", "ssra-fec"]);
        add_if(retransmits && has(Parity::TYPE_II.code()), &["care", "care:erasures=true"]);
        // A packet code takes no ACKs, so beside schemes that do it would win by that alone.
        let is_comparable = |code: &&AnyCode| !retransmits || matches!(code, AnyCode::Block(_));
        schemes.extend(codes.iter().filter(is_comparable).map(|code| format!("fec:{code}")));
        schemes
    }

    /// One row for each candidate that can take this payload.
    pub fn experiment(&self) -> SpecResult<Experiment> {
        let Self { payload, header, max_transmissions, ack_loss, cpu, radio, .. } = *self;
        let radio = if max_transmissions > 1 { radio } else { Radio { ack_uj: 0.0, ..radio } };
        let usual = Setup::new(Schedule::steady(self.channel.clone()), self.crc.clone());
        // A scheme that has failed twice as often as the target allows in the whole run cannot meet it.
        let hopeless = (2.0 * (1.0 - self.target) * self.packets() as f64) as u64 + 100;
        let stop = Stop { packets: self.packets(), errors: Some(hopeless) };
        let setup =
            Arc::new(Setup { stop, payload, header, max_transmissions, ack_loss, cpu, radio, ..usual });
        setup.check_crc()?;
        let case = |name: String| {
            let scheme = Scheme::parse(&name, &setup).ok()?;
            Some(Case { name, point: Point::default(), scheme, setup: Arc::clone(&setup) })
        };
        Ok(Experiment { seed: None, cases: self.candidates().into_iter().filter_map(case).collect() })
    }

    /// Those that meet the target come first, the cheapest at the top; then the others, by their delivery rate.
    pub fn rank(&self, rows: &[Row]) -> Vec<Advice> {
        let judge = |row: &Row| {
            let (figures, allowed) = (row.figures(), 1.0 - self.target);
            let fitness = match (figures.per_low, figures.per_high) {
                _ if self
                    .radio
                    .max_frame
                    .is_some_and(|most| row.counts.totals.longest_frame as f64 > most) =>
                {
                    Fitness::TooLong
                }
                (_, Some(high)) if high <= allowed => Fitness::Meets,
                (Some(low), _) if low <= allowed => Fitness::Unsure,
                _ => Fitness::Misses,
            };
            Advice { scheme: row.scheme.clone(), fitness, figures }
        };
        let score = |Advice { fitness, figures, .. }: &Advice| {
            if *fitness <= Fitness::Unsure { figures.energy_per_byte_uj } else { figures.per }
                .unwrap_or(f64::MAX)
        };
        let mut advice: Vec<Advice> = rows.iter().map(judge).collect();
        advice.sort_by(|a, b| a.fitness.cmp(&b.fitness).then(score(a).total_cmp(&score(b))));
        advice
    }

    /// Shell lines that put `payloads.hex` through the scheme, and build it for the board's radio stack.
    pub fn commands(&self, scheme: &str) -> Vec<String> {
        let crc = format!("--crc {}", crc_spec(self.crc.params()));
        let (name, options) = scheme.split_once(':').unwrap_or((scheme, ""));
        let code = if name == "fec" { options } else { "none" };
        let encode = format!("fecctl encode -x -c {code} {crc} payloads.hex > sent.hex");
        let mut lines = match name {
            "arq" | "fec" => vec![encode, format!("fecctl decode -x -c {code} {crc} received.hex")],
            "merge" => {
                let unit =
                    options.strip_prefix("unit=").map(|unit| format!(" --unit {unit}")).unwrap_or_default();
                vec![encode, format!("fecctl merge {crc}{unit} first-copies.hex second-copies.hex")]
            }
            "care" => vec![
                encode,
                String::from("fecctl care level received.hex > levels.hex"),
                String::from("fecctl care parity sent.hex --levels levels.hex > parity.hex"),
                format!(
                    "fecctl care combine {crc}{} received.hex parity.hex",
                    if options.is_empty() { "" } else { " --erasures" }
                ),
            ],
            _ => vec![format!(
                "# {name} needs ACKs, so it runs in the node's program: see fec::adaptive and the C library"
            )],
        };
        let part = match name {
            "arq" => return lines,
            "fec" => code,
            "merge" | "care" => name,
            _ => "adaptive",
        };
        lines.push(format!("fecctl flash --board {} --codes {part} --emit lib -o lib", self.cpu.board));
        lines
    }
}
