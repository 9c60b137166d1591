//! `fecctl node send`: encodes frames on a node, and puts them on the air.

use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use clap::Args;

use super::tuning::TuningArgs;
use super::way::Way;
use super::worker::{NodeCode, NodeWorker};
use crate::chain::Chain;
use crate::cli::args::globals::Globals;
use crate::cli::args::values::wait;
use crate::cli::driver::Exit;
use crate::cli::transforms::encode::EncodeArgs;
use crate::cli::worker::CodeWorker;
use crate::fec::{Code, Observer, Received, Report};
use crate::firmware::protocol::part;
use crate::frame::Frame;
use crate::node::contents::Contents;
use crate::node::held::HeldCode;
use crate::node::radio::client::{RadioNode, Role};

#[derive(Args)]
#[command(after_help = "Examples:
  fecctl node send --board telosb --driver sim -c bch:63,45 --crc 802.15.4 4188a7cdab

With a node on /dev/ttyUSB0:
  fecctl node send --board telosb --port /dev/ttyUSB0 --power -25 --interval 0.1 testdata/frames.hex")]
pub struct SendArgs {
    #[command(flatten)]
    encode: EncodeArgs,
    #[command(flatten)]
    tuning: TuningArgs,
    /// Let the radio append the FCS of 802.15.4
    #[arg(long)]
    autocrc: bool,
    /// Begin frames at least SECONDS apart
    #[arg(long, value_name = "SECONDS", value_parser = wait)]
    interval: Option<Duration>,
}

impl SendArgs {
    pub(super) fn run(mut self, way: &Way, globals: &Globals) -> Result<Exit> {
        let coding = &mut self.encode.coding;
        // A radio has only frames to send, and they need no code.
        coding.read.hex |= !coding.raw && coding.read.from.is_none() && !coding.read.wants_frames();
        coding.code.get_or_insert(Chain::parse("none")?);
        let tuning = self.tuning.tuning(self.autocrc);
        let exit = self.encode.run_on(globals, |code| {
            let code = NodeCode::new(code, &self.encode.coding);
            let is_plain = matches!(code, NodeCode::Frames(HeldCode::Block(Code::NONE)));
            let mut needed = if is_plain { Contents::default() } else { code.contents() };
            needed.parts |= part::RADIO;
            let mut radio = RadioNode::new(way.connect(&needed, globals)?)?;
            radio.start(tuning, Role::Idle)?;
            Ok(RadioWorker {
                worker: NodeWorker::new(radio, code),
                is_plain,
                interval: self.interval.unwrap_or_default(),
                due: Instant::now(),
            })
        })?;
        let by = if way.is_simulated() { "a simulated node" } else { "the node" };
        globals.summary(format_args!("sent by {by} on channel {}, at {} dBm", tuning.channel, tuning.power));
        Ok(exit)
    }
}

struct RadioWorker {
    worker: NodeWorker<RadioNode>,
    is_plain: bool,
    interval: Duration,
    due: Instant,
}

impl CodeWorker for RadioWorker {
    fn encode(&mut self, payload: &[u8], payload_bits: usize, encoded: &mut [u8]) -> Result<()> {
        if self.is_plain {
            encoded.copy_from_slice(&payload[..encoded.len()]);
            return Ok(());
        }
        self.worker.encode(payload, payload_bits, encoded)
    }

    fn decode(
        &mut self,
        received: &Received,
        payload: &mut [u8],
        observer: Option<&mut dyn Observer>,
    ) -> Result<Report> {
        self.worker.decode(received, payload, observer)
    }

    fn encode_group(&mut self, group: &mut [u8]) -> Result<()> {
        self.worker.encode_group(group)
    }

    fn restore_group(&mut self, group: &mut [u8], lost: &mut [bool]) -> Result<bool> {
        self.worker.restore_group(group, lost)
    }

    /// A lost frame keeps its turn, in silence.
    fn send(&mut self, frame: &Frame) -> Result<()> {
        ensure!(frame.erasures().is_none(), "erased bits (?) cannot be sent; give their values");
        std::thread::sleep(self.due.saturating_duration_since(Instant::now()));
        self.due = Instant::now() + self.interval;
        if !frame.lost {
            self.worker.node.transmit(&frame.data)?;
        }
        Ok(())
    }
}
