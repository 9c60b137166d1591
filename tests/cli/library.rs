//! The feature `std`, beside the binary.

use fecctl::{Chain, Error};

use crate::support::{fecctl, random_bytes};

#[test]
fn a_chain_gives_the_binarys_frames_and_corrects_them() {
    let payload = random_bytes(1, 40);
    for (spec, verified) in [
        ("bch:63,45", false),
        ("crc32+rs:255,223+whiten:ccsds", true),
        ("crc32+conv:ccsds", true),
        ("ldpc-tc:128,64", false),
    ] {
        let chain: Chain = spec.parse().unwrap();
        let mut frame = chain.encode(&payload).unwrap();
        assert_eq!(
            fecctl(&format!("encode -x -c {spec} {}", hex::encode(&payload))).ok().lines(),
            [hex::encode(&frame)]
        );
        frame[3] ^= 0x11;
        let decoded = chain.decode(&frame).unwrap();
        assert_eq!(
            (&decoded.data, decoded.bits, decoded.corrected_bits, decoded.verified),
            (&payload, 320, 2, verified),
            "{spec}"
        );
    }
}

#[test]
fn the_fill_of_a_frame_is_no_part_of_its_payload() {
    for spec in
        ["pad:before=3", "crc32 + pad:after=1", "crc-5/usb:packed=true + conv:7,5", "length:bits=12 + sum"]
    {
        let chain = Chain::parse(spec).unwrap();
        for payload in (1..20).map(|len| random_bytes(4, len)) {
            assert_eq!(chain.decode(&chain.encode(&payload).unwrap()).unwrap().data, payload, "{spec}");
        }
    }
    let whole = fecctl("encode -x -c crc32+pad:after=1 {15}1234 --to bytes").ok().stdout;
    let payload = Chain::parse("crc32 + pad:after=1").unwrap().decode(&whole).unwrap();
    assert_eq!((payload.data, payload.bits), (vec![0x12, 0x34], 15));
}

#[test]
fn soft_values_correct_what_hard_ones_cannot() {
    let chain = Chain::parse("rep:3,1").unwrap();
    let decoded = chain.decode_soft(&[-5, -5, 40, -128, -40, 40]).unwrap();
    assert_eq!((decoded.data, decoded.bits), (vec![0x80], 2));
}

#[test]
fn each_kind_of_failure_has_its_error() {
    assert!(matches!(Chain::parse("rs:300,400"), Err(Error::Spec(_))));
    assert!(matches!(Chain::parse("parity:4"), Err(Error::Spec(_))));
    for spec in ["rs:255,223", "crc32 + rs:255,223"] {
        let chain = Chain::parse(spec).unwrap();
        assert!(matches!(chain.decode(&[0; 10]), Err(Error::Input(_))), "{spec}");
        assert!(matches!(chain.decode(&random_bytes(2, 255)), Err(Error::Failed(_))), "{spec}");
    }
    assert!(matches!(Chain::parse("manchester").unwrap().decode(&[0xaa, 0xff]), Err(Error::Failed(_))));
    assert!(matches!(fecctl::restore(&b"no container"[..], Vec::new()), Err(Error::Input(_))));
    assert!(matches!(fecctl::protect("dected", 1, &b"data"[..], &mut [0; 10][..]), Err(Error::Io(_))));
}

#[test]
fn a_stream_is_the_binarys_container() {
    let (data, mut container, mut restored) = (random_bytes(3, 50_000), Vec::new(), Vec::new());
    assert_eq!(fecctl::protect("rs:255,223", 4, &data[..], &mut container).unwrap(), container.len() as u64);
    assert!(fecctl("encode -c rs:255,223 --interleave 4").stdin(&data).ok().stdout == container);
    container[20_000] ^= 7;
    assert_eq!(fecctl::restore(&container[..], &mut restored).unwrap().corrected_bits, 3);
    assert!(restored == data);

    container[20_000..21_000].fill(1);
    restored.clear();
    let Err(Error::Damaged(ranges)) = fecctl::restore(&container[..], &mut restored) else {
        panic!("it passed")
    };
    assert!(
        (0..data.len())
            .all(|at| restored[at] == data[at] || ranges.iter().any(|range| range.contains(&(at as u64))))
    );
}
