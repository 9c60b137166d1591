//! The flags that say which node is meant, for `flash` and `node` alike.

use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use clap::Args;

use super::values::wait;
use crate::node::board::{Board, Uart};
use crate::node::builder::{Builder, Product};
use crate::node::client::Node;
use crate::node::contents::Contents;
use crate::node::image::Image;
use crate::node::mailbox::Mailbox;
use crate::node::mspdebug::Session;
use crate::node::probe::{Probe, SIMULATOR};
use crate::node::serial::Serial;
use crate::node::{NodeResult, toolchain};

#[derive(Args)]
#[command(next_help_heading = "Node options")]
pub struct TargetArgs {
    /// msb430, telosb, launchpad, or a YAML file that describes another
    #[arg(long, global = true, value_name = "BOARD")]
    board: Option<String>,
    /// mspdebug's driver for the probe, such as olimex, rf2500 or uif; rom-bsl for a TelosB over USB; sim is its
    /// simulator
    #[arg(long, global = true, value_name = "DRIVER")]
    driver: Option<String>,
    /// The probe: a serial port, BUS:DEVICE on USB, or a serial number; `flash` takes several
    #[arg(long, global = true, value_name = "DEVICE")]
    device: Vec<String>,
    /// What goes in the image: codes; packets, merge, adaptive, care, pis, radio; or the groups thesis, care-codes,
    /// small, standard, trial, all [default: standard, with adaptive, care and pis in the library; small on the launchpad]
    #[arg(long, global = true, value_name = "LIST")]
    codes: Vec<String>,
    /// Give up on a step of an upload, or on a request, after SECONDS
    #[arg(long, global = true, value_name = "SECONDS", default_value = "120", value_parser = wait)]
    timeout: Duration,
    /// Let --driver tilib replace the probe's own firmware where TI's library asks for that
    #[arg(long, global = true)]
    allow_fw_update: bool,
}

pub fn build(
    board: &Board,
    contents: &Contents,
    product: Product,
    progress: &dyn Fn(&str),
) -> NodeResult<Image> {
    Builder::new(board, contents, product)?.build(progress)
}

impl TargetArgs {
    pub fn board(&self) -> Result<Board> {
        let name = self.board.as_ref().context("give --board msb430, telosb or launchpad, or a YAML file")?;
        Ok(Board::load(name)?)
    }

    /// What `--codes` names, if it is given.
    pub fn contents(&self) -> Result<Option<Contents>> {
        Ok((!self.codes.is_empty()).then(|| Contents::parse(&self.codes)).transpose()?)
    }

    pub fn names_probe(&self) -> bool {
        self.driver.is_some() || !self.device.is_empty()
    }

    pub fn is_simulated(&self) -> bool {
        self.driver.as_ref().is_some_and(|driver| driver.eq_ignore_ascii_case(SIMULATOR))
    }

    /// One for each `--device`. The driver is never guessed, since the wrong probe would erase another board.
    pub fn probes(&self) -> Result<Vec<Probe>> {
        let driver = self.driver.as_ref().context(
            "give --driver: the probe's name in mspdebug, such as olimex or rf2500, rom-bsl for a TelosB over USB, \
             or sim for the simulator",
        )?;
        let (driver, may_update_firmware) = (driver.to_lowercase(), self.allow_fw_update);
        ensure!(!may_update_firmware || driver == "tilib", "--allow-fw-update is for --driver tilib only");
        let probe =
            |device| Probe { driver: driver.clone(), device, timeout: self.timeout, may_update_firmware };
        let mut probes: Vec<Probe> = Vec::new();
        for device in &self.device {
            ensure!(!matches!(&**device, "" | "serial:"), "--device is empty; name the probe");
            let next = probe(Some(device.clone()));
            if let Some(earlier) = probes.iter().find(|earlier| earlier.is_same_as(&next)) {
                bail!("one probe is given twice, as --device {earlier} and --device {next}");
            }
            probes.push(next);
        }
        Ok(if probes.is_empty() { vec![probe(None)] } else { probes })
    }

    /// Reaches the node through its debugger. The simulator is given `image` first.
    pub fn attach(&self, board: &Board, image: Option<&Image>) -> Result<Node> {
        let probes = self.probes()?;
        ensure!(probes.len() == 1, "`node` works with one node; give one --device");
        Ok(Node::new(Box::new(Self::open_mailbox(&probes[0], board, image)?))?)
    }

    /// Starts a simulator with `image`, whatever --driver says.
    pub fn simulate(&self, board: &Board, image: &Image) -> Result<Mailbox> {
        let probe = Probe {
            driver: SIMULATOR.into(),
            device: None,
            timeout: self.timeout,
            may_update_firmware: false,
        };
        Self::open_mailbox(&probe, board, Some(image))
    }

    fn open_mailbox(probe: &Probe, board: &Board, image: Option<&Image>) -> Result<Mailbox> {
        let mspdebug = toolchain::mspdebug()?;
        probe.check_serves_mailbox()?;
        probe.check_driver(&mspdebug)?;
        let mut session = Session::open(&mspdebug, probe, board, image.map(|image| &*image.folder))?;
        if image.is_some() {
            session.upload()?;
        }
        Ok(Mailbox::open(session, board)?)
    }

    pub fn open_port(&self, board: &Board, port: &str) -> Result<Node> {
        ensure!(!self.names_probe(), "--port needs no probe; drop --driver and --device");
        ensure!(
            board.uart != Uart::None,
            "{} has no UART; set `uart` in its file, or use --driver",
            board.name
        );
        Ok(Node::new(Box::new(Serial::open(port, board.baud, self.timeout)?))?)
    }
}
