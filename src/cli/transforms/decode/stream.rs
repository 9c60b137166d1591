//! The frames that a chain finds in an endless stream.

use anyhow::Result;

use super::receiver::{Extras, Receiver};
use crate::chain::{Heard, Hearer, Listener};
use crate::cli::args::globals::Globals;
use crate::cli::driver::{Outcomes, Row, Sink, Transform};
use crate::frame::Format;
use crate::report::{counted, warn};

pub struct Streamed<'a, 'c> {
    receiver: &'a mut Receiver<'c>,
    listener: Listener,
    format: Format,
    name: String,
}

impl<'a, 'c> Streamed<'a, 'c> {
    pub fn new(receiver: &'a mut Receiver<'c>, listener: Listener, format: Format) -> Self {
        Self { receiver, listener, format, name: String::new() }
    }

    /// Writes each frame that `listen` gives, as it comes.
    fn write(&mut self, out: &mut Sink, listen: impl FnOnce(&mut Listener, &mut dyn Hearer)) -> Result<()> {
        let (name, receiver, mut result) = (&self.name, &mut *self.receiver, Ok(()));
        listen(&mut self.listener, &mut |mut heard: Heard| {
            if result.is_ok() {
                let (at, frame) = (heard.at, &mut heard.frame);
                frame.push_value("at", at);
                let extras = Extras { at: Some(at), cycles: None };
                result =
                    receiver.write(frame, format_args!("{name}: symbol {at}"), &heard.decoded, extras, out);
            }
        });
        result
    }

    pub fn summarise(&self, outcomes: &Outcomes, globals: &Globals) {
        let (symbols, words) = (self.listener.symbols(), self.listener.sync_words());
        let (passed, identify) = (outcomes.clean + outcomes.corrected, "try `fecctl identify`");
        let (symbols, seen) = (counted(symbols, "symbol"), counted(words, "sync word"));
        if words > 0 && passed == 0 {
            warn(format_args!(
                "{seen}, {}; {identify}",
                self.receiver.where_failed(self.listener.failures())
            ));
        } else if passed == 0 && self.listener.symbols() > 0 {
            let format = if self.format == Format::Bytes { ", read as packed bytes" } else { "" };
            warn(format_args!(
                "no frame starts in {symbols}{format}; check --from and the last stages, or {identify}"
            ));
        } else if let Some(unheard) = self.listener.unheard_frames() {
            warn(format_args!(
                "{unheard} frames failed and have no line, since noise can make so short a sync word; \
                 put the end of the preamble before it"
            ));
        }
        let (failed, corrections) = (words - passed, self.receiver.corrections());
        globals.summary(format_args!(
            "{symbols}, {seen}: {} passed, {failed} failed{corrections}",
            counted(passed, "frame")
        ));
    }
}

impl Transform for Streamed<'_, '_> {
    fn step(&mut self, row: &mut Row, out: &mut Sink) -> Result<()> {
        row.name().clone_into(&mut self.name);
        let is_soft = self.format.is_soft();
        self.write(out, |listener, hearer| listener.push_piece(row.frame(), is_soft, hearer))
    }

    fn idle(&mut self, out: &mut Sink) -> Result<()> {
        self.write(out, Listener::pause)
    }

    fn salvage(&mut self, out: &mut Sink) -> Result<()> {
        self.write(out, Listener::finish)?;
        let has_failed_all = self.listener.failures().iter().sum::<u64>() == self.listener.sync_words();
        out.damaged_if(
            has_failed_all && self.listener.symbols() > 0 || self.listener.unheard_frames().is_some(),
        );
        Ok(())
    }
}
