//! The request loop. The mailbox and the UART share one buffer and one handler.

use core::slice;

use super::config::{CLOCK, DIVISOR, SCRATCH_LEN, UART};
#[cfg(part = "radio")]
use super::station;
use crate::firmware::framing::{self, Arrival, Deframer};
use crate::firmware::handler::handle;
use crate::firmware::protocol::{VERSION, mailbox};

core::arch::global_asm!(
    include_str!("start.s"),
    magic = const mailbox::MAGIC,
    version = const VERSION,
    fault = const mailbox::FAULT,
);

#[repr(C)]
struct Mailbox {
    state: u16,
    len: usize,
}

// The linker script places these, since the buffer takes what RAM the stack leaves.
unsafe extern "C" {
    static mut fecctl_mailbox: Mailbox;
    static mut fecctl_buffer: [u8; 0];
    static mut fecctl_buffer_end: [u8; 0];
    /// Where a debugger stops to read a reply and to write the next request.
    safe fn fecctl_idle();
}

/// An image without the radio has nothing to do between requests.
#[cfg(not(part = "radio"))]
mod station {
    pub fn start() {}

    pub fn backlog() -> Option<u8> {
        None
    }

    pub fn attend(_: &mut [u16]) {}
}

static mut SCRATCH: [u16; SCRATCH_LEN] = [0; SCRATCH_LEN];

/// # Safety
/// No earlier borrow is alive, and none is kept across `fecctl_idle`, where a debugger writes to the buffer.
unsafe fn buffer<'a>() -> &'a mut [u8] {
    let (start, end) = (&raw mut fecctl_buffer, &raw mut fecctl_buffer_end);
    // SAFETY: the linker script reserves these bytes, and start-up clears them.
    unsafe { slice::from_raw_parts_mut(start.cast(), end.addr() - start.addr()) }
}

#[inline(always)]
fn with_scratch<T>(work: impl FnOnce(&mut [u16]) -> T) -> T {
    // SAFETY: no work comes back here, and no interrupt is enabled.
    work(unsafe { slice::from_raw_parts_mut((&raw mut SCRATCH).cast(), SCRATCH_LEN) })
}

/// Waits for a message on the UART. None once a request stands in the mailbox.
#[inline(never)]
fn listen(buffer: &mut [u8]) -> Option<Arrival> {
    let mut deframer = Deframer::default();
    // SAFETY: the mailbox is only reached through raw pointers, here and by a debugger.
    while unsafe { (&raw const fecctl_mailbox.state).read_volatile() } != mailbox::REQUEST {
        // What came first goes first, or a busy channel would overrun the backlog.
        let waiting = station::backlog();
        if waiting.is_none() {
            with_scratch(station::attend);
        }
        let Some(uart) = UART else { continue };
        let byte = waiting.or_else(station::backlog).or_else(|| uart.poll());
        if let Some(arrival) = byte.and_then(|byte| deframer.push(byte, buffer)) {
            return Some(arrival);
        }
    }
    None
}

#[inline(never)]
fn send(reply: &[u8]) {
    let Some(uart) = UART else { return };
    // A long reply lasts as long as a dozen frames, which a sniffer must not miss.
    framing::send(reply, |byte| {
        uart.put(byte);
        with_scratch(station::attend);
    });
}

/// Serves the UART until a request stands in the mailbox, and then that one.
///
/// The handler is called in one place and the UART has frames of its own, so that only one frame lies under a codec's.
/// On the smallest board every byte of stack comes out of the payload.
fn serve(buffer: &mut [u8]) {
    // SAFETY: as in `listen`.
    let (state, len) = unsafe { (&raw mut fecctl_mailbox.state, &raw mut fecctl_mailbox.len) };
    loop {
        let heard = listen(buffer);
        // SAFETY: as above.
        let arrival = heard.unwrap_or_else(|| Arrival::Message(unsafe { len.read_volatile() }));
        let reply_len = with_scratch(|scratch| handle(&super::Built, arrival, buffer, scratch));
        if heard.is_none() {
            // SAFETY: as above.
            return unsafe {
                len.write_volatile(reply_len);
                state.write_volatile(mailbox::REPLY);
            };
        }
        send(&buffer[..reply_len]);
    }
}

#[unsafe(no_mangle)]
extern "C" fn fecctl_main() -> ! {
    CLOCK.start();
    station::start();
    if let Some(uart) = UART {
        uart.start(DIVISOR);
    }
    loop {
        fecctl_idle();
        // SAFETY: the borrow ends with this turn of the loop.
        serve(unsafe { buffer() });
    }
}
