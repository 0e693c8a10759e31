//! Starting from good and bad records.

use hoplabel_router::wire::{Kind, List, Record, slot};
use hoplabel_router::{Cause, Fault};

use crate::bench::*;
use crate::board::SLOT_BYTES;

#[test]
fn a_node_without_a_usable_record_says_why_blinks_and_forwards_nothing() {
    let table = chain("z");
    let good = record(&table, 1);
    let sound = Record::decode(&good).unwrap();
    let with = |record: Record<'_>| region(None, record.encode(&mut [0; 1024]).unwrap());
    let mut damaged = region(None, &good);
    damaged[slot::RECORD_OFFSET + 20] ^= 4;
    // Every scheme is built in here, so one that no decoder has stands in for one that is left out.
    let with_header = |header: u8| [&[header], &sound.label[1..]].concat();
    let label_with = |error| {
        let mut labels = (0..=u8::MAX).map(with_header);
        labels
            .find(|label| hoplabel_encoder::decoder::Label::new(label).err() == Some(error))
            .unwrap()
    };
    let cases = [
        (Fault::Blank, vec![0xFF; 2 * SLOT_BYTES]),
        (Fault::Blank, vec![0x00; 2 * SLOT_BYTES]),
        (Fault::Damaged, damaged),
        (
            Fault::Version,
            with(Record {
                label: &label_with(hoplabel_encoder::decoder::Error::UnknownVersion),
                ..sound
            }),
        ),
        (
            Fault::Scheme,
            with(Record {
                label: &label_with(hoplabel_encoder::decoder::Error::UnsupportedScheme),
                ..sound
            }),
        ),
        (Fault::TooLarge, with(Record { name: &"n".repeat(600), ..sound })),
        (Fault::TooLarge, with(Record { longest_address: 100, ..sound })),
        (Fault::Port, with(Record { cables: List::new(&[11, 0, 0, 0]), ..sound })),
    ];
    for (fault, region) in cases {
        let mut bench = Bench::boot(region);
        assert_eq!(bench.router.name(), Err(fault));
        assert!(bench.blinks() > 10, "{fault:?}");
        bench.put(WEST, &framed(&packet(&table, "c", b"")));
        assert!(bench.take(EAST, Kind::Data, |_| ()).is_empty());
        assert_eq!(bench.drops(), [(Cause::NoRecord, 1)]);
    }
}

#[test]
fn the_latest_whole_and_marked_record_counts() {
    let table = chain("z");
    let slot_of = |generation| region(None, &record(&table, generation))[..SLOT_BYTES].to_vec();
    let generation = |slots: [&[u8]; 2]| Bench::boot(slots.concat()).router.generation();
    let (old, new) = (slot_of(3), slot_of(4));
    let (mut unmarked, mut damaged) = (new.clone(), new.clone());
    unmarked[slot::MARK_OFFSET..slot::RECORD_OFFSET].fill(0xFF);
    damaged[slot::RECORD_OFFSET + 20] ^= 1;
    for (other, expected) in [(&new, 4), (&unmarked, 3), (&damaged, 3)] {
        assert_eq!(generation([&old, other]), Some(expected));
        assert_eq!(generation([other, &old]), Some(expected));
    }
}
