//! One frame from copies that each fail their check.

mod merged;
mod policy;
mod soft;
mod solve;

pub use merged::{MergeFault, Merged};
pub use policy::MergePolicy;
pub use soft::{add_up, disputed, is_soft};
pub use solve::{ByValue, MAX_SOLVED_BITS, Search, Solution, Solver, chance_of_passing, from_odds};
