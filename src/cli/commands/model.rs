//! `fecctl model`: closed forms.

use anyhow::{Context, Result, anyhow, ensure};
use clap::{Args, Subcommand, value_parser};

use crate::channel::{ChannelSpec, Law};
use crate::cli::args::globals::Globals;
use crate::cli::args::values::{pis_capacity, probability};
use crate::cli::driver::Exit;
use crate::cli::fields::{self, Fields, fields};
use crate::model::efficiency::{Costs, tolerated_loss};
use crate::model::failure::{self, NoClosedForm};
use crate::model::overhead::{Link, ONE_BIT_SHARE};
use crate::model::radio::Radio;
use crate::report::significant;
use crate::sim::codecs::pis_codes;
use crate::sim::{MAX_PAYLOAD, Split};
use crate::spec::{AnyCode, parse_code, parse_crc};

pub const EXAMPLES: &str = "Examples:
  fecctl model failure -c bch:63,45 -c rs:15,11 --channel ber:1e-3 --channel ber:1e-2
  fecctl model pis --channel onoff:on=4,off=8,high=0.1,low=0.0001,shift=8 --payload 48
  fecctl model care --symbol-error-rate 0.001,0.01,0.04
  fecctl model efficiency --radio wavelan --loss 0.1";

const FAILURE_EXAMPLES: &str = "Examples:
  fecctl model failure -c hamming:7,4 --channel ber:0.01 --payload 32
  fecctl model failure -c evenodd:5 --channel loss:0.1";
const PIS_EXAMPLES: &str = "Examples:\n  fecctl model pis -t 1,2,3 --channel onoff:on=4,off=8,shift=8";
const CARE_EXAMPLES: &str = "Examples:\n  fecctl model care --symbol-error-rate 0.04 --payload 90";
const EFFICIENCY_EXAMPLES: &str = "Examples:\n  fecctl model efficiency --ratio 210 --redundant 2 --loss 0.1";

/// The longest group of any packet code.
const MAX_GROUP: usize = 255;

#[derive(Args)]
pub struct ModelArgs {
    #[command(subcommand)]
    form: Form,
    /// Print CSV in place of the table [default for -o *.csv]
    #[arg(long, global = true)]
    csv: bool,
}

#[derive(Subcommand)]
enum Form {
    /// The chance that a block, and a packet, cannot be corrected
    #[command(after_help = FAILURE_EXAMPLES)]
    Failure(FailureArgs),
    /// The same for an important and a bulk packet, with and without packet interleaving
    #[command(after_help = PIS_EXAMPLES)]
    Pis(PisArgs),
    /// The retransmission overhead of ARQ, REPE, SPaC, TinyRS and CARE
    #[command(after_help = CARE_EXAMPLES)]
    Care(CareArgs),
    /// Havinga's energy efficiency of a packet code, and its best K
    #[command(after_help = EFFICIENCY_EXAMPLES)]
    Efficiency(EfficiencyArgs),
}

impl ModelArgs {
    pub fn run(self, globals: &Globals) -> Result<Exit> {
        let format = globals.report_format(self.csv)?;
        let lines = match self.form {
            Form::Failure(args) => args.lines(),
            Form::Pis(args) => args.lines(),
            Form::Care(args) => args.lines(),
            Form::Efficiency(args) => args.lines(globals),
        }?;

        let mut output = globals.open_output()?;
        fields::write(&lines, format, &mut output)?;
        output.finish().map(|()| Exit::Good)
    }
}

#[derive(Args)]
struct PacketArgs {
    /// The bytes of a packet, before its CRC
    #[arg(long, value_name = "BYTES", default_value_t = 32, value_parser = value_parser!(u32).range(1..=MAX_PAYLOAD as i64))]
    payload: u32,
    /// The CRC that follows them, or none
    #[arg(long, value_name = "CRC", default_value = "802.15.4")]
    crc: String,
}

impl PacketArgs {
    fn crc_len(&self) -> Result<usize> {
        Ok(if self.crc.eq_ignore_ascii_case("none") { 0 } else { parse_crc(&self.crc)?.stored_len() })
    }

    fn len(&self) -> Result<usize> {
        Ok(self.payload as usize + self.crc_len()?)
    }
}

fn law(channel: &str) -> Result<Law> {
    ChannelSpec::parse(channel)?.law().ok_or(NoClosedForm).with_context(|| channel.to_owned())
}

#[derive(Args)]
struct FailureArgs {
    /// A block or packet code; repeat it for more
    #[arg(short, long, value_name = "CODE", required = true)]
    code: Vec<String>,
    /// ber, awgn, onoff or symbol, or for a packet code loss; repeat it for more
    #[arg(long, value_name = "SPEC", required = true)]
    channel: Vec<String>,
    /// Interleave groups of D blocks
    #[arg(long, value_name = "D", default_value_t = 1, value_parser = value_parser!(u32).range(1..))]
    interleave: u32,
    #[command(flatten)]
    packet: PacketArgs,
}

impl FailureArgs {
    fn lines(self) -> Result<Vec<Fields>> {
        let line = |channel: &String, code: &String| {
            let (len, law, parsed) = (self.packet.len()?, law(channel)?, parse_code(code)?);
            let failure = match &parsed {
                AnyCode::Block(code) => failure::of_block_code(code, self.interleave as usize, len, law),
                AnyCode::Packet(code) => failure::of_packet_code(code, len, law),
            };
            let failure = failure.with_context(|| format!("{code} on {channel}"))?;
            Ok(
                fields!("channel": channel, "code": parsed.to_string(), "block_failure": failure.block, "per": failure.packet),
            )
        };
        self.channel
            .iter()
            .flat_map(|channel| self.code.iter().map(move |code| line(channel, code)))
            .collect()
    }
}

#[derive(Args)]
struct PisArgs {
    /// The symbols that each block corrects
    #[arg(short, value_name = "T", value_delimiter = ',', default_value = "1,2,3,4,5", value_parser = pis_capacity())]
    t: Vec<u8>,
    /// ber, awgn, onoff or symbol; repeat it for more
    #[arg(long, value_name = "SPEC", required = true)]
    channel: Vec<String>,
    /// The bytes of the payload that are the important packet [default: a quarter]
    #[arg(long, value_name = "BYTES")]
    important: Option<usize>,
    #[command(flatten)]
    packet: PacketArgs,
}

impl PisArgs {
    fn lines(self) -> Result<Vec<Fields>> {
        let crc_len = self.packet.crc_len()?;
        let lens =
            Split(self.important).lens(self.packet.payload as usize).map_err(|cause| anyhow!(cause))?;
        let line = |channel: &String, t: u8, interleave: bool| {
            let failures = failure::of_pis(
                pis_codes(t.into())?,
                lens.map(|len| len + crc_len),
                interleave,
                law(channel)?,
            );
            let [important, bulk] = failures.with_context(|| channel.clone())?.map(|failure| failure.packet);
            Ok(
                fields!("channel": channel, "t": t, "interleave": interleave, "important_per": important, "bulk_per": bulk),
            )
        };
        let cases = self.channel.iter().flat_map(|channel| self.t.iter().map(move |t| (channel, *t)));
        cases.flat_map(|(channel, t)| [true, false].map(|interleave| line(channel, t, interleave))).collect()
    }
}

#[derive(Args)]
struct CareArgs {
    /// The chance that a 4-bit symbol is wrong
    #[arg(long, value_name = "P", value_delimiter = ',', default_value = "0.001,0.002,0.005,0.01,0.02,0.05,0.1,0.2", value_parser = probability)]
    symbol_error_rate: Vec<f64>,
    /// For SPaC, the share of symbol errors that flip one bit; the symbol channel's is 0.267
    #[arg(long, value_name = "P", default_value_t = ONE_BIT_SHARE, value_parser = probability)]
    one_bit_share: f64,
    /// For its bit rate and backoff: tmote-sky, msb430, wavelan or a YAML file
    #[arg(long, value_name = "RADIO", default_value = "tmote-sky")]
    radio: String,
    #[command(flatten)]
    packet: PacketArgs,
}

impl CareArgs {
    fn lines(self) -> Result<Vec<Fields>> {
        let (radio, len) = (&Radio::load(&self.radio)?, self.packet.len()?);
        let line = |&symbol_error_rate: &f64| {
            let link = Link { radio, len, symbol_error_rate, one_bit_share: self.one_bit_share };
            let overheads = link.overheads();
            fields!(
                "symbol_error_rate": symbol_error_rate,
                "arq": overheads.arq,
                "repe": overheads.repe,
                "spac": overheads.spac,
                "tinyrs": overheads.tinyrs,
                "care_type_ii": overheads.care_type_ii,
                "care_rs15_10": overheads.care_rs15_10,
                "care": overheads.care,
            )
        };
        Ok(self.symbol_error_rate.iter().map(line).collect())
    }
}

#[derive(Args)]
struct EfficiencyArgs {
    /// wavelan, or a YAML file that gives coding_byte_uj
    #[arg(long, value_name = "RADIO", default_value = "wavelan")]
    radio: String,
    /// R, the energy to send a byte over the energy to code one [default: the radio's]
    #[arg(long, value_name = "R")]
    ratio: Option<f64>,
    /// The redundant packets of a group
    #[arg(long, value_name = "M", default_value_t = 1, value_parser = value_parser!(u8).range(1..MAX_GROUP as i64))]
    redundant: u8,
    /// The share of packets lost, which a group must be able to bear
    #[arg(long, value_name = "P", default_value_t = 0.0, value_parser = probability)]
    loss: f64,
}

impl EfficiencyArgs {
    fn costs(&self) -> Result<Costs> {
        let radio = Radio::load(&self.radio)?;
        ensure!(
            self.ratio.is_none_or(|ratio| ratio > 0.0 && ratio.is_finite()),
            "--ratio must be more than 0"
        );
        ensure!(radio.send_byte_uj > 0.0, "the radio's send_byte_uj must be more than 0");
        let given = self.ratio.map(|ratio| Costs {
            send_byte_uj: radio.send_byte_uj,
            coding_byte_uj: radio.send_byte_uj / ratio,
        });
        given.or(radio.packet_code_costs()).context("this radio has no coding_byte_uj; give --ratio R")
    }

    fn lines(self, globals: &Globals) -> Result<Vec<Fields>> {
        let (costs, m) = (self.costs()?, usize::from(self.redundant));
        let bearable = (1..=MAX_GROUP - m).take_while(|k| tolerated_loss(*k, m) > self.loss).count();
        let best = costs.best_k(bearable).context("no group bears that loss; raise --redundant")?;
        let [ratio, root] = [costs.ratio(), costs.ratio().sqrt()].map(|figure| significant(figure, 3));
        globals.summary(format_args!(
            "R is {ratio} and its root {root}; the best K that bears the loss is {best}"
        ));
        let line = |k| {
            fields!(
                "k": k,
                "ratio": costs.ratio(),
                "tolerated_loss": tolerated_loss(k, m),
                "overhead_uj": costs.overhead_uj(k, m),
                "efficiency": 1.0 / costs.overhead_uj(k, m),
                "best": k == best,
            )
        };
        Ok((1..=(2 * best + 4).min(MAX_GROUP - m)).map(line).collect())
    }
}
