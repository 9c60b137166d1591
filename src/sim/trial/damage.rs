//! An experiment's `channel` and `ack_loss`, between simulated nodes or laid on top of the real air.

use std::cell::RefCell;
use std::rc::Rc;

use crate::channel::Rng;
use crate::firmware::radio::cc2420::FCS_LEN;
use crate::firmware::radio::link::HEADER_LEN;
use crate::node::radio::air::{Medium, pass_through};
use crate::sim::hop::Path;
use crate::sim::setup::Setup;

/// The length byte and the link's header.
const LEAD: usize = 1 + HEADER_LEN;

struct Running {
    path: Path,
    feedback: Rng,
    ack_loss: f64,
    /// Errors that are placed by count or replayed are meant for the bytes that the simulator sends, and no others.
    spares_headers: bool,
}

/// Its clones share one state, so that the trial can move on what the simulated air holds.
#[derive(Clone, Default)]
pub struct TrialChannel(Rc<RefCell<Option<Running>>>);

impl TrialChannel {
    pub(super) fn is_asked_by(setup: &Setup) -> bool {
        let phases = &setup.network.links[0].channel.0;
        setup.ack_loss > 0.0 || phases.iter().any(|(channel, _)| channel.to_string() != "none")
    }

    pub(super) fn start(&self, setup: &Setup, mut rng: Rng, first_packet: u64) {
        let (schedule, feedback) = (&setup.network.links[0].channel, rng.fork());
        let spares_headers =
            schedule.0.iter().any(|(channel, _)| channel.needs_length() || channel.traces().next().is_some());
        let path = Path::new(schedule, rng.fork(), first_packet);
        self.0.replace(Some(Running { path, feedback, ack_loss: setup.ack_loss, spares_headers }));
    }

    fn with<T: Default>(&self, act: impl FnOnce(&mut Running) -> T) -> T {
        self.0.borrow_mut().as_mut().map(act).unwrap_or_default()
    }

    pub(super) fn new_packet(&self, packet: u64) {
        self.with(|running| running.path.new_packet(packet));
    }

    /// The bits to flip in a frame of `len` bytes; none if it is lost.
    pub(super) fn flips(&self, len: usize) -> Option<Vec<u8>> {
        let mut flips = vec![0; len];
        self.with(|running| running.path.channel().retransmit(&mut flips, 8 * len)).map(|_| flips)
    }

    pub(super) fn loses_answer(&self) -> bool {
        self.with(|running| running.ack_loss > 0.0 && running.feedback.chance(running.ack_loss))
    }
}

/// As in the simulator, the channel is the sender's, and answers are lost by `ack_loss` alone.
impl Medium for TrialChannel {
    fn carry(&mut self, from: usize, frame: &mut [u8], levels: &mut [i8]) -> bool {
        if from != 0 {
            return !self.loses_answer();
        }
        // The channel meets the headers last, so that its bit 0 is the simulator's.
        frame.rotate_left(LEAD);
        let is_heard = self.with(|running| {
            let len = frame.len() - if running.spares_headers { LEAD + FCS_LEN } else { 0 };
            pass_through(running.path.channel(), &mut frame[..len], levels)
        });
        frame.rotate_right(LEAD);
        levels.rotate_right(LEAD);
        is_heard
    }
}
