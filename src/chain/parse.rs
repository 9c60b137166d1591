//! A chain from its spec, or from a file that lists its stages.

use std::path::Path;
use std::sync::Arc;

use super::check::FrameCheck;
use super::extent::Extent;
use super::named::{NAMED_CHAINS, SHORTHANDS};
use super::sequence::{Chain, NamedStage};
use super::stage::{Role, Stage, StageEntry};
use super::stages::code::{CODE_KEYS, OfPackets, code_stage};
use super::stages::part::Part;
use super::stages::{CHECKS, STAGES};
use super::{conv, ldpc};
use crate::fec::Crc;
use crate::fec::conv::ConvCode;
use crate::spec::yaml::{Node, Yaml};
use crate::spec::{AnyCode, CODES, Spec, SpecError, SpecResult, crc_names, nearest, with_keys};

const MAX_STAGES: usize = 32;

pub const CHAIN_USAGE: &str = "\
A chain is stages joined by +, in the sender's order. Any code and any CRC is a stage too.
Any stage takes skip=N, and take=N or leave=N: the bytes before, in and after its part; 12bits counts bits.
A check takes at=N to stand N bytes into what it covers, or first=N,every=N to stand in each block.
A CRC takes packed=true to have exactly its width in bits.
A block code takes depth=I, deal=data, parity=first, unsent=HEX, unsent-at=end, blank=ff, interleave=D,
shorten=false and extend=true.
";

/// Every stage but the codes and the CRCs.
pub fn stage_table() -> impl Iterator<Item = &'static StageEntry> + Clone {
    [CHECKS, STAGES, conv::STAGES, ldpc::STAGES].into_iter().flatten()
}

/// The name of every code, stage and named chain, but not of the CRCs.
pub fn known_names() -> impl Iterator<Item = &'static str> {
    let (codes, stages) = (CODES.iter().map(|entry| entry.name), stage_table().map(|entry| entry.name));
    codes.chain(stages).chain(SHORTHANDS.iter().chain(NAMED_CHAINS).map(|entry| entry.name))
}

impl Chain {
    /// Reads stages joined by `+`, in the sender's order, or the name of a YAML file that lists them.
    pub fn parse(text: &str) -> SpecResult<Self> {
        let (text, mut stages) = (text.trim(), Vec::new());
        let extension = Path::new(text).extension().map(|extension| extension.to_ascii_lowercase());
        let spec = match extension.is_some_and(|extension| extension == "yaml" || extension == "yml") {
            true => add_listed(Yaml::read(Path::new(text))?.root(), &mut stages)?,
            false => add_all(text, &mut stages)?,
        };
        Self::checked(spec, stages)
    }

    /// A check alone.
    pub fn of_check(check: &FrameCheck) -> Self {
        let (name, is_partial, stage) = (check.to_string(), check.is_partial(), Arc::new(check.clone()));
        Self::of(name.clone(), vec![NamedStage { name, stage, code: None, block_code: None, is_partial }])
    }

    /// This chain with `check`, if there is one, as a first stage.
    pub fn after_check(&self, check: Option<&FrameCheck>) -> Self {
        let Some(first) = check.map(Self::of_check) else { return self.clone() };
        Self::of(format!("{first} + {self}"), [&first.stages[..], &self.stages].concat())
    }

    /// This chain with `depth` blocks of its single code interleaved.
    pub fn interleaved(&self, depth: usize) -> SpecResult<Self> {
        let key = format!("interleave={depth}");
        match self.as_plain() {
            _ if depth == 1 => Ok(self.clone()),
            Some((_, code @ AnyCode::Block(_))) => {
                Ok(Self::parse(&with_keys(&code.to_string(), &key))?.after_check(self.check()))
            }
            Some((_, code)) => Err(SpecError(format!(
                "frames under the packet code {code} cannot be interleaved; leave out --interleave, or use a longer group"
            ))),
            None => Err(SpecError(format!(
                "--interleave is for a single code; in a chain, give the code {key} or depth={depth}"
            ))),
        }
    }

    /// The CRC and the convolutional code, if there are no other stages and a node can hold it.
    pub fn as_node_conv(&self) -> Option<(Option<Crc>, ConvCode)> {
        let (crc, [only]) = self.split_crc()? else { return None };
        Some((crc, conv::parse_node_code(&only.name).ok()??))
    }

    fn checked(spec: String, stages: Vec<NamedStage>) -> SpecResult<Self> {
        if stages.iter().filter(|stage| matches!(stage.code, Some(AnyCode::Packet(_)))).count() > 1 {
            return Err(SpecError(String::from("a chain can hold only one packet code")));
        }
        Ok(Self::of(spec, stages))
    }
}

/// A `+` also stands in a signed number, and may in the name of a file.
fn split(text: &str) -> Vec<&str> {
    let (mut parts, mut start) = (Vec::new(), 0);
    for (at, _) in text.match_indices('+').take(4 * MAX_STAGES) {
        let part = text[start..at].trim_start().to_lowercase();
        let in_path = part.starts_with("ldpc:") && !part.contains(".alist") && !part.ends_with(' ');
        if !part.ends_with('=') && !in_path {
            parts.push(text[start..at].trim());
            start = at + 1;
        }
    }
    parts.push(text[start..].trim());
    parts
}

/// Adds the stages that `text` joins, and gives it tidied.
fn add_all(text: &str, stages: &mut Vec<NamedStage>) -> SpecResult<String> {
    let parts = split(text);
    parts.iter().try_for_each(|part| add(part, stages))?;
    Ok(parts.join(" + "))
}

/// The file is a list of specs, alone or under `stages:`. An item may be a name with its keys under it.
fn add_listed(root: Node, stages: &mut Vec<NamedStage>) -> SpecResult<String> {
    let list = if root.is_map() { root.map(&["stages"])?.required("stages")? } else { root };
    let items = match list.list() {
        items if items.is_empty() => {
            return Err(list.error("no stage is listed; write one on each line, after -"));
        }
        items if items.iter().any(|item| item.is_map()) => {
            items.into_iter().map(|item| Ok((item, spelled(item)?))).collect::<SpecResult<_>>()?
        }
        _ => list.specs()?,
    };
    let added = items.iter().map(|(item, text)| add_all(text, stages).map_err(|error| item.error(error)));
    Ok(added.collect::<SpecResult<Vec<_>>>()?.join(" + "))
}

/// The spec of `whiten: ccsds`, `rs: [255, 223]` or `pad: {before: 8}`.
fn spelled(item: Node) -> SpecResult<String> {
    if !item.is_map() {
        return Ok(item.text()?.to_owned());
    }
    let key = |(key, value): &(Node, Node)| Ok(format!("{}={}", key.text()?, value.text()?));
    let entries = item.entries()?;
    let Some(((name, value), keys)) = entries.split_first() else {
        return Err(item.error("this stage is empty"));
    };
    let mut parts: Vec<SpecResult<String>> = match value.is_map() {
        true => value.entries()?.iter().map(key).collect(),
        false => value.list().into_iter().map(|arg| arg.text().map(str::to_owned)).collect(),
    };
    parts.extend(keys.iter().map(key));
    Ok(format!("{}:{}", name.text()?, parts.into_iter().collect::<SpecResult<Vec<_>>>()?.join(",")))
}

fn add(text: &str, stages: &mut Vec<NamedStage>) -> SpecResult<()> {
    if text.is_empty() {
        return Err(SpecError(String::from("a stage is missing; write them as in 'crc32 + rs:255,223'")));
    }
    let spec = Spec::parse(text)?;
    let Some(named) = SHORTHANDS.iter().chain(NAMED_CHAINS).find(|entry| entry.name == spec.name) else {
        if stages.len() == MAX_STAGES {
            return Err(SpecError(format!("a chain is limited to {MAX_STAGES} stages")));
        }
        stages.push(build(&spec)?);
        return Ok(());
    };
    let skip = spec.key::<String>("skip")?;
    for part in split(&(named.build)(&spec.without(&["skip"])?)?) {
        match &skip {
            Some(skip) => add(&with_keys(part, &format!("skip={skip}")), stages)?,
            None => add(part, stages)?,
        }
    }
    Ok(())
}

fn build(spec: &Spec) -> SpecResult<NamedStage> {
    let (extent, own, name) = (Extent::of(spec)?, spec.without(Extent::KEYS)?, spec.text().to_owned());
    let (is_partial, mut block_code) = (extent != Extent::default(), None);
    let (mut stage, mut code): (Box<dyn Stage>, _) = match CODES.iter().find(|entry| entry.name == spec.name)
    {
        Some(entry) => match (entry.build)(&own.without(CODE_KEYS)?)? {
            AnyCode::Block(block) => {
                block_code = Some(block);
                (code_stage(block, spec)?, (!spec.has_any(CODE_KEYS)).then_some(AnyCode::Block(block)))
            }
            _ if is_partial || spec.has_any(CODE_KEYS) => {
                return Err(spec.error("a packet code takes whole frames, and no keys"));
            }
            packets => (Box::new(OfPackets), Some(packets)),
        },
        None => match stage_table().find(|entry| entry.name == spec.name) {
            Some(entry) => ((entry.build)(&own)?, None),
            None if is_crc(&spec.name) => (Box::new(FrameCheck::parse(&name)?), None),
            None => return Err(unknown(spec)),
        },
    };
    // These drop or add bits at their end, which would shift whatever they left behind them.
    if matches!(stage.role(), Role::Sync(_) | Role::Flags(_)) && (extent.take.is_some() || extent.leave > 0) {
        return Err(spec.error("a stage that frames runs to the frame's end; leave out take= and leave="));
    }
    // A check covers a part of the frame by itself.
    if is_partial && !matches!(stage.role(), Role::Check(_)) {
        (stage, code) = (Box::new(Part { stage, extent }), None);
    }
    Ok(NamedStage { name, stage: stage.into(), code, block_code, is_partial })
}

/// A name that is near a CRC's gets the better message from their parser.
fn is_crc(name: &str) -> bool {
    name.starts_with("crc") || crc_names().any(|crc| crc == name || crc.split('/').nth(1) == Some(name))
}

fn unknown(spec: &Spec) -> SpecError {
    let hint = nearest(&spec.name, known_names().chain(crc_names()));
    let hint = hint.map(|name| format!(" did you mean {name}?")).unwrap_or_default();
    spec.error(format_args!(
        "no such code or stage;{hint} `fecctl list codes`, `list crcs`, `list stages` and `list chains` show them all"
    ))
}
