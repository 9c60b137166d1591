//! A frame, and its readers and writers. Only those need other crates.

pub mod ax25;
pub mod bluetooth;
mod contents;
#[cfg(feature = "cli")]
mod formats;
mod hex;
mod origin;
pub mod soft;
mod status;

pub use contents::{Frame, MAX_FRAME_LEN};
#[cfg(feature = "cli")]
pub use formats::{Format, FrameRecord, ReadError, ReadOptions, Reader, Shape, Writer, looks_like_frames};
pub use hex::Hex;
pub use origin::{Auxiliary, Protocol, Trailer};
pub use status::Status;
