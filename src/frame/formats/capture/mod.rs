//! Captures: the pcap and pcapng files, and the link types whose headers hold radio frames.

mod ble;
mod ble_sniffers;
mod link;
mod packet;
mod pcap;
mod pcapng;
mod ppi;
mod reader;
mod tap;
mod wifi;
mod writer;
mod zep;

pub use reader::{CaptureReader, MAGIC_NUMBERS};
pub use writer::CaptureWriter;
