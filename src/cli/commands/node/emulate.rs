//! `fecctl node emulate`: two simulated nodes for `--port` to reach.

use std::io::Write;

use anyhow::{Result, ensure};
use clap::Args;

use super::way::Way;
use crate::channel::ChannelSpec;
use crate::cli::args::globals::Globals;
use crate::cli::driver::Exit;
use crate::node::contents::Contents;
use crate::node::radio::terminals::Terminal;
use crate::report::json_line;

#[derive(Args)]
#[command(after_help = "It prints two ports, and serves them until Ctrl-C:
  fecctl node emulate --board telosb --channel ber:2e-3")]
pub struct EmulateArgs {
    /// The errors of every frame between the two, as often as needed (see `fecctl list channels`)
    #[arg(long, value_name = "SPEC", default_value = "none")]
    channel: Vec<String>,
    /// Run the MSP430 image in mspdebug, and not its source on the host; this is slow
    #[arg(long)]
    real_image: bool,
}

impl EmulateArgs {
    pub(super) fn run(self, way: &Way, globals: &Globals) -> Result<Exit> {
        ensure!(way.port.is_empty(), "emulated nodes get ports of their own; leave out --port");
        ensure!(
            way.is_simulated() || !way.target.names_probe(),
            "emulated nodes need no probe; leave out --driver"
        );
        ensure!(
            globals.output.is_none(),
            "the ports are of use only while this runs; leave out -o, or use >"
        );
        let channel = ChannelSpec::parse_all(&self.channel)?;
        let seed = if self.channel == ["none"] { 0 } else { globals.seed_or_fresh()? };
        let contents = way.target.contents()?.unwrap_or_else(|| Contents::for_emulation(self.real_image));
        let [first, second] =
            way.simulate_pair(&contents, self.real_image, Box::new(channel.start(seed)), globals)?;
        let (mut terminals, mut output) =
            ([Terminal::open(first)?, Terminal::open(second)?], globals.open_output()?);
        for port in terminals.iter().map(|terminal| &terminal.name) {
            match globals.json {
                true => json_line(&mut output, &serde_json::json!({ "port": port }))?,
                false => writeln!(output, "{port}")?,
            }
        }
        output.finish()?;
        globals.summary("two nodes are on these ports until Ctrl-C");
        loop {
            terminals.iter_mut().try_for_each(Terminal::serve)?;
        }
    }
}
