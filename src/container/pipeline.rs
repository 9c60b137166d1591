//! Reads pieces in turn, works on them side by side, and writes them in order.
//!
//! Each thread takes one piece through all three steps, so its bytes stay in one core's cache.

use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use super::error::Error;

/// What the buffers of all threads may take together.
const MEMORY: usize = 48 << 20;
/// The pieces' worth of memory that a thread holds at worst, and that the reader holds besides.
const PIECES_HELD: usize = 7;
const STACK_LEN: usize = 256 << 10;
/// Another thread's piece is mostly done within this time, and waking from sleep can take as long.
const SHORT_WAIT: Duration = Duration::from_micros(200);

/// The threads to use, out of `threads`, on pieces of `piece_len` bytes.
pub fn workers(threads: usize, piece_len: usize) -> usize {
    ((MEMORY - PIECES_HELD * piece_len) / (PIECES_HELD * piece_len + STACK_LEN)).clamp(1, threads.max(1))
}

/// Tries for a short while, before the caller goes to sleep.
fn soon<T>(mut attempt: impl FnMut() -> Option<T>) -> Option<T> {
    attempt().or_else(|| {
        let start = Instant::now();
        std::iter::from_fn(|| (start.elapsed() < SHORT_WAIT).then(thread::yield_now)).find_map(|()| attempt())
    })
}

/// Hands a value from each piece to the next, whichever threads they are on.
pub struct Relay<T>(Receiver<T>);

/// One piece's place in a [`Relay`]. If it is dropped unused, all later ones come to nothing.
pub struct Turn<T> {
    from_earlier: Receiver<T>,
    to_later: SyncSender<T>,
}

impl<T> Relay<T> {
    pub fn new(value: T) -> Self {
        let (sender, receiver) = sync_channel(1);
        let _ = sender.send(value);
        Self(receiver)
    }

    pub fn next_turn(&mut self) -> Turn<T> {
        let (to_later, receiver) = sync_channel(1);
        Turn { from_earlier: std::mem::replace(&mut self.0, receiver), to_later }
    }
}

impl<T> Turn<T> {
    /// Waits for the value, and passes on what `step` makes of it. False if an earlier turn gave up.
    pub fn take<E>(self, step: impl FnOnce(T) -> Result<T, E>) -> Result<bool, E> {
        let value = soon(|| self.from_earlier.try_recv().ok()).or_else(|| self.from_earlier.recv().ok());
        let Some(value) = value else { return Ok(false) };
        let _ = self.to_later.send(step(value)?);
        Ok(true)
    }
}

/// Runs until `read` gives false. Each thread has one `Piece`, which it reuses.
pub fn run<Piece: Default>(
    workers: usize,
    read: impl FnMut(&mut Piece) -> Result<bool, Error> + Send,
    work: impl Fn(&mut Piece) + Sync,
    write: impl FnMut(&Piece) -> Result<(), Error> + Send,
) -> Result<(), Error> {
    let reading = Mutex::new(Some((read, Relay::new(write))));
    let next_turn = |piece: &mut Piece| {
        // Whatever ends the reading, a panic too, leaves nothing here for the other threads.
        let mut slot = soon(|| reading.try_lock().ok())
            .unwrap_or_else(|| reading.lock().unwrap_or_else(PoisonError::into_inner));
        let Some((mut read, mut relay)) = slot.take() else { return Ok(None) };
        let turn = read(piece)?.then(|| relay.next_turn());
        *slot = turn.is_some().then_some((read, relay));
        Ok::<_, Error>(turn)
    };
    let serve = || -> Result<(), Error> {
        let mut piece = Piece::default();
        while let Some(turn) = next_turn(&mut piece)? {
            work(&mut piece);
            if !turn.take(|mut write| write(&piece).map(|()| write))? {
                break;
            }
        }
        Ok(())
    };
    thread::scope(|scope| {
        // A thread that cannot be started only makes the work slower.
        let spawn = |_| thread::Builder::new().stack_size(STACK_LEN).spawn_scoped(scope, serve).ok();
        let helpers: Vec<_> = (1..workers).filter_map(spawn).collect();
        let joined = |helper: thread::ScopedJoinHandle<_>| {
            helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        };
        let own = serve();
        helpers.into_iter().map(joined).fold(own, Result::and)
    })
}
