//! Soft values: an `i8` for each bit. Positive is 1, negative is 0, and 0 is erased.

pub use crate::host::soft::{append_bytes, decide};

/// The size of a hard decision's value. No reader gives -128, so any value can be negated.
pub const SURE: i8 = i8::MAX;

/// The values of each byte's bits.
static SURE_BITS: [[i8; 8]; 256] = {
    let (mut table, mut at) = ([[-SURE; 8]; 256], 0);
    while at < 8 * 256 {
        if (at / 8) << (at % 8) & 0x80 != 0 {
            table[at / 8][at % 8] = SURE;
        }
        at += 1;
    }
    table
};

pub fn to_bytes(values: &[i8]) -> Vec<u8> {
    values.iter().map(|&value| value as u8).collect()
}

/// Appends eight values for each byte, most significant bit first.
pub fn append_sure(bytes: &[u8], values: &mut Vec<i8>) {
    let start = values.len();
    values.resize(start + 8 * bytes.len(), 0);
    for (eight, &byte) in values[start..].chunks_exact_mut(8).zip(bytes) {
        eight.copy_from_slice(&SURE_BITS[usize::from(byte)]);
    }
}

/// Gives each of `sizes` the sign of its bit in `bytes`.
pub fn apply_signs(bytes: &[u8], sizes: &mut [i8]) {
    for (sizes, &byte) in sizes.chunks_mut(8).zip(bytes) {
        for (size, sure) in sizes.iter_mut().zip(SURE_BITS[usize::from(byte)]) {
            *size = if sure > 0 { *size } else { -*size };
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::frame::contents::Frame;

    #[test]
    fn every_value_is_decided_by_its_sign() {
        let values: Vec<i8> = (-127..=127).chain([0, 1, -1, 0, 5]).collect();
        for start in 0..values.len() {
            let (values, mut frame) = (&values[start..], Frame::default());
            frame.set_soft(values);
            assert_eq!(frame.erasures().is_some(), values.contains(&0));
            frame.soft.clear();
            let mut hard = Vec::new();
            frame.append_symbols(&mut hard);
            assert!(hard.into_iter().eq(values.iter().map(|value| super::SURE * value.signum())));
        }
    }
}
