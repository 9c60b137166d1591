use std::ops::Range;
use std::time::Duration;

use super::damage::Damage;
use super::difference::Reading;
use super::noise::Noise;
use super::shape::{Changes, Shape};
use super::*;
use crate::chain::{Bits, FrameCheck};
use crate::channel::Rng;
use crate::fec::bits;

const BITS: usize = 8 * 34;

/// Frames with an 802.15.4 header and a counter, and their damaged copies.
struct Link {
    random: Rng,
    check: FrameCheck,
    sent: Vec<Vec<u8>>,
    received: Vec<Frame>,
}

impl Link {
    fn new(crc: &str) -> Self {
        Self {
            random: Rng::new(1),
            check: FrameCheck::parse(crc).unwrap(),
            sent: Vec::new(),
            received: Vec::new(),
        }
    }

    /// With `alike`, frames differ only in their counter.
    fn frame(&mut self, counter: u8, alike: bool) -> Vec<u8> {
        let mut payload = vec![0x55; (BITS - self.check.width()) / 8];
        if !alike {
            self.random.fill(&mut payload);
        }
        payload[..3].copy_from_slice(&[0x61, 0x88, counter]);
        self.sealed(&payload)
    }

    fn sealed(&self, payload: &[u8]) -> Vec<u8> {
        let mut frame = Bits::new(payload, 8 * payload.len());
        self.check.seal(&mut frame).unwrap();
        frame.data().to_vec()
    }

    fn places(&mut self, count: usize, among: Range<usize>) -> Vec<usize> {
        let mut places = Vec::new();
        while places.len() < count {
            let place = among.start + self.random.below(among.len() as u64) as usize;
            places.extend(Some(place).filter(|place| !places.contains(place)));
        }
        places
    }

    fn receive(&mut self, frame: &[u8], flips: &[usize]) {
        let mut copy = Frame::from_bytes(frame);
        flips.iter().for_each(|&bit| bits::flip(&mut copy.data, bit));
        self.sent.push(frame.to_vec());
        self.received.push(copy);
    }

    /// Each of `count` frames comes `copies` times, with `errors` errors of its own each time.
    fn send(&mut self, count: u8, copies: usize, errors: usize, alike: bool) {
        for counter in 0..count {
            let frame = self.frame(counter, alike);
            for flips in self.places(copies * errors, 0..BITS).chunks(errors) {
                self.receive(&frame, flips);
            }
        }
    }

    /// The method for each frame, none of which may be repaired wrongly.
    fn repair(&self, settings: Settings) -> Vec<Option<Method>> {
        let repairs = suite::repair(self.received.iter().cloned(), &self.check, settings);
        assert_eq!(repairs.len(), self.received.len());
        let method = |(index, repair): (usize, Repair)| {
            let Repair::Repaired { sent, method, .. } = repair else { return None };
            assert_eq!(sent, self.sent[index], "frame {index} by {method:?}");
            Some(method)
        };
        repairs.into_iter().enumerate().map(method).collect()
    }

    fn repaired(&self, settings: Settings) -> usize {
        self.repair(settings).iter().flatten().count()
    }
}

#[test]
fn each_kind_of_evidence_is_used() {
    let cases: [(&[&[usize]], Method); 5] = [
        (&[&[40, 90], &[]], Method::Copy),
        (&[&[40, 90], &[50, 270]], Method::Merge),
        (&[&[40, 41, 42, 43, 44, 45, 46, 47], &[96, 97, 98, 99, 100, 101, 102, 103]], Method::Merge),
        (&[&[40, 50, 60, 70], &[41, 51, 61, 71], &[42, 52, 62, 72]], Method::Vote),
        (&[&[40, 50, 60, 200], &[41, 51, 61, 200], &[42, 52, 62, 72]], Method::Solve),
    ];
    for (copies, method) in cases {
        let mut link = Link::new("802.15.4");
        let frame = link.frame(1, false);
        copies.iter().for_each(|flips| link.receive(&frame, flips));
        assert_eq!(link.repair(Settings::default())[0], Some(method), "{copies:?}");
    }
}

#[test]
fn a_wider_crc_reaches_further() {
    let mut link = Link::new("crc32");
    let frame = link.frame(1, false);
    [[40, 200], [41, 200], [42, 200]].iter().for_each(|flips| link.receive(&frame, flips));
    assert_eq!(link.repair(Settings::default()), [Some(Method::OneBit); 3]);
    let mut link = Link::new("crc32");
    link.send(100, 2, 11, false);
    assert!(link.repaired(Settings::default()) > 190);
}

#[test]
fn hopeless_copies_are_left_alone() {
    let mut link = Link::new("802.15.4");
    link.send(5, 3, 1, false);
    link.send(250, 2, 14, false);
    assert_eq!(link.repaired(Settings::default()), 15);
}

#[test]
fn a_frame_is_not_replaced_by_its_sibling() {
    let mut link = Link::new("802.15.4");
    for counter in 0..=255 {
        let (frame, flips) = (link.frame(counter, true), link.places(usize::from(counter % 2) * 2, 24..BITS));
        link.receive(&frame, &flips);
    }
    assert_eq!(link.repaired(Settings::default()), 0);
    let mut link = Link::new("802.15.4");
    link.send(200, 3, 2, true);
    assert!(link.repaired(Settings::default()) > 500);
}

#[test]
fn an_acknowledgement_is_not_replaced_by_a_near_one() {
    let mut link = Link::new("802.15.4");
    let [near, sent] = [0x10, 0x90].map(|seq| link.sealed(&[2, 0, seq]));
    // Two errors leave it as far from the other frame as from its own.
    let towards: Vec<usize> = crate::chain::set_bits(near.iter().zip(&sent).map(|(a, b)| a ^ b)).collect();
    link.receive(&near, &[]);
    link.receive(&sent, &towards[2..]);
    assert_eq!((towards.len(), link.repaired(Settings::default())), (4, 0));
}

#[test]
fn one_lucky_guess_among_many_failures_is_not_trusted() {
    let mut link = Link::new("802.15.4");
    for counter in 0..60 {
        let (frame, flips) =
            (link.frame(counter, false), link.places(if counter == 0 { 1 } else { 20 }, 0..BITS));
        link.receive(&frame, &flips);
    }
    assert_eq!(link.repaired(Settings { guess: 1, ..Settings::default() }), 0);
}

#[test]
fn a_lone_frame_is_changed_only_by_a_guess() {
    for errors in 1..=2 {
        let mut link = Link::new("crc32");
        link.send(20, 1, errors, false);
        // The same bad bytes again are no second opinion.
        link.received.push(link.received[0].clone());
        link.sent.push(link.sent[0].clone());
        assert_eq!(link.repaired(Settings { guess: errors - 1, ..Settings::default() }), 0);
        assert_eq!(link.repair(Settings { guess: errors, ..Settings::default() }), [Some(Method::Guess); 21]);
    }
}

#[test]
fn nothing_is_repaired_against_a_trailer_that_is_no_crc() {
    let mut link = Link::new("802.15.4");
    for counter in (0..=255).cycle().take(2000) {
        let mut frame = link.frame(counter, false);
        link.random.fill(&mut frame[BITS / 8 - 2..]);
        link.places(10, 24..BITS).chunks(5).for_each(|flips| link.receive(&frame, flips));
    }
    assert_eq!(link.repaired(Settings { guess: 1, ..Settings::default() }), 0);
}

#[test]
fn zeros_pass_the_crc_and_are_no_repair() {
    let mut link = Link::new("802.15.4");
    [6, 15].into_iter().for_each(|bit| link.receive(&[0; 3], &[bit]));
    assert_eq!(link.repaired(Settings { guess: 1, ..Settings::default() }), 0);
}

#[test]
fn copies_are_found_within_the_window_and_the_time() {
    let mut link = Link::new("802.15.4");
    let frames: Vec<Vec<u8>> = (0..100).map(|counter| link.frame(counter, false)).collect();
    for (index, frame) in frames.iter().cycle().take(200).enumerate() {
        link.receive(frame, &[30 + index]);
        link.received[index].origin.time = Some(Duration::from_secs(index as u64));
    }
    let within = |seconds| Settings { within: Some(Duration::from_secs(seconds)), ..Settings::default() };
    for key in [None, Some(2..3)] {
        assert_eq!(link.repaired(Settings { window: 101, key: key.clone(), ..Settings::default() }), 200);
        assert_eq!(link.repaired(Settings { window: 99, key, ..Settings::default() }), 0);
    }
    assert_eq!((link.repaired(within(100)), link.repaired(within(99))), (200, 0));
}

#[test]
fn a_lopsided_channel_is_learnt() {
    let repaired_after = |lessons: u8| {
        let mut link = Link::new("802.15.4");
        for counter in 0..lessons + 40 {
            let (frame, copies) = (link.frame(counter, false), if counter < lessons { 4 } else { 2 });
            let mut zeros = link.places(120, 24..BITS - 16);
            zeros.retain(|&bit| !bits::get(&frame, bit));
            zeros.chunks(8).take(copies).for_each(|flips| link.receive(&frame, flips));
        }
        link.repaired(Settings::default()) - 4 * usize::from(lessons)
    };
    assert!(repaired_after(0) < 8 && repaired_after(40) == 80);
}

#[test]
fn erased_bits_take_no_part() {
    let mut link = Link::new("802.15.4");
    let frame = link.frame(1, false);
    for (index, erased) in [5..10, 20..25].into_iter().enumerate() {
        link.receive(&frame, &[]);
        let copy = &mut link.received[index];
        copy.erased = vec![0; frame.len()];
        copy.erased[erased.clone()].fill(0xff);
        copy.data[erased].fill(0);
    }
    assert_eq!(link.repaired(Settings::default()), 2);
}

#[test]
fn guesses_change_nothing_in_traffic_without_a_check() {
    let payloads: [fn(&mut Rng, u64) -> Vec<u8>; 5] = [
        |_, number| [&[0x41, 0x88, 7, 0xcd][..], &(number as u16).to_be_bytes()].concat(),
        |rng, number| vec![0x61, 0x88, number as u8, 0xcd, 0xab, 20 + rng.below(3) as u8, 0, 0, 0],
        |rng, _| (0..12).map(|_| if rng.chance(0.15) { 1 << rng.below(8) } else { 0 }).collect(),
        |rng, _| [vec![1 + rng.below(40) as u8, 0x21], vec![0; 2 + rng.below(12) as usize]].concat(),
        |rng, _| (0..60).map(|_| rng.word() as u8).collect(),
    ];
    for (kind, payload) in payloads.into_iter().enumerate() {
        for (crc, count) in [("802.15.4", 30), ("802.15.4", 400), ("crc-8/smbus", 200)] {
            let mut link = Link::new(crc);
            for number in 0..count {
                let frame = payload(&mut link.random, number);
                link.receive(&frame, &[]);
            }
            assert_eq!(
                link.repaired(Settings { guess: 2, ..Settings::default() }),
                0,
                "{kind}, {crc}, {count}"
            );
        }
    }
}

#[test]
fn frames_of_zeros_draw_no_others_to_them() {
    let mut link = Link::new("802.15.4");
    for counter in 0..200 {
        let frame = link.sealed(&[2, 0, counter]);
        link.receive(&frame, &[]);
        link.received[usize::from(counter)].data[usize::from(counter % 7).min(5)..].fill(0);
    }
    // The few whose last byte had a single bit are repaired, and rightly.
    assert!(link.repaired(Settings { guess: 1, ..Settings::default() }) < 4);
}

#[test]
fn a_frame_is_not_replaced_by_a_far_one_whose_check_is_alike() {
    let mut link = Link::new("crc32");
    let known = link.frame(1, true);
    // Of many other frames with its header, the one whose check is nearest to its own.
    let others: Vec<Vec<u8>> = (0..3000_u32)
        .map(|number| {
            let mut payload = known[..30].to_vec();
            payload[5..9].copy_from_slice(&number.wrapping_mul(0x9e37_79b9).to_be_bytes());
            link.sealed(&payload)
        })
        .collect();
    let sent = others
        .iter()
        .min_by_key(|other| crate::recover::measures::distance(&other[30..], &known[30..]))
        .unwrap();
    link.receive(&known, &[]);
    link.receive(sent, &[100]);
    assert_eq!(link.repaired(Settings::default()), 0);
    assert_eq!(link.repair(Settings { guess: 1, ..Settings::default() }), [None, Some(Method::Guess)]);
}

#[test]
fn a_slipped_copy_is_known_for_one() {
    let mut link = Link::new("802.15.4");
    let frame = link.frame(1, false);
    let later = (40..BITS).filter(|&bit| bits::get(&frame, bit) != bits::get(&frame, bit - 1));
    link.receive(&frame, &later.collect::<Vec<usize>>());
    link.receive(&frame, &[]);
    assert_eq!(link.repair(Settings::default()), [Some(Method::Copy), None]);
}

#[test]
fn long_frames_are_weighed_without_underflow() {
    let mut link = Link::new("crc32");
    for errors in [1, 40, 3000] {
        let mut payload = vec![0; 20_000];
        link.random.fill(&mut payload);
        let (frame, flips) = (link.sealed(&payload), link.places(errors, 0..160_000));
        link.receive(&frame, &[]);
        link.receive(&frame, &flips);
    }
    let frame = link.sealed(&[0x5a; 9000]);
    [[7, 50_000], [99, 70_000]].iter().for_each(|flips| link.receive(&frame, flips));
    assert_eq!(link.repaired(Settings::default()), 5);
}

#[test]
fn a_long_capture_of_few_frames_states_the_real_risk() {
    let check = FrameCheck::parse("802.15.4").unwrap();
    let harm = |rng: &mut Rng, bits: &mut Vec<bool>| bits.iter_mut().for_each(|bit| *bit ^= rng.chance(0.02));
    let acknowledgements = suite::capture(&suite::TRAFFIC[2], harm, &check, 4000, 1);
    let score = suite::Score::of(&acknowledgements, &check, Settings::default());
    assert!(score.wrong as f64 <= score.risk && 2 * score.right > score.bad, "{score:?}");
}

#[test]
fn a_mature_model_still_knows_every_kind_of_copy() {
    let mut link = Link::new("802.15.4");
    link.send(200, 2, 1, false);
    let lessons = link.received.len();
    for kind in 0..4 {
        let frame = link.frame(255 - kind, false);
        let flips: Vec<usize> = match kind {
            0 => (3..BITS).filter(|&bit| bits::get(&frame, bit) != bits::get(&frame, bit - 1)).collect(),
            1 => link.places(16, 120..152),
            2 => link.places(24, 0..48),
            _ => (0..BITS).step_by(9).collect(),
        };
        link.receive(&frame, &flips);
        link.receive(&frame, &[]);
    }
    assert_eq!(link.repair(Settings::default())[lessons..], [Some(Method::Copy), None].repeat(4));
}

#[test]
fn a_frame_that_is_another_moved_by_a_bit_is_no_slipped_copy() {
    let check = FrameCheck::parse("802.15.4").unwrap();
    let harm = |rng: &mut Rng, bits: &mut Vec<bool>| bits.iter_mut().for_each(|bit| *bit ^= rng.chance(0.03));
    for traffic in &suite::TRAFFIC[11..] {
        let score =
            suite::Score::of(&suite::capture(traffic, harm, &check, 80, 1), &check, Settings::default());
        assert!(score.wrong == 0 && score.right > 10, "{}: {score:?}", traffic.name);
    }
}

/// Frames of each kind of traffic as they were sent and received, some with erasures.
fn assorted_frames() -> Vec<[Frame; 2]> {
    let check = FrameCheck::parse("crc32").unwrap();
    let cells = suite::TRAFFIC.iter().flat_map(|traffic| suite::DAMAGE.map(|(_, harm)| (traffic, harm)));
    let mut frames: Vec<_> = cells
        .zip(0..)
        .flat_map(|((traffic, harm), seed)| suite::capture(traffic, harm, &check, 3, seed))
        .collect();
    for (index, [_, frame]) in frames.iter_mut().enumerate().step_by(5) {
        frame.erased =
            (0..frame.data.len()).map(|at| [0xff, 0x30, 0, 0, 0, 0, 0][(at + index) % 7]).collect();
        frame.data.iter_mut().zip(&frame.erased).for_each(|(byte, mask)| *byte &= !mask);
    }
    frames
}

#[test]
fn no_explanation_is_above_its_ceiling() {
    let (frames, damage) = (assorted_frames(), Damage::default());
    for (index, [_, received]) in frames.iter().enumerate() {
        let others = frames[index..].iter().take(4).map(|[sent, _]| &sent.data);
        for sent in others.filter(|sent| sent.len() >= received.data.len()) {
            let (reading, noise, mut fitted) =
                (Reading::of(received), Noise::for_len(sent.len()), Shape::default());
            let mut filled = received.data.clone();
            filled.resize(sent.len(), 0);
            (0..50).for_each(|_| fitted.learn(&filled, sent));
            for changes in [None, Some(Changes::unseen(sent.len(), 1..5)), fitted.changes()] {
                let chance = damage.likelihood(&noise, &reading.against(sent), changes.as_ref()).chance;
                assert!(chance <= reading.ceiling(sent), "{index}");
            }
        }
    }
}

#[test]
fn a_stranger_is_a_sibling_that_differs_everywhere() {
    let damage = Damage::default();
    for (index, [_, received]) in assorted_frames().iter().enumerate() {
        let (data, reading) = (&received.data, Reading::of(received));
        let (noise, mut anything) = (Noise::for_len(data.len()), Shape::default());
        let opposite: Vec<u8> = data.iter().map(|byte| !byte).collect();
        (0..4000).for_each(|_| anything.learn(data, &opposite));
        let sibling = damage.likelihood(&noise, &reading.against(&opposite), anything.changes().as_ref());
        let ratio = damage.likelihood_of_stranger(&noise, &reading).chance / sibling.chance;
        assert!((ratio - 1.0).abs() < 0.1, "{index}: {ratio}");
    }
}
