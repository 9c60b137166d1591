//! The flags that `encode`, `decode` and `histogram` share: what is read, and under which code.

use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use clap::Args;

use super::formats::{ReadArgs, WriteArgs, asks_for_frames};
use crate::chain::{Chain, FrameCheck};
use crate::container::Protection;
use crate::fec::conv::ConvCode;
use crate::fec::{Code, Crc, CrcParams};
use crate::host::FastCrc;
use crate::spec::AnyCode;

/// No frame has more blocks than this.
const MAX_DEPTH: i64 = 1 << 23;

#[derive(Args)]
pub struct CodeArgs {
    /// The code, such as rs:255,223; or a chain, such as 'crc32 + ccsds + whiten:ccsds', or a FILE.yaml of stages (see `fecctl list codes`, `stages` and `chains`)
    #[arg(short, long, value_name = "CODE", value_parser = Chain::parse)]
    pub code: Option<Chain>,
    /// A CRC or another check under the code, on frames or with --raw (see `fecctl list crcs`)
    #[arg(long, value_name = "CRC", value_parser = FrameCheck::parse)]
    pub crc: Option<FrameCheck>,
    /// Interleave D blocks, which spreads a burst over all of them
    #[arg(long, value_name = "D", value_parser = clap::value_parser!(u32).range(1..=MAX_DEPTH))]
    pub interleave: Option<u32>,
    /// A file is bare codewords, and not a container
    #[arg(long)]
    pub raw: bool,
    #[command(flatten)]
    pub read: ReadArgs,
    /// A file, or for frames any number of files and frames [default: standard input]
    #[arg(value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
}

impl CodeArgs {
    pub fn depth(&self) -> Option<usize> {
        self.interleave.map(|depth| depth as usize)
    }

    /// `-c` behind `--crc`, of which one must be given.
    pub fn given(&self) -> Result<Chain> {
        Ok(match (&self.code, &self.crc) {
            (Some(chain), check) => chain.after_check(check.as_ref()),
            (None, Some(check)) => Chain::of_check(check),
            (None, None) => {
                bail!("no code is given; add one such as -c rs:255,223 (`fecctl list codes` shows them all)")
            }
        })
    }

    /// The chain for frames: `--crc`, `-c` and `--interleave` together.
    pub fn chain(&self) -> Result<Chain> {
        Ok(self.given()?.interleaved(self.depth().unwrap_or(1))?)
    }

    /// The CRC and the code, if there are no other stages. With only a CRC given, the code is `none`.
    pub fn plain(&self) -> Result<(Option<Crc>, AnyCode)> {
        let chain = self.given()?;
        chain.as_plain().with_context(|| format!("{chain} is more than one code over a CRC"))
    }

    /// The CRC and the convolutional code, if there are no other stages and a node can hold it.
    pub fn node_conv(&self) -> Option<(Option<Crc>, ConvCode)> {
        self.given().ok()?.as_node_conv()
    }

    /// As [`Self::plain`], and any convolutional code that a node is to run in place of the code, which is then `none`.
    pub fn for_worker(&self, is_node: bool) -> (Result<(Option<Crc>, AnyCode)>, Option<ConvCode>) {
        match self.node_conv().filter(|_| is_node) {
            Some((crc, conv)) => (Ok((crc, AnyCode::Block(Code::NONE))), Some(conv)),
            None => (self.plain(), None),
        }
    }

    /// Whether the flags name more than a container holds.
    fn is_long(&self) -> bool {
        self.given().is_ok_and(|chain| chain.as_plain().is_none())
    }

    /// Whether the input is one endless stream, in which the chain finds its frames.
    pub fn reads_stream(&self, chain: &Chain) -> bool {
        chain.is_framed() && self.read.or_bytes().options().is_ok_and(|read| read.is_uncut())
    }

    /// Whether bytes go through a chain, as a stream or as one frame, and not into or out of a container.
    pub fn chains_bytes(&self, write: &WriteArgs) -> bool {
        self.is_long() && (self.raw || self.read.from.is_some() || write.to.is_some())
    }

    /// A node has no containers, and no chains.
    pub fn check_for_node(&self, write: &WriteArgs) -> Result<()> {
        ensure!(
            !self.is_long() || self.node_conv().is_some(),
            "a node holds one block code, or one conv with K up to 5, over a CRC, and not the chain {}; run that on the host, as in \
             `fecctl encode -x -c CHAIN | fecctl node send`",
            self.given()?
        );
        ensure!(
            self.raw || asks_for_frames(&self.read, write),
            "a node works on frames, not on containers; give -x, --frame-len N, or --raw for a short file"
        );
        self.chain().map(drop)
    }

    pub fn file_coding(&self) -> Result<Protection> {
        self.check_for_file()?;
        Ok(Protection::new(self.plain()?.1, self.depth().unwrap_or(1))?)
    }

    /// The code that a container must have, if one is given.
    pub fn file_code(&self) -> Option<AnyCode> {
        Some(self.code.as_ref()?.as_plain()?.1)
    }

    pub fn file_crc(&self) -> Option<FastCrc> {
        self.given().ok()?.check()?.as_crc().cloned()
    }

    pub fn check_for_file(&self) -> Result<()> {
        ensure!(
            !self.is_long(),
            "a container holds one code, and not the chain {}; give -x or --frame-len N for frames, or --raw to take \
             the file as one",
            self.given()?
        );
        ensure!(
            self.raw || self.file_crc().is_none_or(|crc| *crc.crc().params() == CrcParams::CRC32),
            "a container always carries CRC-32s; leave out --crc, or give -x for frames or --raw for bare codewords"
        );
        Ok(())
    }
}
