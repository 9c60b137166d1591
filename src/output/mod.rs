//! Where data goes: standard output, a device, or a file that is replaced only once it is complete.

mod draft;
mod file;
mod guard;
mod path;
pub mod signals;

pub use file::{Output, is_closed_pipe};
pub use guard::Guard;
pub use path::{duplicate, has_extension, is_dash, is_drafted};
