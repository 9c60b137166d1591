//! The stated risk against the real one: kinds of traffic, crossed with kinds of damage and with checks.

use super::{Repair, Repairer, Settings};
use crate::chain::{Bits, FrameCheck};
use crate::channel::Rng;
use crate::fec::bits;
use crate::frame::Frame;
use crate::recover::Rule;

pub const CHECKS: [&str; 5] = ["crc-8/smbus", "802.15.4", "crc-16/ibm-3740", "ble", "crc32"];

/// A payload from its number, and its bits beyond whole bytes.
type Payload = fn(&mut Rng, usize) -> (Vec<u8>, usize);

pub struct Traffic {
    pub name: &'static str,
    payload: Payload,
    /// How many times a frame is sent, by chance.
    repeats: &'static [usize],
    /// Whether a frame is filled to whole bytes after its check.
    filled: bool,
}

const SOME_REPEATS: &[usize] = &[1, 1, 2, 3];

const fn traffic(name: &'static str, payload: Payload) -> Traffic {
    Traffic { name, payload, repeats: SOME_REPEATS, filled: false }
}

fn random(rng: &mut Rng, len: usize) -> Vec<u8> {
    (0..len).map(|_| rng.word() as u8).collect()
}

fn counter(_: &mut Rng, number: usize) -> (Vec<u8>, usize) {
    ([&[0x41, 0x88][..], &(number as u16).to_le_bytes(), b"status ok"].concat(), 0)
}

fn mouse(rng: &mut Rng, number: usize) -> (Vec<u8>, usize) {
    let [x, y] = [0; 2].map(|_| (rng.below(4) + rng.below(4)) as u8);
    (
        vec![
            0xc1,
            0xc2,
            0xc3,
            0xc4,
            0xc5,
            0x28 | (number % 4) as u8,
            0,
            0x61,
            0,
            0,
            x,
            y << 4,
            0,
            0,
            0,
            0xff - x - y,
            0,
        ],
        1,
    )
}

pub const TRAFFIC: [Traffic; 14] = [
    traffic("counter", counter),
    Traffic { repeats: &[1], ..traffic("counter, never repeated", counter) },
    traffic("acknowledgements", |_, number| (vec![2, 0, number as u8], 0)),
    traffic("constants", |rng, _| (vec![0x40, 0, 0, 1 << rng.below(3), 0, 0, 0, 0], 0)),
    traffic("slow readings", |rng, number| {
        let readings = [20 + rng.below(3) as u8, 50 + (number / 200) as u8];
        ([&[0x61, 0x88, number as u8, 0xcd, 0xab, 0, 0, 1, 0][..], &readings, &[0; 9]].concat(), 0)
    }),
    traffic("gauge", |rng, _| {
        let reading = 1500 + (0..4).map(|_| rng.below(300) as u16).sum::<u16>();
        ([&[0x41, 0x88, 7, 0xcd, 0xab, 0xff, 0xff][..], &reading.to_be_bytes()].concat(), 0)
    }),
    traffic("filler", |rng, number| {
        let used = rng.below(3) as usize * rng.below(8) as usize;
        ([(number as u16).to_be_bytes().to_vec(), random(rng, used), vec![0xaa; 28 - used]].concat(), 0)
    }),
    traffic("several senders and lengths", |rng, number| {
        let sender = rng.below(6) as usize;
        (
            [vec![0x61, sender as u8, (number / 6) as u8], random(rng, sender % 3), vec![0; 2 * sender]]
                .concat(),
            0,
        )
    }),
    traffic("not whole bytes", mouse),
    Traffic { filled: true, ..traffic("filled to whole bytes", mouse) },
    traffic("random", |rng, _| (random(rng, 30), 0)),
    traffic("zeros and a counter", |_, number| ((number as u128).to_be_bytes()[6..].to_vec(), 0)),
    traffic("a walking bit", |_, number| ((1_u128 << (number % 80)).to_be_bytes()[6..].to_vec(), 0)),
    traffic("one byte throughout", |_, number| (vec![number as u8; 12], 0)),
];

/// Changes a frame's bits, in the order in which they are written.
type Harm = fn(&mut Rng, &mut Vec<bool>);

fn scatter(rng: &mut Rng, bits: &mut [bool], rate: f64) {
    bits.iter_mut().for_each(|bit| *bit ^= rng.chance(rate));
}

fn place(rng: &mut Rng, bits: &[bool]) -> usize {
    rng.below(bits.len() as u64) as usize
}

fn burst(rng: &mut Rng, bits: &mut [bool], share: f64) {
    let (start, len) = (place(rng, bits), if rng.chance(share) { 4 + rng.below(45) as usize } else { 0 });
    bits.iter_mut().skip(start).take(len).for_each(|bit| *bit = rng.chance(0.5));
}

fn fill_tail(rng: &mut Rng, bits: &mut [bool], unit: usize, value: bool) {
    let start = place(rng, bits) / unit * unit;
    if rng.chance(0.25) {
        bits[start..].fill(value);
    }
}

fn slip(rng: &mut Rng, bits: &mut [bool]) {
    let (start, added) = (place(rng, bits), rng.chance(0.5));
    if rng.chance(0.3) {
        let rest = &mut bits[start..];
        if added {
            rest.rotate_right(1)
        } else {
            rest.rotate_left(1)
        }
        rest[if added { 0 } else { rest.len() - 1 }] = rng.chance(0.5);
    }
}

pub const DAMAGE: [(&str, Harm); 11] = [
    ("scattered, 0.2%", |rng, bits| scatter(rng, bits, 0.002)),
    ("scattered, 1%", |rng, bits| scatter(rng, bits, 0.01)),
    ("scattered, 4%", |rng, bits| scatter(rng, bits, 0.04)),
    ("bursts", |rng, bits| burst(rng, bits, 0.4)),
    ("tail of zeros", |rng, bits| fill_tail(rng, bits, 8, false)),
    ("tail of ones", |rng, bits| fill_tail(rng, bits, 1, true)),
    ("cuts", |rng, bits| {
        let len = if rng.chance(0.3) { 8 + place(rng, &bits[8..]) / 8 * 8 } else { bits.len() };
        bits.truncate(len);
    }),
    ("slipped bits", |rng, bits| slip(rng, bits)),
    ("slipped bits, low bit first", |rng, bits| {
        bits.chunks_mut(8).for_each(<[bool]>::reverse);
        slip(rng, bits);
        bits.chunks_mut(8).for_each(<[bool]>::reverse);
    }),
    // The model has no such kind.
    ("dropouts", |rng, bits| {
        let (start, len) = (place(rng, bits), if rng.chance(0.3) { 8 + rng.below(40) as usize } else { 0 });
        bits.iter_mut().skip(start).take(len).for_each(|bit| *bit = false);
    }),
    ("all at once", |rng, bits| {
        scatter(rng, bits, 0.004);
        burst(rng, bits, 0.15);
        fill_tail(rng, bits, 8, false);
        slip(rng, bits);
    }),
];

fn frame_of(bits: &[bool]) -> Frame {
    let mut frame = Frame::from_bytes(vec![0; bits.len().div_ceil(8)]);
    (0..bits.len()).filter(|&bit| bits[bit]).for_each(|bit| bits::flip(&mut frame.data, bit));
    Frame { exact_bits: Some(bits.len()).filter(|bits| bits % 8 != 0), ..frame }
}

/// Frames as they were sent, and as they were received.
pub fn capture(
    traffic: &Traffic,
    harm: Harm,
    check: &FrameCheck,
    payloads: usize,
    seed: u64,
) -> Vec<[Frame; 2]> {
    let (mut rng, mut frames) = (Rng::new(seed), Vec::new());
    for number in 0..payloads {
        let (payload, odd_bits) = (traffic.payload)(&mut rng, number);
        let mut sealed = Bits::new(&payload[..], 8 * payload.len() - (8 - odd_bits) % 8);
        check.seal(&mut sealed).unwrap();
        let len = sealed.len().next_multiple_of(if traffic.filled { 8 } else { 1 });
        let sent: Vec<bool> = (0..len).map(|bit| bits::get(sealed.data(), bit)).collect();
        for _ in 0..traffic.repeats[rng.below(traffic.repeats.len() as u64) as usize] {
            let mut received = sent.clone();
            harm(&mut rng, &mut received);
            frames.push([frame_of(&sent), frame_of(&received)]);
        }
    }
    frames
}

/// What became of each frame.
pub fn repair(
    frames: impl IntoIterator<Item = Frame>,
    check: &FrameCheck,
    settings: Settings,
) -> Vec<Repair> {
    let (mut repairer, mut repairs) =
        (Repairer::new(Rule::Check(Box::new(check.clone())), settings), Vec::new());
    for frame in frames.into_iter().map(Some).chain([None]) {
        match frame {
            Some(frame) => repairer.push(frame),
            None => repairer.finish(),
        }
        repairs.extend(std::iter::from_fn(|| repairer.next().map(|(_, repair)| repair)));
    }
    repairs
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Score {
    pub bad: usize,
    pub right: usize,
    pub wrong: usize,
    pub risk: f64,
}

impl Score {
    pub fn of(capture: &[[Frame; 2]], check: &FrameCheck, settings: Settings) -> Self {
        let (repairs, mut score) =
            (repair(capture.iter().map(|[_, got]| got.clone()), check, settings), Self::default());
        for (repair, [truth, _]) in repairs.iter().zip(capture) {
            score.bad += usize::from(*repair != Repair::Clean);
            if let Repair::Repaired { sent, risk, .. } = repair {
                *(if *sent == truth.data { &mut score.right } else { &mut score.wrong }) += 1;
                score.risk += risk;
            }
        }
        score
    }

    pub fn is_honest(&self) -> bool {
        self.wrong as f64 <= 2.0 * self.risk + 3.0
    }
}

/// Runs the cells that `pick` takes, by traffic, damage and check, and fails if any states too little risk.
pub fn cross(payloads: usize, guess: usize, pick: impl Fn([usize; 3]) -> bool) -> Vec<([usize; 3], Score)> {
    let cells = (0..TRAFFIC.len())
        .flat_map(|a| (0..DAMAGE.len()).flat_map(move |b| (0..CHECKS.len()).map(move |c| [a, b, c])));
    let run = |(seed, cell @ [traffic, damage, check]): (usize, [usize; 3])| {
        let check = FrameCheck::parse(CHECKS[check]).unwrap();
        let capture = capture(&TRAFFIC[traffic], DAMAGE[damage].1, &check, payloads, seed as u64);
        (cell, Score::of(&capture, &check, Settings { guess, ..Settings::default() }))
    };
    cells.enumerate().filter(|&(_, cell)| pick(cell)).map(run).collect()
}

fn assert_honest(scores: &[([usize; 3], Score)]) {
    let name = |&([traffic, damage, check], score): &([usize; 3], Score)| {
        format!("{}; {}; {}: {score:?}", TRAFFIC[traffic].name, DAMAGE[damage].0, CHECKS[check])
    };
    let faults: Vec<String> = scores.iter().filter(|(_, score)| !score.is_honest()).map(name).collect();
    assert!(faults.is_empty(), "{faults:#?}");
}

fn total<'s>(scores: impl Iterator<Item = &'s ([usize; 3], Score)>) -> Score {
    scores.fold(Score::default(), |sum, (_, Score { bad, right, wrong, risk })| Score {
        bad: sum.bad + bad,
        right: sum.right + right,
        wrong: sum.wrong + wrong,
        risk: sum.risk + risk,
    })
}

#[test]
fn a_slice_of_the_suite_states_the_real_risk() {
    let scores = cross(250, 0, |[traffic, damage, check]| (traffic + 3 * damage + 7 * check) % 23 == 0);
    assert_honest(&scores);
    let all = total(scores.iter());
    assert!(all.is_honest() && 3 * all.right > all.bad, "{all:?}");
}

#[test]
#[ignore = "takes a minute in a release build, and prints the table of docs/repair.md"]
fn the_whole_suite_states_the_real_risk() {
    print_table(0);
}

#[test]
#[ignore = "takes a minute in a release build"]
fn the_whole_suite_states_the_real_risk_of_guesses() {
    print_table(1);
}

const SPARSE: [&str; 2] = ["zeros and a counter", "a walking bit"];

fn print_table(guess: usize) {
    let scores = cross(600, guess, |_| true);
    let axes = [
        TRAFFIC.map(|traffic| traffic.name).to_vec(),
        DAMAGE.map(|(name, _)| name).to_vec(),
        CHECKS.to_vec(),
    ];
    let row = |name: &str, Score { bad, right, wrong, risk }| {
        println!("| {name} | {bad} | {right} | {wrong} | {risk:.1} |");
    };
    for (axis, names) in axes.iter().enumerate() {
        for (index, name) in names.iter().enumerate() {
            row(name, total(scores.iter().filter(|(cell, _)| cell[axis] == index)));
        }
    }
    row("all", total(scores.iter()));
    // A known limit of guesses: slips, in the order of this CRC's bits, among frames that are nearly all zeros.
    let is_past_limit = |&[traffic, damage, check]: &[usize; 3]| {
        let names = (DAMAGE[damage].0, CHECKS[check]);
        guess > 0
            && SPARSE.contains(&TRAFFIC[traffic].name)
            && names == ("slipped bits, low bit first", "802.15.4")
    };
    assert_honest(&scores.into_iter().filter(|(cell, _)| !is_past_limit(cell)).collect::<Vec<_>>());
}
