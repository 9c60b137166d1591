use super::*;
use crate::fec::CrcParams;

fn refusal(text: &str) -> String {
    parse_code(text).unwrap_err().0
}

#[test]
fn every_code_prints_a_spec_that_parses_back_to_it() {
    let unusual =
        ["bch:63,45,poly=0x5b", "bch:20,12,poly=0x11d", "ccsds:255,239", "rs:15,9,m=8", "secded:13,8"];
    let keyed = ["rs:40,30,poly=0x187,first-root=3,root-step=7,basis=dual", "hamming:32,26"];
    for text in CODES.iter().flat_map(|entry| entry.examples).chain(&unusual).chain(&keyed) {
        let code = parse_code(text).unwrap();
        assert_eq!(parse_code(&code.to_string()), Ok(code), "{text}");
    }
    assert_eq!(parse_code("RS(255, 223)").unwrap().to_string(), "rs:255,223");
    assert_eq!(parse_code("rep").unwrap().to_string(), "rep:3,8");
}

#[test]
fn impossible_parameters_name_the_nearest_valid_ones() {
    for (text, hint) in [
        ("bch:63,44", "bch:63,45 and bch:63,39"),
        ("bch:63,63", "bch:63,57"),
        ("bch:40000,32000", "bch:32767,"),
        ("rs:300,200", "rs:255,200"),
        ("rs:15,15", "rs:15,14"),
        ("rs:20,10,m=4", "rs:15,10"),
        ("rs:255,223,m=13", "m=12"),
        ("rs:255,223,root-step=3", "root-step=2"),
        ("rs:255,223,poly=0x11b", "the nearest is 0x1"),
        ("hamming:7,3", "hamming:7,4"),
        ("golay:25,12", "golay:24,12"),
        ("secded:72,65", "secded:72,64"),
        ("rep:1", "rep:2,8"),
        ("evenodd:500", "evenodd:127"),
        ("rs-erasure:10,14", "did you mean rs-erasure:14,10?"),
        ("rs-erasure:10,10", "rs-erasure:10,9"),
        ("rs:223,255", "did you mean rs:255,223?"),
        ("haming:7,4", "did you mean hamming?"),
    ] {
        assert!(refusal(text).contains(hint), "{}", refusal(text));
    }
}

#[test]
fn every_crc_prints_a_spec_that_parses_back_to_it() {
    let custom =
        ["custom:width=13,poly=0x1235,refin=true,refout=false,init=7", "crc32:order=be,skip=2", "mode-s"];
    for text in CRC_CATALOGUE.iter().map(|(name, _)| name.as_str()).chain(custom) {
        let crc = parse_crc(text).unwrap();
        assert_eq!(parse_crc(&crc_spec(crc.params())), Ok(crc), "{text}");
    }
    let text = "crc-16/ibm-3740:init=0xb95e";
    assert!(crc_spec(parse_crc(text).unwrap().params()).ends_with(":init=0xb95e"));
}

#[test]
fn aliases_are_the_cores_constants() {
    let constants =
        [("802.15.4", CrcParams::IEEE_802_15_4), ("CRC32", CrcParams::CRC32), ("ipm2", CrcParams::IPM2)];
    for (alias, params) in constants {
        assert_eq!(*parse_crc(alias).unwrap().params(), params);
    }
    assert_eq!(parse_crc("custom:width=16,poly=0x11021,refin=true"), parse_crc("802.15.4"));
    assert!(parse_crc("crc-16/kermitt").unwrap_err().0.contains("did you mean crc-16/kermit?"));
    assert!(parse_crc("crc-8/smbus:init=0x100").is_err());
}
