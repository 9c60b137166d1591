//! Every family at many sizes, in search of the slow corners.

use std::hint::black_box;

use crate::dice::{Damage, Dice};
use crate::fec::{Code, Received};
use crate::host::HostCodec;
use crate::spec::parse_block_code;
use crate::table::{Table, best_time_within, figure, in_turns};

const HEADLINE: &str = "rs:255,223";
const SPECS: &str = "rep:2,1 rep:3,1 rep:5,1 rep:9,1 rep:127,1 rep:3,8 rep:5,8 rep:4,13 rep:3,16 rep:3,64 rep:2,100 \
    rep:255,5 rep:3,1000 hamming:7,4 hamming:8,4 hamming:15,11 hamming:31,26 hamming:63,57 hamming:255,247 \
    secded:13,8 secded:22,16 secded:39,32 secded:72,64 dected golay:23,12 golay:24,12 \
    bch:15,5 bch:31,21 bch:63,45 bch:63,36 bch:63,7 bch:127,64 bch:127,8 bch:255,223 bch:255,131 bch:511,385 \
    bch:511,493 bch:1023,923 bch:2047,1926 bch:4148,4096 bch:4200,4096 bch:8191,8074 bch:16383,16257 \
    bch:32767,32647 bch:16880,16640 bch:8752,8192 \
    rs:7,3 rs:7,5 rs:15,7 rs:15,11 rs:31,15 rs:31,27 rs:63,31 rs:63,51 rs:127,63 rs:127,111 rs:6,2 rs:20,16 \
    rs:48,32 rs:129,1 rs:160,32 dvb ccsds-dual rs:255,253 rs:255,191 rs:255,127 rs:255,31 \
    rs:511,479 rs:544,514,m=10 rs:1023,991 rs:1023,895 rs:2047,2031 rs:4095,4063 rs:4095,3967";
/// The most parity symbols for which encoding and clean decoding have a target, and that target.
const MAX_PARITY: usize = 128;
const MAX_RATIO: f64 = 3.0;
/// As much as a file is worked on at a time. Damaged blocks are slower, and fewer are enough.
const CLEAN_LEN: usize = 256 << 10;
const DAMAGED_LEN: usize = 32 << 10;
const SHOWN: usize = 10;
const ROUNDS: usize = 3;

/// MB/s of coded bytes: to encode, to decode clean blocks, with t errors, and with d - 1 erasures.
fn speeds(codec: &HostCodec) -> Vec<f64> {
    let code = codec.code();
    let speed = |coded_len: usize, damage: Option<Damage>| {
        // A raw file is worked on in whole rounds of 64 blocks.
        let round = if coded_len == CLEAN_LEN { 64 } else { 8 };
        let bits = (8 * coded_len).div_ceil(code.block_bits()).next_multiple_of(round) * code.data_bits();
        let (payload, mut decoded) = (Dice(1).bytes(bits / 8), vec![0; bits / 8]);
        let mut encoded = vec![0; code.encoded_len(payload.len()).expect("it is short")];
        let mut time =
            best_time_within(2, || _ = codec.encode(black_box(&payload), bits, black_box(&mut encoded)));
        if let Some(damage) = damage {
            let mask = damage.apply(code, code.block_bits(), bits, &mut encoded);
            let received = Received::new(&encoded, bits).erased(mask.as_deref());
            time =
                best_time_within(2, || _ = codec.decode(black_box(&received), black_box(&mut decoded), None));
            assert!(decoded == payload, "{code:?} did not give back the payload");
        }
        encoded.len() as f64 / 1e6 / time
    };
    vec![
        speed(CLEAN_LEN, None),
        speed(CLEAN_LEN, Some(Damage::None)),
        speed(DAMAGED_LEN, Some(Damage::Errors)),
        speed(DAMAGED_LEN, Some(Damage::Erasures)),
    ]
}

struct Row {
    spec: &'static str,
    code: Code,
    speeds: Vec<f64>,
    /// How many times as long as the headline code it takes to encode or to decode clean blocks, whichever is more.
    ratio: f64,
}

impl Row {
    fn has_target(&self) -> bool {
        (self.code.block_bits() - self.code.data_bits()) / self.code.symbol_bits() <= MAX_PARITY
    }
}

fn print<'a>(title: &str, rows: impl IntoIterator<Item = &'a Row>) {
    println!("\n### {title}\n");
    println!(
        "| code | encode | decode, clean | t errors | d - 1 erasures | time against `{HEADLINE}`, clean |"
    );
    println!("|---|--:|--:|--:|--:|--:|");
    for row in rows {
        let figures: Vec<String> = row.speeds.iter().copied().map(figure).collect();
        let verdict = if row.has_target() && row.ratio > MAX_RATIO { ", **missed**" } else { "" };
        println!("| `{}` | {} | {}x{verdict} |", row.spec, figures.join(" | "), figure(row.ratio));
    }
}

/// Prints the slowest rows, or all if the sweep alone was asked for.
pub fn run(table: &Table) {
    if !table.wants("sweep") {
        return;
    }
    let specs: Vec<&str> = [HEADLINE].into_iter().chain(SPECS.split_whitespace()).collect();
    let codecs: Vec<HostCodec> =
        specs.iter().map(|spec| HostCodec::new(parse_block_code(spec).expect("the code exists"))).collect();
    let all = in_turns(ROUNDS, || codecs.iter().flat_map(speeds).collect());
    let row = |((&spec, codec), speeds): ((&&'static str, &HostCodec), &[f64])| Row {
        spec,
        code: *codec.code(),
        speeds: speeds.to_vec(),
        ratio: (all[0] / speeds[0]).max(all[1] / speeds[1]),
    };
    let rows: Vec<Row> = specs.iter().zip(&codecs).zip(all.chunks(4)).map(row).collect();
    if !table.wants_all() {
        return print("The sweep, in MB/s of coded bytes", &rows);
    }
    let mut order: Vec<&Row> = rows.iter().collect();
    order.sort_by(|a, b| b.ratio.total_cmp(&a.ratio));
    let slowest = order.iter().copied().filter(|row| row.has_target()).take(SHOWN);
    let title = format!("Of {} codes, the slowest without damage, in MB/s of coded bytes", rows.len());
    print(&title, [&rows[0]].into_iter().chain(slowest));
    order.sort_by(|a, b| a.speeds[2].min(a.speeds[3]).total_cmp(&b.speeds[2].min(b.speeds[3])));
    print("The slowest with every block at its capacity", order.into_iter().take(SHOWN));
}
