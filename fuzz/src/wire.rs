//! Targets for what a node reads. Each adds the CRC itself, so that inputs get past that check.

use hoplabel::decoder::Label;
use hoplabel::nodes::Provisioning;
use hoplabel::{EncodeOptions, Silent, generate};
use hoplabel_router::wire::{
    Answer, Descriptor, Detour, Frame, Greeting, Kind, Notice, Order, Question, Record, Trace,
    Waypoint, slot,
};

const CRC: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);

fn with_crc(bytes: &[u8]) -> Vec<u8> {
    [bytes, &CRC.checksum(bytes).to_le_bytes()].concat()
}

/// The input is a frame before its CRC and COBS. It is also tried as raw bytes from a wire.
pub fn frame(bytes: &[u8]) {
    _ = Frame::decode(&mut bytes.to_vec());
    let mut stuffed = cobs::encode_vec(&with_crc(bytes));
    let Ok(frame) = Frame::decode(&mut stuffed) else { return };
    let mut again = frame.encode(&mut vec![0; frame.encoded_bound()]).expect("it fits").to_vec();
    let [0, inside @ .., 0] = &mut again[..] else { panic!("a frame lies between zeros") };
    assert_eq!(Frame::decode(inside), Ok(frame));

    _ = postcard::from_bytes::<Greeting>(frame.payload);
    _ = postcard::from_bytes::<Notice>(frame.payload);
    _ = postcard::from_bytes::<Trace>(frame.payload);
    _ = postcard::from_bytes::<(u32, Answer<'_>)>(frame.payload);
    if let Ok((_, Question::Update { order, .. })) = postcard::from_bytes::<(u32, _)>(frame.payload)
    {
        _ = postcard::from_bytes::<Order<'_>>(order);
    }
}

pub fn frame_seeds() -> Vec<Vec<u8>> {
    let waypoint = Some(Waypoint { address: &[1, 2, 3, 4], port: 300 });
    let plain = Frame::local(Kind::Question, &[1, 2, 0]);
    let on_detour = Frame { detour: Some(Detour { distance: 7, waypoint }), ..plain };
    let bytes = |frame| postcard::to_stdvec(&(Frame::VERSION, frame)).expect("a vector takes all");
    [plain, on_detour].map(bytes).to_vec()
}

/// The input is a record between its length and its CRC. It is also tried as raw flash.
pub fn record(bytes: &[u8]) {
    _ = (Record::decode(bytes), slot::read_key(bytes), Descriptor::decode(bytes));
    let length = (bytes.len() as u32 + 12).to_le_bytes();
    let whole = with_crc(&[b"HLR\x01", &length, bytes].concat());
    let Ok(record) = Record::decode(&whole) else { return };
    let mut again = vec![0; record.encoded_length()];
    assert_eq!(Record::decode(record.encode(&mut again).expect("it fits")), Ok(record));
    assert!(record.peers.count() + record.cables.count() <= bytes.len());
    _ = Label::new(record.label).and_then(|label| label.route(label.address()));
}

pub fn record_seeds() -> Vec<Vec<u8>> {
    let network = generate::network("ring", "5", 0).expect("the size is valid");
    let table =
        hoplabel::encode(network, &EncodeOptions::default(), &Silent).expect("a ring").table;
    let inside = |node| {
        let provisioning = Provisioning::new(&table).with_peer("gateway", node).expect("a role");
        let whole = provisioning.record(node);
        whole[8..whole.len() - 4].to_vec()
    };
    table.network().nodes().map(inside).collect()
}
