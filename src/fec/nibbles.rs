//! Half bytes in byte strings, the high one first.

pub fn get(bytes: &[u8], at: usize) -> u8 {
    if at % 2 == 0 { bytes[at / 2] >> 4 } else { bytes[at / 2] & 0x0f }
}

pub fn set(bytes: &mut [u8], at: usize, value: u8) {
    let byte = &mut bytes[at / 2];
    *byte = if at % 2 == 0 { *byte & 0x0f | value << 4 } else { *byte & 0xf0 | value };
}
