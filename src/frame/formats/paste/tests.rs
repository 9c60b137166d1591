use std::io::{self, Cursor};

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::frame::formats::options::Shape;
use crate::frame::{Format, Frame, ReadOptions, Reader, Writer, looks_like_frames};

/// The frames as fecctl would write them, and the number of skipped lines.
fn read_with(text: impl AsRef<[u8]>, options: ReadOptions) -> Result<(String, u64), String> {
    let mut reader = Reader::new(Cursor::new(text.as_ref().to_vec()), options);
    let (mut writer, mut frame) = (Writer::new(Vec::new(), Format::Hex), Frame::default());
    while reader.read(&mut frame, &mut io::sink()).map_err(|error| error.to_string())? {
        writer.write(&frame).unwrap();
    }
    let lines = String::from_utf8(writer.finish().unwrap()).unwrap();
    Ok((lines.trim_end().replace('\n', " / "), reader.skipped().lines))
}

fn read(text: impl AsRef<[u8]>) -> Result<String, String> {
    read_with(text, ReadOptions::default()).map(|(frames, _)| frames)
}

fn shaped(shape: Shape) -> ReadOptions {
    ReadOptions { shape: Some(shape), ..ReadOptions::default() }
}

fn column(name: &str) -> ReadOptions {
    ReadOptions { column: Some(name.into()), ..ReadOptions::default() }
}

#[track_caller]
fn all_read(cases: &[(&str, &str)]) {
    let wrong: Vec<_> = cases.iter().filter(|(text, frames)| read(text).as_deref() != Ok(frames)).collect();
    assert!(wrong.is_empty(), "{:#?}", wrong.iter().map(|(text, _)| (text, read(text))).collect::<Vec<_>>());
}

#[test]
fn lists_and_source_code() {
    let texts = [
        "02 00 2A e0 3B ",
        "02:00:2a:e0:3b",
        "02-00-2A-E0-3B",
        "02.00.2a.e0.3b",
        "02\t00\t2a\te0\t3b",
        "0200 2ae0 3b",
        "0x02002AE03B",
        "\"02002ae03b\",",
        "02002ae03b;;",
        "0x2 0x0 0x2a 0xe0 0x3b",
        "2, 0, 2A, E0, 3B",
        "02h 00h 2Ah E0h 3Bh",
        r"\x02\x00\x2a\xe0\x3b",
        "<02002ae0 3b>",
        "[2, 0, 42, 224, 59]",
        "['0x2', '0x0', '0x2a', '0xe0', '0x3b']",
        "bytes([0x02, 0, 0x2a, 0xe0, 0x3b])",
        "bytes.fromhex('02 00 2a e0 3b')",
        r"b'\x02\x00*\xe0;'",
        r#"ack = bytearray(b"\2\0*\340;")"#,
        "/* 5 bytes */\nstatic const unsigned char pkt1[5] = {\n0x02, 0x00, /* {. */\n0x2a, 0xe0, 0x3b // 1\n};\nint n = 5;",
        "uint8_t ack[] =\n{ 0x02, 0x00, 0x2A, 0xE0, 0x3B, };",
        r#"{"frame":1,"status":"clean","data":"02002ae03b"}"#,
        "\u{feff}\x1b[32m02\u{a0}00 2a e0 3b\x1b[0m\r\n\r\n",
    ];
    all_read(&texts.map(|text| (text, "02002ae03b")));
    all_read(&[
        ("x[2][2] = {{0x01, 0x02},\n {0xa3, 0x04}};", "0102 / a304"),
        (r"[b'a\'', b'\\']", "6127 / 5c"),
        ("41 ?? a7 rssi=-3\r-\r{12}41 80", "41??a7 rssi=-3 / - / {12}4180"),
        ("a1, 7\n12, 7", "a107 / 1207"),
        ("[200, 7]\n[12, 7]", "c807 / 0c07"),
    ]);
}

#[test]
fn dumps_give_neither_their_offsets_nor_their_text() {
    let row = "61 62 20 63 64 20 65 66 20 30 31 20 32 33 20 34";
    let frame = format!("{}3536", row.replace(' ', ""));
    let texts = [
        format!("0000   {row}   ab cd ef 01 23 4\n0010   35 36{:45}56\n", ""),
        format!("0000  {row}\n0010  35 36\n"),
        format!("00000000  {row}  |ab cd ef 01 23 4|\n00000010  35 36{:45}|56|\n00000012\n", ""),
        format!("0000000 {row}\n0000020 35 36\n0000022\n"),
        format!("00000000  {}\nradio: idle\n00000010  35  36\n", row.replace(' ', "  ")),
        format!("2024-01-31 10:00:00,123 # 00000000  {row}\n2024-01-31 10:00:00,124 # 00000010  35 36\n"),
        format!("Frame (18 bytes):\n0000  {row}\n0010  35 36\nDecrypted Payload (2 bytes):\n0000  aa bb\n"),
        format!("rftest-rx --- len 00000012\n\n{row} 35 36 \n\n"),
        format!("<inf> radio: got\n    {row} |ab cd ef  01 23 4\n    35 36{:42} |56\n", ""),
        "00000000: 6162 2063 6420 6566 2030 3120 3233 2034  ab cd ef 01 23 4\n00000010: 3536       56\n".into(),
        "\t0x0000:  6162 2063 6420 6566 2030 3120 3233 2034\n\t0x0010:  3536\n".into(),
        "[I] Mac: =====[RX len=018]=====\n[I] Mac: | 61 62 20 63 64 20 65 66 | 20 30 31 20 32 33 20 34 | ab cd ef\n\
         [I] Mac: | 35 36 .. .. .. .. .. .. | .. .. .. .. .. .. .. .. | 56......\n[I] Mac: --------\n"
            .into(),
        format!(
            "=[RX len=018]=\n| 61 62 20 63 64 20 65 66 | 20 30 31 20 32 33 20 34 | ab cd ef |\n\
             | 35 36{0:18} | {0:23} | 56 |\n",
            ""
        ),
        format!("{:11}00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F\n\n00000000   {row}\n00000010   35 36\n", ""),
    ];
    for text in texts {
        all_read(&[(&text, &frame), (&text.repeat(2), &format!("{frame} / {frame}"))]);
    }
    let zeros = format!("00000000  {} |................|\n*\n00000040\n", "00 ".repeat(16));
    all_read(&[(&zeros, &"00".repeat(64)), ("0000  61 62  ab", "6162")]);
    all_read(&[("00000000  20  DB  20  DB  0A", "20db20db0a")]);
    // tshark heads a packet only if parts of it follow.
    all_read(&[(
        "Frame (2 bytes):\n0000  61 62\nDecrypted (1 byte):\n0000  aa\n\n0000  63 64\n",
        "6162 / 6364",
    )]);
}

#[test]
fn logs_give_their_frames_and_signal_strengths() {
    all_read(&[
        ("received: 0200123456 power: -80 lqi: 52 time: 99", "0200123456 rssi=-80 lqi=52"),
        ("received: 4100123456 power: -80 lqi: 52 time: 99", "4100123456 rssi=-80 lqi=52"),
        ("10:00:00.120 | 0017 | 02 00 2a e0 3b  |  -80", "02002ae03b rssi=-80"),
        ("[00] {25} fb 2d d5 80 : 11111011 00101101 11010101 1\n[01] { 1} 80 : 1", "{25}fb2dd580 / {1}80"),
        ("len       : 24    data      : fb2dd5\ncodes     : {24}fb2dd5, {4}a", "{24}fb2dd5 / {4}a0"),
        ("10:00:00 02 00 2a e0 3b", "02002ae03b"),
        ("10:00:00.120 -> 02002ae03b -80", "02002ae03b rssi=-80"),
        ("[12.5] RX (5): 02 00 2a e0 3b RSSI:-80dBm", "02002ae03b rssi=-80"),
        (
            "RX: 02 00 2a e0 3b, 34 bytes\nRX: 02 00 2a 71 dBm\nRX: 02 00 71 bytes=3",
            "02002ae03b / 02002a / 020071",
        ),
        ("RX: 02 00 2a ?? 3b", "02002a??3b"),
        ("RX: 3C 34 4C 41 92 F\nRX: 6 40 DC A5 12", "3c344c41920f / 0640dca512"),
        ("10:00:00.120 -> 2 0 2A E0 3B\nReceived: 2 0 17 30 3", "02002ae03b / 0200173003"),
        ("RX 5 bytes: 02:00:2a:e0:3b", "02002ae03b"),
        ("src=00124b0001 data=02002ae03b rssi=-80", "02002ae03b rssi=-80"),
        (r"RX: b'\x02\x00*' rssi=-80", "02002a rssi=-80"),
        ("rftest-rx --- len 0x02 lqi 0xff rx_time 0x10\n\n0x02 0x00 \n", "0200 lqi=255"),
    ]);
}

#[test]
fn receivers_exports_give_their_frames() {
    let squitter = "8d4840d6202cc371c32ce0576098";
    all_read(&[
        (
            &format!("*{squitter};\nCRC: 576098 (ok)\n  Data: 202cc371\n*0000;\n*7700;"),
            &format!("{squitter} / 7700"),
        ),
        (
            &format!("@016ce3671c74{squitter};\n<016ce3671c74a2{squitter};"),
            &format!("{squitter} / {squitter}"),
        ),
        (&format!("1700000000.5 *{};D03B5A4B;0A;7AF3;", squitter.to_uppercase()), squitter),
        ("#Format=4\n# SNA\n7 12.5 5 02002affff 110 1 -44 25 6 0 1 32767", "02002affff rssi=-44 lqi=110"),
        (
            "2024-01-31 10:00:00|02002A\n2024-01-31 10:00:00|timeout\n2024-01-31 10:00:01|123456||a",
            "02002a / 123456",
        ),
        (
            "[hall]\n{12}abc [21.5 C, 40%]\n{12}abd\n[porch]\n[x=1] {12}abe [2",
            "{12}abc0 / {12}abd0 / {12}abe0",
        ),
        ("aa 2d d4 [sync] 12 34 [id: 7]\n12 34 [x]", "aa2dd41234 / 1234"),
        ("https://triq.net/bitbench#c=%7B12%7Dabc%20%5Bhot%5D&c=12%2034&f=hh", "{12}abc0 / 1234"),
        (
            "<?xml version=\"1.0\"?>\n<protocol><!-- <message bits='1'/> -->\n<message a='>'\n bits='101'/>\n</protocol>",
            "{3}a0",
        ),
    ]);
}

#[test]
fn columns_are_neither_joined_nor_cut_in_silence() {
    all_read(&[
        ("ce1e 03\n0000 c0\n0001 d4", "ce1e03 / 0000c0 / 0001d4"),
        ("data,crc\n02002ae03b,3be0", "02002ae03b"),
    ]);
}

#[test]
fn status_lines_are_counted_in_a_log_and_refused_elsewhere() {
    let frame = "received: 02002ae03b power: -80 lqi: 52 time: 99";
    let status = "channel 26\n26\n10:00:00\naddr: 00:12:4b:00:01:02\npackets received: 123456\nRX: timeout\nids: [1, 2]";
    let (frames, skipped) =
        read_with(format!("*** Booting ***\n{frame}\n{status}\n{frame}"), ReadOptions::default()).unwrap();
    assert_eq!((frames.split(" / ").count(), skipped), (2, 8));
    assert!(read("0200\nchannel 26\n0200").unwrap_err().starts_with("line 2, column 2"));
    assert!(read("My frames of Monday\n0200").unwrap_err().starts_with("line 1, column 1"));
    assert!(read("{0x02, 0x00},\noops\n").unwrap_err().starts_with("line 2"));
}

#[test]
fn tables_are_read_by_their_header() {
    all_read(&[
        (
            "Monday\n\nTime;Frame;RSSI (dBm)\n1700000012;\"02 00 2A\";-71,5\n;;\n1700000014;-;-3",
            "02002a rssi=-71.5 / - rssi=-3",
        ),
        ("time,data,lqi\n1.5,02:00:17,0xff", "020017 lqi=255"),
        ("Received at,Mpdu\n12:34:56,02002a", "02002a"),
        ("frame,data\n10,02002a\n11,1234", "02002a / 1234"),
        ("frame,content\n1,02002a", "02002a"),
        ("when\twhat\n1700000012\t02002a\nwhen\twhat\n1700000012\t1234", "02002a / 1234"),
        ("time,frame\n1700000012,1234", "1234"),
        ("time|frame|lqi\n2024-01-31 10:00:00|02002a|88", "02002a lqi=88"),
        ("Payload\n02002a", "02002a"),
    ]);
}

#[test]
fn what_reads_two_ways_names_the_flag_that_settles_it() {
    for (text, flag, options, frames) in [
        ("2, 0, 17", "--shape decimal", shaped(Shape::Decimal), "020011"),
        ("{2, 0, 17}", "--shape hex", shaped(Shape::Hex), "020017"),
        ("65 136 7", "--shape decimal", shaped(Shape::Decimal), "418807"),
        ("4188 07 cdab", "--shape hex", shaped(Shape::Hex), "418807cdab"),
        ("0000 4188 07cd", "--shape hex", shaped(Shape::Hex), "0000418807cd"),
        ("1700000012 02002a", "--column", column("2"), "02002a"),
        ("1700000012,02002a,-71", "--column", column("2"), "02002a"),
        ("1700000012.5,02 00 2a e0,88", "--column", column("2"), "02002ae0"),
        ("12:00:01.5, 26, 02 00 2a, -71", "--column", column("3"), "02002a"),
        ("12:00:01 001234 02 00 2a -71", "--column", column("3"), "02002a"),
        ("Time,Frame with CRC\n1,02002a", "--column", column("frame with crc"), "02002a"),
        (&" 2a".repeat(16), "--shape hex", shaped(Shape::Hex), &"2a".repeat(16)),
        ("id,frame,mac\n1,02:00:17,aabbccdd", "--column", column("frame"), "020017"),
        ("1.5 5 41 88 7 cd ab", "--column", column("3"), "418807cdab"),
        ("02002a -71", "--column", column("1"), "02002a"),
        ("02 00 2a\t12", "--column", column("1"), "02002a"),
        ("0000 c0\n0001 d4", "--shape hex", shaped(Shape::Hex), "0000c0 / 0001d4"),
        ("000000 c0\n000001 d4", "--shape dump", shaped(Shape::Dump), "c0d4"),
        ("data,crc\nce1e,03", "data+crc", column("data+crc"), "ce1e03"),
        ("*7700;\n*770;", "--shape log", shaped(Shape::Log), "7700"),
        ("rx,tx\n02002a,02002b", "--column", column("TX"), "02002b"),
        ("0000000 8841 cd07\n0000004", "--shape dump", shaped(Shape::Dump), "8841cd07"),
        ("0010  41 42   AB", "--shape dump", shaped(Shape::Dump), "4142"),
        ("rx: 02002ae03b\n02002ae03c", "--shape log", shaped(Shape::Log), "02002ae03b"),
        ("rx: 02002ae03b\nrx: 02002ae03", "--shape log", shaped(Shape::Log), "02002ae03b"),
    ] {
        assert!(read(text).is_err_and(|refusal| refusal.contains(flag)), "{text}: {:?}", read(text));
        assert_eq!(read_with(text, options).unwrap().0, frames, "{text}");
    }
}

#[test]
fn damage_is_refused_and_never_shortens_a_frame() {
    for (text, cause) in [
        ("0000  41 42\n0004  43 44", "rows are missing"),
        ("0000  41 42\n0002  43 4z", "not a byte"),
        ("0000  00 00\n*", "ends in *"),
        ("0000  00 00\n*\nfffffff0", "past the limit"),
        ("00000000: 44434241  ABCD", "swapped"),
        ("rftest-rx --- len 03\n41 42", "heading says 3"),
        ("rx: 02 00 2a e 3b", "damaged"),
        ("rx: 02 00 2a - e0 3b", "damaged"),
        ("rx: 02 00 2a 07-e0 3b", "damaged"),
        (&format!("rx: {}", "2a ".repeat(6000)), "past the limit"),
        (&format!("{}rx: 02002a", "idle\n".repeat(10_001)), "past the limit"),
        ("10:00:00.120 | 05 | 02 00 2x e0 | -80", "not a hex digit"),
        ("{ 0x41, 0x88,", "not closed"),
        ("{ 0x41, 0xZZ }", "not a hex digit"),
        ("{ 0x41, 10 }", "unlike"),
        ("02 00 2a [e0] 3b", "not a hex digit"),
        ("<protocol>\n<message bits='1'/>", "cut short"),
        ("<?xml?>\n<pdml/>", "no messages"),
        ("1 1.5 2 ffff 1 1 -4\n2 1.6 3 ffff 1 1 -4", "so many bytes"),
        ("2024-01-31 10:00:00|02002a\n2024-01-31 10:00:01|02002", "bytes in hex"),
        ("b'abc", "closing quote"),
        ("frame,rssi\n,dBm\n4188,-3", "is empty"),
        ("41 88 07 c", "unlike"),
        ("frame,rssi\n02002a,(71)", "no plain number"),
        ("frame,rssi\n4.18807E+11,-3", "line 2"),
        ("frame,rssi\n4188,07cd,-3", "more fields"),
    ] {
        assert!(read(text).is_err_and(|refusal| refusal.contains(cause)), "{text}: {:?}", read(text));
    }
}

#[test]
fn utf16_is_read_with_or_without_its_mark() {
    for text in ["\u{feff}02 00\r\n2a\r\n", "02 00\r\n2a\r\n"] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_eq!(read(text.encode_utf16().flat_map(order).collect::<Vec<u8>>()).unwrap(), "0200 / 2a");
        }
    }
}

#[test]
fn only_frames_look_like_frames() {
    let flag = |start: &[u8]| looks_like_frames(start).map(|(_, flag)| flag);
    assert_eq!(flag(b"4188a7\n41 88 a7 rssi=-3\n418"), Some("-x"));
    assert_eq!(flag(b"\xd4\xc3\xb2\xa1\x02\x00"), Some("-x"));
    assert_eq!(flag(b"0110\n101\n"), Some("--from bits"));
    assert_eq!([flag(b""), flag(b"a line of prose\n"), flag(&[0; 100])], [None; 3]);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn no_text_panics(text in r#"(0000|0010|0x|41|7|ab|rx|data|len=|codes|b'|/\*|10:00:00|2024-01-31|<message|<?xml|bits=|soft=|http/bitbench#c=|[<>@%+T]|é|  |[ \n\t,;:|*{}\[\]()'"\\=?#.-]){0,30}"#) {
        for options in [ReadOptions::default(), shaped(Shape::Dump), shaped(Shape::Log), shaped(Shape::Decimal), column("2")] {
            let _ = read_with(&text, options);
        }
    }

    #[test]
    fn a_log_of_any_bytes_reads_back(bytes in prop::collection::vec(any::<u8>(), 3..60), upper: bool, form in 0..4_usize) {
        let digits = bytes.iter().map(|byte| format!("{byte:02x}")).collect::<Vec<_>>().join(" ");
        let digits = if upper { digits.to_uppercase() } else { digits };
        let (before, after) = [("RX: ", ""), ("10:00:00.120 ", ""), ("data=", ", 34 bytes"), ("rx (9): ", " 12 dB")][form];
        prop_assert_eq!(read(format!("{before}{digits}{after}")), Ok(hex::encode(&bytes)));
    }

    /// Text that is all hex digits and blanks is the hardest to tell from the bytes before it.
    #[test]
    fn a_dump_of_any_bytes_reads_back(bytes in "[0-9a-f |.\\x00]{1,40}", gap in 2..4_usize, bars: bool) {
        let bar = if bars { "|" } else { "" };
        let rows = bytes.as_bytes().chunks(16).enumerate().map(|(index, row)| {
            let digits: Vec<String> = row.iter().map(|byte| format!("{byte:02x}")).collect();
            let text = String::from_utf8_lossy(row).replace('\0', ".");
            format!("{:04x}  {:47}{:gap$}{bar}{text}{bar}\n", 16 * index, digits.join(" "), "")
        });
        prop_assert_eq!(read(rows.collect::<String>()), Ok(hex::encode(&bytes)));
    }
}
