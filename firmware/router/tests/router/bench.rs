//! The middle node of a chain of three, with the tests as its neighbours and its host.

use std::cell::RefCell;
use std::rc::Rc;

use heapless::VecView;
use hoplabel_encoder::network::{Builder, Plug};
use hoplabel_encoder::{EncodeOptions, Scheme, Silent, Table, encode};
use hoplabel_nodes::Provisioning;
use hoplabel_router::wire::{
    Frame, Greeting, Identity, Key, Kind, LinkState, Record, Serial, TableId, slot,
};
use hoplabel_router::{Cause, Parts, Port, Router};

use crate::board::{Flash, Link, Mocks, Pin, SLOT_BYTES};

pub const FRAME_BYTES: usize = 300;
pub const SERIAL: Serial = Serial([7; 12]);
pub const KEY: Key = Key([42; 32]);
/// The indexes of the links. The ports' numbers are those times ten.
pub const WEST: usize = 0;
pub const EAST: usize = 1;
pub const SPARE: usize = 2;
pub const HOST: usize = 3;

/// `a - b - c`, and apart from them a node of this name.
pub fn chain(loner: &str) -> Table {
    let mut builder = Builder::default();
    let [a, b, c, _] = ["a", "b", "c", loner].map(|name| builder.node(name).unwrap());
    builder.cable(Plug::at(a, 0), Plug::at(b, 0), 1).unwrap();
    builder.cable(Plug::at(b, 10), Plug::at(c, 0), 1).unwrap();
    let mut options = EncodeOptions::default();
    options.scheme = Some(Scheme::Table);
    encode(builder.build().unwrap(), &options, &Silent).unwrap().table
}

/// The record of `b`, whose gateway is `c`.
pub fn record(table: &Table, generation: u32) -> Vec<u8> {
    let [b, c] = ["b", "c"].map(|name| table.network().find(name).unwrap());
    Provisioning::new(table).with_generation(generation).with_peer("gateway", c).unwrap().record(b)
}

pub fn table_id(table: &Table) -> TableId {
    Record::decode(&record(table, 1)).unwrap().identity.table
}

pub fn address<'a>(table: &'a Table, name: &str) -> &'a [u8] {
    table.address(table.network().find(name).unwrap()).as_bytes()
}

/// A packet from `a`.
pub fn packet<'a>(table: &'a Table, to: &str, payload: &'a [u8]) -> Frame<'a> {
    let (destination, source) = (address(table, to), address(table, "a"));
    Frame {
        table: table_id(table),
        destination,
        source,
        hop_limit: 5,
        ..Frame::local(Kind::Data, payload)
    }
}

pub fn framed(frame: &Frame<'_>) -> Vec<u8> {
    frame.encode(&mut vec![0; frame.encoded_bound()]).unwrap().to_vec()
}

pub fn encoded(value: &impl serde::Serialize) -> Vec<u8> {
    postcard::to_slice(value, &mut [0; 1024]).unwrap().to_vec()
}

/// A record region with these in its first slot.
pub fn region(key: Option<&Key>, record: &[u8]) -> Vec<u8> {
    let mut bytes = key.map_or([0xFF; slot::MARK_OFFSET], slot::key_block).to_vec();
    if !record.is_empty() {
        bytes.extend(slot::MARK.iter().chain(record));
    }
    bytes.resize(2 * SLOT_BYTES, 0xFF);
    bytes
}

pub struct Bench {
    pub router: Router<Mocks>,
    pub links: [Link; 4],
    pub light: Pin,
    pub flash: Flash,
    /// It starts shortly before it wraps.
    pub now_ms: u32,
}

fn buffer<const BYTES: usize>() -> Box<VecView<u8>> {
    Box::<heapless::Vec<u8, BYTES>>::default()
}

impl Bench {
    /// A router that has heard nobody yet. The spare port has a transceiver.
    pub fn boot(region: Vec<u8>) -> Self {
        let (light, flash) = (Pin::default(), Flash(Rc::new(RefCell::new(region))));
        let links = [None, None, Some(Pin::default()), None]
            .map(|enable| Link { enable, ..Link::default() });
        let [west, east, spare, host] = [WEST, EAST, SPARE, HOST].map(|index| {
            let link = links[index].clone();
            let port = Port::new(10 * index as u16, link, buffer::<FRAME_BYTES>(), buffer::<600>());
            match links[index].enable.clone() {
                Some(enable) => port.with_transceiver(enable, 150),
                None => port,
            }
        });
        let router = Router::new(Parts::<Mocks> {
            ports: [west, east, spare],
            host: Some(host),
            light: Some(light.clone()),
            flash: flash.clone(),
            serial: SERIAL,
            record: buffer::<512>(),
            inbox: buffer::<256>(),
        });
        let mut bench = Self { router, links, light, flash, now_ms: u32::MAX - 1500 };
        bench.run();
        bench
    }

    /// `b` with its key, and both its cables up.
    pub fn up(table: &Table) -> Self {
        let mut bench = Self::boot(region(Some(&KEY), &record(table, 1)));
        bench.greet(table, WEST, 0, LinkState::Up);
        bench.greet(table, EAST, 2, LinkState::Up);
        bench
    }

    /// Greets the router as port 0 of the table's `node`.
    pub fn greet(&mut self, table: &Table, link: usize, node: u32, state: LinkState) {
        let identity = Some(Identity { table: table_id(table), node });
        let greeting = Greeting {
            serial: Serial([node as u8; 12]),
            port: 0,
            identity,
            state,
            period_ms: 1000,
        };
        self.put(link, &framed(&Frame::local(Kind::Greeting, &encoded(&greeting))));
    }

    pub fn run(&mut self) {
        while self.router.poll(self.now_ms) {}
    }

    pub fn wait(&mut self, milliseconds: u32) {
        for _ in 0..milliseconds / 50 {
            self.now_ms = self.now_ms.wrapping_add(50);
            self.run();
        }
    }

    pub fn put(&mut self, link: usize, bytes: &[u8]) {
        self.links[link].input.borrow_mut().extend(bytes);
        self.run();
    }

    /// What `pick` makes of each frame of this kind that the link has sent since the last call.
    pub fn take<T>(&mut self, link: usize, kind: Kind, pick: impl Fn(Frame<'_>) -> T) -> Vec<T> {
        self.run();
        let mut bytes = self.links[link].output.take();
        let frames = bytes.split_mut(|&byte| byte == 0).filter(|bytes| !bytes.is_empty());
        frames
            .map(|bytes| Frame::decode(bytes).unwrap())
            .filter(|frame| frame.kind == kind)
            .map(pick)
            .collect()
    }

    pub fn take_data(&mut self, link: usize) -> Vec<Vec<u8>> {
        self.take(link, Kind::Data, |frame| frame.payload.to_vec())
    }

    pub fn drops(&self) -> Vec<(Cause, u32)> {
        let counts = Cause::ALL.iter().map(|&cause| (cause, self.router.counters().dropped(cause)));
        counts.filter(|&(_, count)| count > 0).collect()
    }

    /// How often the light changes in two seconds.
    pub fn blinks(&mut self) -> usize {
        let mut changed = |_: &u32| {
            let before = self.light.0.get();
            self.wait(50);
            self.light.0.get() != before
        };
        (0..40).filter(&mut changed).count()
    }
}
