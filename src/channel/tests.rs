//! Each channel's statistics, and the promises that all of them make.

use std::io::Write;

use super::spec::MAX_MODELS;
use super::*;

fn channel(text: &str) -> Channel {
    ChannelSpec::parse(text).unwrap().start(1)
}

fn ones(data: &[u8]) -> Vec<usize> {
    (0..data.len() * 8).filter(|bit| data[bit / 8] & (0x80 >> (bit % 8)) != 0).collect()
}

/// The flipped positions in each of `count` frames; none for a lost one.
fn masks(text: &str, bits: usize, count: usize) -> Vec<Option<Vec<usize>>> {
    let mut channel = channel(text);
    let send = |_| {
        let mut data = vec![0; bits.div_ceil(8)];
        let flipped = channel.transmit(&mut data, bits)?;
        assert_eq!(flipped as usize, ones(&data).len(), "{text}");
        Some(ones(&data))
    };
    (0..count).map(send).collect()
}

fn errors(text: &str, bits: usize, count: usize) -> Vec<Vec<usize>> {
    masks(text, bits, count).into_iter().map(Option::unwrap).collect()
}

fn error_rate(text: &str, bits: usize, count: usize) -> f64 {
    errors(text, bits, count).concat().len() as f64 / (bits * count) as f64
}

#[track_caller]
fn assert_near(got: f64, want: f64, tolerance: f64) {
    assert!((got - want).abs() <= tolerance * want, "got {got}, want {want}");
}

fn examples() -> impl Iterator<Item = &'static str> {
    CHANNELS.iter().flat_map(|entry| entry.examples).copied()
}

#[test]
fn chunking_does_not_change_a_files_errors() {
    for text in examples().chain(["symbol:0.5,m=19", "wifi+burst:900,count=3+ber:0.01"]) {
        let run = |chunk_len| {
            let (mut channel, mut data) = (channel(text), vec![0; 5000]);
            channel.begin_file(Some(5000));
            let flipped: u64 = data.chunks_mut(chunk_len).map(|chunk| channel.corrupt(chunk)).sum();
            assert_eq!(flipped as usize, ones(&data).len(), "{text}");
            data
        };
        let whole = run(5000);
        assert!([1, 7, 1024].iter().all(|len| run(*len) == whole), "{text}");
    }
}

#[test]
fn no_channel_touches_bits_past_a_frames_end() {
    for text in examples().chain(["ber:1", "symbol:1,m=5", "wifi:duty=1"]) {
        for bits in 0..40 {
            assert!(masks(text, bits, 20).iter().flatten().flatten().all(|bit| *bit < bits), "{text}");
        }
    }
}

#[test]
fn a_seed_gives_these_errors_for_good() {
    let digest = |text| crc32fast::hash(format!("{:?}", masks(text, 333, 200)).as_bytes());
    let frozen: [(&str, u32); 10] = [
        ("ber:0.01", 0xebbb_91fc),
        ("bits:3,per=100", 0xcf74_0132),
        ("burst:9,count=2,density=0.5", 0xeaa0_2526),
        ("symbol:0.04", 0xfba8_f1da),
        ("loss:0.2,run=2", 0x0194_909c),
        ("gilbert:p=0.01,r=0.1", 0x15a5_d1ef),
        ("onoff:on=4,off=8,low=0.001", 0xd93b_ff8d),
        ("awgn:snr=3", 0x1289_ebb8),
        ("rayleigh:snr=10", 0xa5c8_1f6c),
        ("wifi", 0x0bca_b9ff),
    ];
    assert_eq!(frozen.map(|(text, _)| (text, digest(text))), frozen);
}

#[test]
fn bit_error_rates_follow_their_formulas() {
    assert_near(error_rate("ber:0.01", 1000, 4000), 0.01, 0.02);
    assert_near(error_rate("awgn:snr=4", 1000, 4000), 0.012_501, 0.02);
    assert_near(error_rate("rayleigh:snr=10", 50, 200_000), 0.5 * (1.0 - (10.0f64 / 11.0).sqrt()), 0.03);
    assert_near(error_rate("rayleigh:snr=10,per=20", 1000, 4000), 0.023_27, 0.03);
    assert_eq!((error_rate("none", 99, 9), error_rate("ber:1", 99, 9)), (0.0, 1.0));
}

#[test]
fn a_fade_lasts_through_retransmissions() {
    let mut channel = channel("rayleigh:snr=10");
    channel.transmit(&mut [0], 8);
    let first = channel.snr();
    channel.retransmit(&mut [0], 8);
    assert_eq!(channel.snr(), first);
    channel.transmit(&mut [0], 8);
    assert_ne!(channel.snr(), first);
}

#[test]
fn counted_bits_are_exact_in_each_group() {
    assert!(errors("bits:5", 21, 500).iter().all(|frame| frame.len() == 5));
    for frame in errors("bits:2,per=16", 33, 500) {
        assert_eq!(frame.iter().map(|bit| bit / 16).collect::<Vec<_>>(), [0, 0, 1, 1, 2]);
    }
}

#[test]
fn bursts_are_whole_apart_and_reach_both_ends() {
    let frames = errors("burst:7,count=3", 30, 500);
    assert!(frames.iter().all(|frame| frame.len() == 21 && frame.chunks(7).all(|run| run[6] == run[0] + 6)));
    assert!(frames.iter().any(|frame| frame[0] == 0) && frames.iter().any(|frame| frame[20] == 29));
    assert_near(error_rate("burst:100,density=0.3", 1000, 1000), 0.03, 0.03);
}

#[test]
fn a_frame_too_short_is_named_and_gets_what_fits() {
    for (text, needed) in [("at:3,17", 18), ("bits:9", 9), ("burst:5,count=2", 10)] {
        let spec = ChannelSpec::parse(text).unwrap();
        assert!(spec.needs_length() && spec.check_length(needed).is_ok());
        assert!(spec.check_length(needed - 1).unwrap_err().0.starts_with(text));
    }
    assert_eq!(errors("at:17,3,3", 8, 1), [[3]]);
    assert_eq!(errors("burst:50", 3, 1), [[0, 1, 2]]);
}

#[test]
fn a_symbol_error_gives_any_other_symbol() {
    let (mut data, mut counts) = (vec![0; 200_000], [0.0; 16]);
    channel("symbol:0.3").transmit(&mut data, 1_600_000);
    data.iter().flat_map(|byte| [byte >> 4, byte & 15]).for_each(|symbol| counts[usize::from(symbol)] += 1.0);
    assert_near(counts[0], 280_000.0, 0.01);
    counts[1..].iter().for_each(|count| assert_near(*count, 8000.0, 0.05));
}

#[test]
fn losses_have_their_rate_and_run_length() {
    for (text, run) in [("loss:0.2", 1.25), ("loss:0.2,run=4", 4.0)] {
        let frames = masks(text, 8, 200_000);
        let runs: Vec<usize> = frames.split(Option::is_some).map(<[_]>::len).filter(|len| *len > 0).collect();
        let lost = runs.iter().sum::<usize>() as f64;
        assert_near(lost / 200_000.0, 0.2, 0.03);
        assert_near(lost / runs.len() as f64, run, 0.03);
    }
}

#[test]
fn gilbert_keeps_its_state_across_frames() {
    let frames = errors("gilbert:p=0.01,r=0.04,good=0,bad=1", 1, 1_000_000);
    let runs: Vec<usize> = frames.split(Vec::is_empty).map(<[_]>::len).filter(|len| *len > 0).collect();
    assert_near(runs.iter().sum::<usize>() as f64 / runs.len() as f64, 25.0, 0.04);
    assert_near(error_rate("gilbert:p=0.01,r=0.04,good=0.01,bad=0.3", 500, 4000), 0.068, 0.03);
}

#[test]
fn on_off_follows_its_period_from_the_shift() {
    assert_eq!(errors("onoff:on=2,off=3,high=1,shift=4", 12, 2), [[0, 4, 5, 9, 10]; 2]);
    assert_eq!(errors("onoff:on=2,off=3,high=0,low=1,shift=9", 9, 1), [[1, 2, 3, 6, 7, 8]]);
    assert_near(error_rate("onoff:on=4,off=8,high=0.1,low=0.01", 1200, 1000), 0.04, 0.02);
}

#[test]
fn wifi_fills_its_duty_and_its_rssi_marks_the_damage() {
    let (mut channel, mut rssi) = (channel("wifi:duty=0.2,rise=12,spread=0"), Vec::new());
    let (mut damaged, mut first_damaged) = (0.0, 0.0);
    for _ in 0..20_000 {
        let mut data = [0; 40];
        channel.transmit(&mut data, 320);
        assert!(channel.sample_rssi(&mut rssi));
        assert!(data.iter().zip(&rssi).all(|(byte, rssi)| (*byte != 0) == (*rssi > -67)));
        damaged += data.iter().filter(|byte| *byte & 15 != 0).count() as f64;
        first_damaged += f64::from(data[0] >> 4 != 0);
    }
    assert_near(damaged / 800_000.0, 0.2, 0.03);
    assert_near(first_damaged / 20_000.0, 0.2, 0.05);
    assert_eq!(error_rate("wifi:rise=1,spread=1", 800, 100), 0.0);
    assert!(!self::channel("ber:0.1").sample_rssi(&mut rssi) && rssi.is_empty());
}

fn trace_of(text: &[u8]) -> (tempfile::NamedTempFile, String) {
    let mut file = tempfile::NamedTempFile::with_suffix(" a+b,c=d.hex").unwrap();
    file.write_all(text).unwrap();
    let spec = format!("trace:{}", file.path().display());
    (file, spec)
}

#[test]
fn a_trace_replays_its_masks_and_starts_over() {
    let (_file, spec) = trace_of(b"# masks\n8001\n-\n0000 rssi=-70\n0400\n");
    let expected = [Some(vec![0, 15]), None, Some(vec![]), Some(vec![5]), Some(vec![0, 15])];
    assert_eq!(masks(&spec, 16, 5), expected);
    assert_eq!(masks(&spec, 8, 4), [Some(vec![0]), None, Some(vec![]), Some(vec![5])]);
    assert_eq!(errors(&spec, 64, 1), [[0, 15, 37, 48, 63]]);
}

#[test]
fn a_trace_that_is_empty_missing_or_no_hex_is_refused() {
    for (text, cause) in
        [(&b"# nothing\n"[..], "no error masks"), (b"00\nzz\n", "line 2"), (b"0?\n", "erased")]
    {
        let (_file, spec) = trace_of(text);
        let message = ChannelSpec::parse(&spec).err().unwrap().0;
        assert!(message.contains(cause), "{message}");
    }
    assert!(ChannelSpec::parse("trace:no such file").is_err());
}

#[test]
fn models_combine() {
    assert_eq!(errors("at:1,2 + AT(2,3)+ber:0e+0+none", 8, 1), [[1, 3]]);
    assert_near(error_rate("ber:0.1+ber:0.1", 1000, 1000), 0.18, 0.02);
}

#[test]
fn impossible_parameters_are_refused() {
    let refused = [
        "ber",
        "ber:2",
        "ber:nan",
        "bre:0.1",
        "ber:0.1+los:0.1",
        "bits:9,per=8",
        "bits:1,per=0",
        "burst:0",
        "at",
        "at:18446744073709551615",
        "symbol:0.1,m=64",
        "loss:0.9,run=2",
        "gilbert:p=0.1",
        "onoff:on=0,off=0",
        "awgn:snr=1e9",
        "wifi:duty=-1",
    ];
    refused.iter().for_each(|text| assert!(ChannelSpec::parse(text).is_err(), "{text}"));
    assert!(ChannelSpec::parse_all(["none"; MAX_MODELS + 1]).is_err());
}
