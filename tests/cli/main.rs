//! Tests of the real binary: one crate, because linking is slow, with one module for each topic.
#![cfg(feature = "cli")]

mod captures;
mod care_and_pis;
mod chains;
mod coding_files;
mod coding_frames;
mod convolutional;
mod endings;
mod examples;
mod experiments;
mod faults;
mod fields;
mod formats;
mod guides;
mod identifying;
mod injecting;
mod inspecting;
mod ldpc;
mod library;
mod merging;
mod models;
mod promises;
mod reference;
mod repairing;
mod sameness;
mod soft;
mod streams;
mod support;
mod sweeps;

#[test]
fn a_call_without_a_subcommand_shows_the_usage() {
    support::fecctl("").run().exits(2).says("Usage:");
}
