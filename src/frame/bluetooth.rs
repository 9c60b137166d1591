//! Bluetooth LE's whitening, which both a capture's reader and a chain undo.

/// The bytes that a sender on this channel adds to its PDU and CRC.
pub fn whitening(channel_index: u8) -> impl Iterator<Item = u8> {
    let mut register = 0x40 | channel_index & 0x3f;
    std::iter::repeat_with(move || {
        (0..8).fold(0, |byte, bit| {
            let out = register & 1;
            register = register >> 1 ^ (out * 0x44);
            byte | out << bit
        })
    })
}
