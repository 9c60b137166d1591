//! Restores a container or bare codewords, and words what was found.

use anyhow::Result;

use crate::cli::args::code::CodeArgs;
use crate::container::{self, DecodeOptions, Findings, Protection, Streams};
use crate::frame::Status;
use crate::report::{counted, warn};

/// Checks the flags, and gives the coding if the file is bare codewords.
pub fn raw_coding(args: &CodeArgs) -> Result<Option<Protection>> {
    args.check_for_file()?;
    args.raw.then(|| args.file_coding()).transpose()
}

pub fn decode(
    args: &CodeArgs,
    raw: Option<Protection>,
    options: DecodeOptions,
    streams: Streams,
) -> Result<(Protection, Findings), container::Error> {
    let Some(coding) = raw else {
        return container::decode(args.file_code(), args.depth(), options, streams);
    };
    container::decode_raw(&coding, args.file_crc().as_ref(), options, streams)
        .map(|findings| (coding, findings))
}

/// What is wrong with the input as a whole.
pub fn complaints(findings: &Findings) -> Vec<String> {
    let Findings { len, cut, missing, short, skipped, mixed, trailing, .. } = *findings;
    let complaints = [
        cut.then(|| {
            format!("it is cut short, so the data stops after {}; fetch it again", counted(len, "byte"))
        }),
        (short > 0).then(|| {
            let step = if findings.damaged.is_empty() { "the data is whole" } else { "fetch it again" };
            format!("it is cut short by {}; {step}", counted(short, "byte"))
        }),
        (missing > short)
            .then(|| format!("the container lacks {} of its own", counted(missing - short, "byte"))),
        (skipped > 0).then(|| {
            format!("it holds {} that the container does not, passed over", counted(skipped, "byte"))
        }),
        (findings.like_container && !findings.is_good())
            .then(|| String::from("it starts as a container does; leave out --raw")),
        mixed.then(|| String::from("it joins parts of different containers")),
        trailing.map(|end| {
            format!("more follows the container and is not decoded; `tail -c +{}` gives it", end + 1)
        }),
    ];
    complaints.into_iter().flatten().collect()
}

pub fn explain(name: &str, findings: &Findings) {
    for range in &findings.damaged {
        warn(format_args!(
            "{name}: bytes {}-{} of the data are damaged beyond repair",
            range.start,
            range.end - 1
        ));
    }
    complaints(findings).iter().for_each(|complaint| warn(format_args!("{name}: {complaint}")));
}

pub fn status(findings: &Findings) -> Status {
    match findings.is_good() {
        true if findings.tally.corrected_symbols + findings.tally.failed_blocks + findings.missing > 0 => {
            Status::Corrected
        }
        true => Status::Clean,
        false => Status::Failed,
    }
}
