//! Reed-Solomon on nibbles, the codes of CARE and TinyRS.
//!
//! Their blocks are so short that the general decoder would spend most of its time on calls, and on checks of indices
//! that tables of a fixed size do not need.
//!
//! | for | see |
//! |---|---|
//! | parity of up to 32 bits: a whole frame copied and divided in one pass | [`frames`] |
//! | longer parity | [`long_parity`] |
//! | up to three errors | `closed_form` |
//! | more errors, and erasures | `many` |

mod closed_form;
pub mod frames;
pub mod long_parity;
mod many;
mod table;

pub use many::work_len;
pub use table::Gf16;
