//! Retransmission overhead under independent symbol errors: equations 2 to 15 of Dong, Yu and Liu.

use std::iter::repeat_n;

use super::radio::Radio;
use super::{any_of, more_than, none_of};
use crate::fec::care::Parity;

/// The share of symbol errors that flip one bit only, as the paper takes it.
pub const ONE_BIT_SHARE: f64 = 0.238;

/// A link on which REPE needs more rounds than this is taken never to deliver.
const MAX_ROUNDS: usize = 100_000;

/// A packet of `len` bytes on a link that gets each 4-bit symbol wrong with `symbol_error_rate`.
pub struct Link<'a> {
    pub radio: &'a Radio,
    pub len: usize,
    pub symbol_error_rate: f64,
    pub one_bit_share: f64,
}

/// The time to deliver a packet over the time to send it once, less 1.
#[derive(Debug)]
pub struct Overheads {
    pub arq: f64,
    pub repe: f64,
    pub spac: f64,
    pub tinyrs: f64,
    /// Always type II parity, as where the RSSI shows nothing.
    pub care_type_ii: f64,
    /// Always RS(15, 10) parity.
    pub care_rs15_10: f64,
    /// Parity chosen from a corruption level that is exactly right.
    pub care: f64,
}

impl Link<'_> {
    fn symbols(&self) -> f64 {
        2.0 * self.len as f64
    }

    fn packet_error_rate(&self) -> f64 {
        any_of(self.symbols(), self.symbol_error_rate)
    }

    /// The time of a frame of `symbols`, as a share of the plain packet's.
    fn time(&self, symbols: f64) -> f64 {
        self.radio.air_time_us(1.0, symbols / 2.0) / self.radio.air_time_us(1.0, self.len as f64)
    }

    /// Equations 11 and 12: no block of RS(n, k) has too many errors.
    fn decoding_success(&self, n: usize, k: usize) -> f64 {
        let block = more_than((n - k) / 2, repeat_n(self.symbol_error_rate, n));
        none_of((2 * self.len).div_ceil(k) as f64, block)
    }

    /// Equations 8 and 10, for a scheme whose plain and parity packet together give the packet with `success`. They
    /// are rearranged so that no difference loses digits.
    fn combining(&self, success: f64) -> f64 {
        let damaged = self.packet_error_rate();
        damaged / (none_of(self.symbols(), self.symbol_error_rate) + damaged * success)
    }

    /// Equations 5 to 7. The paper's product starts at 1, which charges a clean link for a
    /// retransmission; it must start at 0.
    fn repe(&self) -> f64 {
        let (mut symbols, mut needed, mut overhead) = (self.symbols(), 1.0, 0.0);
        for _ in 0..MAX_ROUNDS {
            needed *= any_of(symbols, self.symbol_error_rate);
            symbols *= self.symbol_error_rate;
            overhead += needed * self.time(symbols);
            if needed < 1e-18 {
                return overhead;
            }
        }
        f64::INFINITY
    }

    /// Equations 13 to 15.
    fn care(&self) -> f64 {
        let level = libm::ceil(255.0 * any_of(2.0, self.symbol_error_rate)) as u8;
        match Parity::for_level(level, self.len) {
            Parity::TYPE_II => self.combining(self.decoding_success(14, 7)),
            parity => {
                let symbols = parity.blocks(self.len) * (parity.code().distance() - 1);
                self.packet_error_rate() * self.time(symbols as f64)
            }
        }
    }

    pub fn overheads(&self) -> Overheads {
        let rate = self.symbol_error_rate;
        let spac_block = rate * rate + 2.0 * rate * (1.0 - rate) * (1.0 - self.one_bit_share);
        let tinyrs_symbols = (2 * self.len + 5 * (2 * self.len).div_ceil(10)).next_multiple_of(2) as f64;
        Overheads {
            arq: libm::expm1(-self.symbols() * libm::log1p(-rate)),
            repe: self.repe(),
            spac: self.combining(none_of(self.symbols(), spac_block)),
            tinyrs: self.time(tinyrs_symbols) / self.decoding_success(15, 10) - 1.0,
            care_type_ii: self.combining(self.decoding_success(14, 7)),
            care_rs15_10: self.combining(self.decoding_success(15, 10)),
            care: self.care(),
        }
    }
}
