//! Forwarding, bad input, and what applications can do.

use hoplabel_router::wire::{Frame, Kind, TableId};
use hoplabel_router::{Address, BufferTooSmall, Cause};

use crate::bench::*;

/// Any bytes, with a right CRC and COBS around them.
fn sealed(body: &[u8]) -> Vec<u8> {
    let crc = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(body);
    let mut bytes = vec![0; body.len() + 16];
    let length = cobs::encode_including_sentinels(&[body, &crc.to_le_bytes()].concat(), &mut bytes);
    bytes[..length].to_vec()
}

#[test]
fn a_forwarded_frame_differs_in_its_hop_limit_alone() {
    let table = chain("z");
    let (mut bench, frame) = (Bench::up(&table), packet(&table, "c", b"\0 payload \0"));
    bench.put(WEST, &framed(&frame));
    assert_eq!(
        bench.take(EAST, Kind::Data, |sent| sent == Frame { hop_limit: 4, ..frame }),
        [true]
    );
    assert_eq!((bench.router.counters().forwarded, bench.drops()), (1, vec![]));
}

#[test]
fn bad_input_is_counted_by_cause_and_the_next_frame_gets_through() {
    let (table, other) = (chain("z"), chain("y"));
    let good = packet(&table, "c", b"good");
    let bytes = framed(&good);
    let mut flipped = bytes.clone();
    flipped[bytes.windows(4).position(|window| window == b"good").unwrap()] ^= 1;
    let cases = [
        (Cause::Garbled, b"\x93noise".to_vec()),
        (Cause::Garbled, bytes[..bytes.len() - 7].to_vec()),
        (Cause::Oversized, framed(&Frame { payload: &[1; FRAME_BYTES], ..good })),
        (Cause::Oversized, vec![0xFF; 5000]),
        (Cause::Checksum, flipped),
        (Cause::Version, sealed(&encoded(&(2u8, good)))),
        (Cause::Malformed, sealed(&[1, 99])),
        (Cause::Malformed, framed(&Frame { kind: Kind::Trace, ..good })),
        (Cause::OtherTable, framed(&Frame { destination: address(&other, "c"), ..good })),
        // The address would pass, as that of a table with the same tag would.
        (Cause::OtherTable, framed(&Frame { table: TableId([9; 4]), ..good })),
        (Cause::BadAddress, framed(&Frame { destination: &good.destination[..2], ..good })),
        (Cause::Unreachable, framed(&packet(&table, "z", b""))),
        (Cause::HopLimit, framed(&Frame { hop_limit: 0, ..good })),
    ];
    for (cause, bad) in cases {
        let mut bench = Bench::up(&table);
        bench.put(WEST, &[bad, bytes.clone()].concat());
        assert_eq!(bench.drops(), [(cause, 1)]);
        assert_eq!(bench.take_data(EAST), [b"good"], "after {cause:?}");
    }
}

#[test]
fn frames_with_a_right_crc_and_any_contents_do_no_harm() {
    let table = chain("z");
    let (mut bench, mut rng) = (Bench::up(&table), fastrand::Rng::with_seed(1));
    let flash = bench.flash.0.borrow().clone();
    let sound = encoded(&(1u8, packet(&table, "c", &[0, 0, 0, 0, 0])));
    for _ in 0..50_000 {
        let mut body = sound.clone();
        body[1] = rng.u8(..10);
        for _ in 0..rng.usize(..4) {
            let place = rng.usize(1..body.len());
            body[place] = if rng.bool() { rng.u8(..6) } else { rng.u8(..) };
        }
        bench.put(rng.usize(..4), &sealed(&body));
    }
    assert!(bench.drops().len() >= 6, "{:?}", bench.drops());
    bench.take_data(EAST);
    bench.put(WEST, &framed(&packet(&table, "c", b"good")));
    assert_eq!(bench.take_data(EAST), [b"good"]);
    assert_eq!(*bench.flash.0.borrow(), flash);
}

#[test]
fn an_application_sends_receives_replies_and_measures() {
    let table = chain("z");
    let mut bench = Bench::up(&table);
    let [a, z] = ["a", "z"].map(|name| Address::new(address(&table, name)));
    assert_eq!((bench.router.name(), bench.router.generation()), (Ok("b"), Some(1)));
    assert_eq!((bench.router.distance(a), bench.router.distance(z)), (Ok(Some(1)), Ok(None)));
    assert_eq!(bench.router.peer("gateway").unwrap().as_bytes(), address(&table, "c"));

    bench.router.send_to_peer("gateway", b"report").unwrap();
    let own = bench.router.address().unwrap().as_bytes().to_vec();
    assert_eq!(
        bench.take(EAST, Kind::Data, |frame| (frame.source == own, frame.payload == b"report")),
        [(true, true)]
    );

    bench.put(
        WEST,
        &[framed(&packet(&table, "b", b"one")), framed(&packet(&table, "b", b"two"))].concat(),
    );
    let mut buffer = [0; 64];
    let first = bench.router.receive(&mut buffer).unwrap().unwrap();
    assert_eq!((first.payload(), first.source().as_bytes()), (&b"one"[..], a.as_bytes()));
    bench.router.reply(&first, b"thanks").unwrap();
    assert_eq!(bench.take_data(WEST), [b"thanks"]);
    let needed = a.as_bytes().len() + 3;
    assert_eq!(bench.router.receive(&mut [0; 2]).unwrap_err(), BufferTooSmall { needed });
    assert!(bench.router.receive(&mut buffer).unwrap().is_none());

    let longest = vec![0xFF; bench.router.max_payload()];
    assert_eq!(bench.router.send(a, &longest), Ok(()));
    assert_eq!(bench.router.send(a, &[&longest[..], &[0]].concat()), Err(Cause::Oversized));
    assert_eq!(bench.router.send(z, b""), Err(Cause::Unreachable));
    assert_eq!(bench.router.send_to_peer("printer", b""), Err(Cause::BadAddress));
    assert_eq!(bench.take_data(WEST), [longest]);
    assert_eq!((bench.router.counters().sent, bench.drops().len()), (6, 3));
}

#[test]
fn a_full_inbox_drops_the_newest_packets() {
    let table = chain("z");
    let mut bench = Bench::up(&table);
    for number in 0..5 {
        bench.put(WEST, &framed(&packet(&table, "b", &[number; 100])));
    }
    assert_eq!(
        (bench.router.counters().delivered, bench.drops()),
        (2, vec![(Cause::InboxFull, 3)])
    );
    for number in 0..2 {
        assert_eq!(bench.router.receive(&mut [0; 200]).unwrap().unwrap().payload(), [number; 100]);
    }
}
