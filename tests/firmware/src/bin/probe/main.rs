//! Asks the decoder the questions in the host's file `cases`, and holds it to the host's answers.
//!
//! The file is a list of batches, each a count and that many cases. A case is five numbers (the
//! router, the distance + 1 or 0 for none, and three lengths) and then a label, an address and the
//! right ports. Numbers are `u64` and ports `u16`, all little-endian.

#![no_std]
#![no_main]

mod meter;
mod rivals;

use core::hint::black_box;

use defmt_semihosting as _;
use hoplabel_decoder::{Address, Error, Label, Route};
use meter::Meter;
use semihosting::fs::File;
use semihosting::io::Read;
use semihosting::process::exit;

const LABEL_BYTES: usize = 160 * 1024;
const ADDRESS_BYTES: usize = 32 * 1024;
const PORT_BYTES: usize = 4 * 1024;

/// How much of the padding after a label or address is renewed for each case.
const PADDING_BYTES: usize = 32;

type Answer = Result<Route, Error>;

/// What the cases of one batch took.
#[derive(Default)]
struct Tally {
    worst: u32,
    total: u64,
    worst_with_header: u32,
    stack: u32,
    stack_with_header: u32,
}

#[cortex_m_rt::entry]
fn main() -> ! {
    static mut LABEL: [u8; LABEL_BYTES] = [0; LABEL_BYTES];
    static mut ADDRESS: [u8; ADDRESS_BYTES] = [0; ADDRESS_BYTES];
    static mut PORTS: [u8; PORT_BYTES] = [0; PORT_BYTES];

    let meter = Meter::new(defmt::unwrap!(cortex_m::Peripherals::take()).SYST);
    let mut file = defmt::unwrap!(File::open(c"cases").ok());
    while let Some([cases]) = read_numbers(&mut file) {
        let mut tally = Tally::default();
        for case in 0..cases as usize {
            let [router, distance, lengths @ ..] = defmt::unwrap!(read_numbers::<5>(&mut file));
            // Every alignment and both paddings come up.
            let padding = if case & 16 == 0 { 0x00 } else { 0xFF };
            let label = read_padded(&mut file, &mut LABEL[case % 4..], lengths[0], padding);
            let to = read_padded(&mut file, &mut ADDRESS[case / 4 % 4..], lengths[1], padding);
            let ports = &read_padded(&mut file, PORTS, lengths[2], 0)[..lengths[2] as usize];

            let answer = ask(router, label, to, &meter, &mut tally);
            let distance = distance.checked_sub(1).map(|distance| distance as u32);
            if !is_right(answer, distance, ports.as_chunks().0) {
                defmt::error!("case {}: {} is wrong; the distance is {}", case, answer, distance);
                exit(1);
            }
        }
        let Tally { worst, total, worst_with_header, stack, stack_with_header } = tally;
        defmt::info!(
            "batch {} {} {} {} {} {}",
            cases,
            worst,
            total,
            worst_with_header,
            stack,
            stack_with_header
        );
    }
    exit(0)
}

fn ask(router: u64, label: &[u8], to: &[u8], meter: &Meter, tally: &mut Tally) -> Answer {
    let whole_query = match router {
        0 => from_bytes,
        1 => rivals::linear_table,
        _ => rivals::xy,
    };
    let (mut answer, mut instructions) = meter.count(whole_query, label, to);
    tally.worst_with_header = tally.worst_with_header.max(instructions);
    let mut stack = meter::stack_bytes(whole_query, label, to);
    tally.stack_with_header = tally.stack_with_header.max(stack);
    if router == 0 {
        let (from_bytes, label) = (answer, Label::new(label)?);
        (answer, instructions) = meter.count(from_label, &label, to);
        stack = meter::stack_bytes(from_label, &label, to);
        defmt::assert_eq!(answer, from_bytes);
    }
    tally.stack = tally.stack.max(stack);
    tally.worst = tally.worst.max(instructions);
    tally.total += u64::from(instructions);
    answer
}

#[inline(never)]
fn from_bytes(label: &[u8], to: &[u8]) -> Answer {
    Label::new(label)?.route(Address::new(to))
}

#[inline(never)]
fn from_label(label: &Label<'_>, to: &[u8]) -> Answer {
    label.route(Address::new(to))
}

fn is_right(answer: Answer, distance: Option<u32>, ports: &[[u8; 2]]) -> bool {
    let Ok(route) = black_box(answer) else { return false };
    route.distance() == distance
        && !matches!(route, Route::Via { port, .. } if !ports.contains(&port.to_le_bytes()))
}

fn read_numbers<const N: usize>(file: &mut File) -> Option<[u64; N]> {
    let mut bytes = [[0; 8]; N];
    file.read_exact(bytes.as_flattened_mut()).ok()?;
    Some(bytes.map(u64::from_le_bytes))
}

/// Fills the start of `buffer` from the file, and gives the whole of it.
fn read_padded<'a>(file: &mut File, buffer: &'a mut [u8], length: u64, padding: u8) -> &'a [u8] {
    let (content, rest) = buffer.split_at_mut(length as usize);
    defmt::unwrap!(file.read_exact(content).ok());
    rest[..PADDING_BYTES].fill(padding);
    buffer
}

#[panic_handler]
fn panic(info: &core::panic::PanicInfo<'_>) -> ! {
    defmt::error!("panic at line {}", info.location().map(|at| at.line()));
    exit(2)
}

#[cortex_m_rt::exception]
unsafe fn HardFault(_: &cortex_m_rt::ExceptionFrame) -> ! {
    exit(3)
}
