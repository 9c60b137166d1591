use super::decide::{decide_on, harden};
use super::*;
use crate::fec::{Code, Received, RsParams, bits};
use crate::host::{HostCodec, InstructionSet};

/// Two levels of ±32 under normal noise.
struct Air {
    state: u64,
    deviation: f64,
}

impl Air {
    fn at(esn0_db: f64) -> Self {
        Self { state: 1, deviation: 32.0 * (0.5 / 10_f64.powf(esn0_db / 10.0)).sqrt() }
    }

    fn uniform(&mut self) -> f64 {
        self.state =
            self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        ((self.state >> 11) as f64 + 0.5) / (1u64 << 53) as f64
    }

    fn bytes(&mut self, bits: usize) -> Vec<u8> {
        let mut bytes = vec![0; bits.div_ceil(8)];
        (0..bits).filter(|_| self.uniform() < 0.5).for_each(|bit| bits::flip(&mut bytes, bit));
        bytes
    }

    fn carry(&mut self, bytes: &[u8], bits: usize) -> Vec<i8> {
        let value = |bit| {
            let noise = (-2.0 * self.uniform().ln()).sqrt() * (std::f64::consts::TAU * self.uniform()).cos();
            (if bits::get(bytes, bit) { 32.0 } else { -32.0 } + self.deviation * noise).round() as i8
        };
        (0..bits).map(value).collect()
    }
}

struct Link {
    hard: HostCodec,
    soft: SoftCodec,
    bits: usize,
}

impl Link {
    fn new(code: Code, bits: usize) -> Self {
        Self { hard: HostCodec::new(code), soft: SoftCodec::new(code), bits }
    }

    fn encode(&self, payload: &[u8]) -> (Vec<u8>, usize) {
        let bits = self.hard.code().encoded_bits(self.bits).unwrap();
        let mut encoded = vec![0; bits.div_ceil(8)];
        self.hard.encode(payload, self.bits, &mut encoded).unwrap();
        (encoded, bits)
    }

    fn send(&self, air: &mut Air) -> (Vec<u8>, Vec<i8>) {
        let payload = air.bytes(self.bits);
        let (encoded, bits) = self.encode(&payload);
        (payload, air.carry(&encoded, bits))
    }

    fn decode(&self, soft: &[i8], max_risk: Option<f64>) -> Option<(Vec<u8>, f64)> {
        let mut payload = vec![0; self.bits.div_ceil(8)];
        let (report, risk) =
            self.soft.decode(&self.hard, soft, self.bits, max_risk, &mut payload, None).unwrap();
        (report.failed_blocks == 0).then_some((payload, risk))
    }

    fn decode_hard(&self, soft: &[i8]) -> Option<Vec<u8>> {
        let (mut hard, mut payload) = (Vec::new(), vec![0; self.bits.div_ceil(8)]);
        harden(soft, &mut hard);
        let report = self.hard.decode(&Received::new(&hard, self.bits), &mut payload, None).unwrap();
        (report.failed_blocks == 0).then_some(payload)
    }
}

fn reed_solomon(symbol_bits: u8, n: usize, k: usize) -> Code {
    Code::reed_solomon(n, k, RsParams::new(symbol_bits)).unwrap()
}

#[test]
fn every_instruction_set_hardens_alike() {
    let soft: Vec<i8> = (1..=300).map(|index| (index * 91 % 256) as i8).collect();
    for (set, len) in
        InstructionSet::available().into_iter().flat_map(|set| [0, 7, 64, 100, 300].map(|len| (set, len)))
    {
        let packed = |test: fn(i8) -> bool| {
            let mut packed = vec![0; usize::div_ceil(len, 8)];
            (0..len).filter(|&bit| test(soft[bit])).for_each(|bit| bits::flip(&mut packed, bit));
            packed
        };
        let (mut data, mut erased) = (vec![0xff; 9], vec![0xff; 50]);
        decide_on(set, &soft[..len], &mut data, &mut erased);
        let zeros = if soft[..len].contains(&0) { packed(|value| value == 0) } else { Vec::new() };
        assert_eq!((data, erased), (packed(|value| value > 0), zeros), "{} on {len}", set.name());
    }
}

#[test]
fn the_scale_is_that_of_the_noise_and_ignores_clicks() {
    let mut air = Air::at(4.0);
    let mut soft = air.carry(&[0x5a; 1000], 8000);
    let truth = (64.0 / air.deviation.powi(2)) as f32;
    assert!((Scale::of(&soft).nats / truth - 1.0).abs() < 0.1);
    soft.iter_mut().step_by(20).for_each(|value| *value = 127);
    assert!(Scale::of(&soft).clip < 70 && (Scale::of(&soft).nats / truth - 1.0).abs() < 0.2);
}

#[test]
fn short_codes_give_what_trying_every_codeword_gives() {
    let codes = [
        (Code::repetition(4, 3), 3),
        (Code::hamming(7, 4), 4),
        (Code::hamming(8, 4), 4),
        (Code::hamming(15, 11), 9),
        (Code::golay(24, 12), 12),
        (Code::golay(23, 12), 7),
        (Code::bch(31, 6, None), 6),
        (Ok(Code::DECTED), 8),
    ];
    for (code, bits) in codes {
        let (link, mut air) = (Link::new(code.unwrap(), bits), Air::at(-2.0));
        let payload = |value: u16| (value << (16 - bits)).to_be_bytes()[..bits.div_ceil(8)].to_vec();
        let words: Vec<Vec<u8>> = (0..1 << bits).map(|value| link.encode(&payload(value)).0).collect();
        for _ in 0..150 {
            let soft = link.send(&mut air).1;
            let scale = Scale::of(&soft);
            let cost = |word: &Vec<u8>| -> u32 {
                let against =
                    soft.iter().enumerate().filter(|&(bit, &value)| bits::get(word, bit) != (value > 0));
                against.map(|(_, &value)| u32::from(scale.cost(value))).sum()
            };
            let mut costs: Vec<(u32, u16)> = words.iter().map(cost).zip(0..).collect();
            costs.select_nth_unstable(1);
            let likeliest = (costs[0].0 < costs[1].0).then(|| payload(costs[0].1));
            assert_eq!(link.decode(&soft, None).map(|(payload, _)| payload), likeliest, "{code:?} {soft:?}");
        }
    }
}

#[test]
fn soft_values_lose_fewer_frames_and_the_risk_covers_the_wrong_ones() {
    let cases = [
        (Code::golay(24, 12).unwrap(), 24, 0.0, 20),
        (Code::bch(63, 45, None).unwrap(), 100, 2.5, 20),
        (Code::bch(255, 223, None).unwrap(), 223, 4.0, 33),
        (reed_solomon(4, 15, 9), 50, 2.0, 50),
        (reed_solomon(8, 60, 44), 352, 3.7, 70),
    ];
    for (code, bits, esn0_db, percent) in cases {
        let (link, mut air) = (Link::new(code, bits), Air::at(esn0_db));
        let (mut lost, mut lost_hard, mut wrong, mut risk) = (0, 0, 0.0, 0.0);
        for _ in 0..600 {
            let (sent, soft) = link.send(&mut air);
            let (hard, decoded) = (link.decode_hard(&soft), link.decode(&soft, Some(1.0)));
            lost_hard += usize::from(hard.as_ref() != Some(&sent));
            lost += usize::from(decoded.as_ref().is_none_or(|(payload, _)| *payload != sent));
            if let Some((payload, stated)) = decoded.filter(|(payload, _)| Some(payload) != hard.as_ref()) {
                (wrong, risk) = (wrong + f64::from(payload != sent), risk + stated);
            }
        }
        assert!(
            lost_hard > 50 && 100 * lost < percent * lost_hard,
            "{code:?}: {lost} lost, and {lost_hard} when hard"
        );
        assert!(wrong <= 2.0 * risk + 3.0, "{code:?}: {wrong} wrong at a summed risk of {risk}");
    }
}

#[test]
fn erasure_trials_keep_to_the_limit_on_the_risk() {
    let (link, mut air) = (Link::new(reed_solomon(8, 40, 32), 256), Air::at(-2.0));
    let noise: Vec<Vec<i8>> = (0..1500).map(|_| air.carry(&[0; 40], 320)).collect();
    let noise =
        noise.into_iter().map(|soft| soft.iter().map(|&value| value.wrapping_add(32)).collect::<Vec<i8>>());
    let passed = |limit| noise.clone().filter(|soft| link.decode(soft, limit).is_some()).count();
    let passed = [None, Some(0.002), Some(0.05)].map(passed);
    assert!(passed[0] == 0 && passed[1] <= 6 && (7..=90).contains(&passed[2]), "{passed:?}");
}

#[test]
fn erased_bits_count_as_in_hard_decoding() {
    let cases =
        [(reed_solomon(8, 255, 223), 256), (Code::bch(127, 92, None).unwrap(), 10), (Code::DECTED, 4)];
    for (code, erased) in cases {
        let (link, mut air) = (Link::new(code, code.data_bits()), Air::at(14.0));
        let (sent, mut soft) = link.send(&mut air);
        soft[..erased].fill(0);
        assert_eq!(link.decode(&soft, None).map(|(payload, _)| payload), Some(sent), "{code:?}");
        // What is left is the end of a codeword of zeros, and of many others.
        soft.fill(0);
        soft[code.block_bits() - 2..].copy_from_slice(&[-20, -30]);
        assert_eq!(link.decode(&soft, None), None, "{code:?}");
    }
}
