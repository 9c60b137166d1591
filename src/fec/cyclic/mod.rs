//! BCH and Reed-Solomon codes, whose codewords are the multiples of a generator polynomial.
//!
//! | stage | in |
//! |---|---|
//! | parity, and the residue of a received block | [`divider`] |
//! | syndromes | [`bch`], [`reed_solomon`] |
//! | the error locator and its roots | `locator` |
//! | the values of the errors | [`vandermonde`] |

pub mod bch;
pub mod divider;
mod locator;
pub mod reed_solomon;
pub mod vandermonde;
