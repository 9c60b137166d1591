//! `fecctl node listen`: a sniffer that keeps damaged frames.

use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use clap::Args;
use serde::Serialize;

use super::tuning::ChannelArgs;
use super::way::Way;
use crate::cli::args::formats::WriteArgs;
use crate::cli::args::globals::Globals;
use crate::cli::args::values::wait;
use crate::cli::driver::{Exit, Outputs, Sink};
use crate::firmware::protocol::part;
use crate::frame::{FrameRecord, ReadOptions, Status};
use crate::node::contents::Contents;
use crate::node::radio::sniffer::Sniffer;
use crate::output::signals;
use crate::report::{counted, warn};

/// IEEE 802.15.4 with a TAP header, which has room for the RSSI.
const LINK_TYPE: u16 = 283;
/// Between requests that bring nothing.
const REST: Duration = Duration::from_millis(10);

#[derive(Args)]
#[command(
    after_help = "With a node on /dev/ttyUSB1:
  fecctl node listen --board telosb --port /dev/ttyUSB1 | fecctl decode -x -c bch:63,45 --crc 802.15.4
  fecctl node listen --board telosb --port /dev/ttyUSB1 --radio-channel 15 --to pcapng | wireshark -k -i -",
    mut_arg("to", |to| to.help("Write this format [default: as -o is named: .pcap, .pcapng; or hex]")),
    mut_arg("link_type", |arg| arg.help("The link type of a written capture [default: 283, 802.15.4 with RSSI]"))
)]
pub struct ListenArgs {
    #[command(flatten)]
    channel: ChannelArgs,
    /// Let the radio check and remove each FCS, and add its verdict and its correlation
    #[arg(long)]
    autocrc: bool,
    /// Stop after N frames [default: at Ctrl-C]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    count: Option<u64>,
    /// Stop after SECONDS
    #[arg(long, value_name = "SECONDS", value_parser = wait)]
    duration: Option<Duration>,
    #[command(flatten)]
    write: WriteArgs,
}

#[derive(Serialize)]
struct Record<'a> {
    #[serde(flatten)]
    frame: FrameRecord<'a>,
    /// Seconds since 1970.
    time: Option<f64>,
}

impl ListenArgs {
    pub(super) fn run(self, way: &Way, globals: &Globals) -> Result<Exit> {
        ensure!(
            !way.port.is_empty(),
            "a node listens over its UART; give --port, which `fecctl node emulate` offers where there is no board"
        );
        let outputs = Outputs::open(&[], false, None, globals)?;
        let format = self.write.format(&ReadOptions::default(), &outputs.main, globals)?;
        let link_type = self.write.link_type.unwrap_or(LINK_TYPE);
        let mut sink = Sink::new(outputs, format, Some(link_type.into()), globals.json)?;
        let tuning = self.channel.tuning(self.autocrc);
        let mut sniffer = Sniffer::start(way.connect(&Contents::part(part::RADIO), globals)?, tuning)?;
        let (stop, mut frames) = (signals::defer(), 0);
        globals.summary(format_args!("listening on channel {}", tuning.channel));
        let ended = self.write_frames(&mut sniffer, &mut sink, stop, &mut frames);
        // What was heard before a node fails is kept, but nothing does not replace a file.
        if ended.is_ok() || frames > 0 {
            let closed = sink.close(false);
            ended.and(closed)?;
        } else {
            ended?;
        }
        globals.summary(format_args!("{} heard", counted(frames, "frame")));
        if let lost @ 1.. = sniffer.lost() {
            let lost = counted(lost, "more frame");
            warn(format_args!(
                "{lost} or so could not be kept: too short, cut off, or too many for the UART"
            ));
        }
        Ok(Exit::Good)
    }

    fn write_frames(
        &self,
        sniffer: &mut Sniffer,
        sink: &mut Sink,
        stop: &AtomicBool,
        frames: &mut u64,
    ) -> Result<()> {
        let (began, wanted) = (Instant::now(), self.count.unwrap_or(u64::MAX));
        while *frames < wanted {
            let is_over =
                stop.load(Ordering::Relaxed) || self.duration.is_some_and(|time| began.elapsed() >= time);
            // The node may still hold frames from before the end.
            let heard = if is_over { sniffer.drain()? } else { sniffer.poll()? };
            for frame in heard.iter().take((wanted - *frames).try_into().unwrap_or(usize::MAX)) {
                *frames += 1;
                let time = frame.origin.time.map(|time| time.as_secs_f64());
                sink.emit(frame, || Record { frame: FrameRecord::new(*frames, Status::Clean, frame), time })?;
            }
            sink.flush()?;
            if is_over {
                break;
            } else if heard.is_empty() {
                std::thread::sleep(REST);
            }
        }
        Ok(())
    }
}
