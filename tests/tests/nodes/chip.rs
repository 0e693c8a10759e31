//! What is particular to the STM32F405, and to the host's serial port.

#[path = "../../../firmware/cortex-m/src/stm32/status.rs"]
mod uart_status;

use std::collections::BTreeMap;
use std::time::Duration;

use hoplabel::nodes::{Line, SerialLine, Terminal};
use hoplabel_router::wire::Descriptor;
use object::{Object, ObjectSection, ObjectSymbol};
use xtask::firmware::Variant;

use self::uart_status::Status;
use crate::support::*;

/// The log of the program `mishaps`, on a clock that counts instructions.
fn log_of_mishaps(crystal_hz: Option<u32>) -> Vec<String> {
    xtask::setup::qemu().unwrap();
    let elf = Variant { program: "mishaps", crystal_hz, ..Variant::default() }.build().unwrap();
    let mut qemu = assert_cmd::Command::new("qemu-system-arm");
    qemu.args(["-M", "netduinoplus2", "-nodefaults", "-display", "none"])
        .args(["-icount", "shift=10,sleep=off", "-semihosting-config", "enable=on,target=native"])
        .arg("-kernel")
        .arg(&elf)
        .timeout(Duration::from_secs(120));
    let output = qemu.output().unwrap();

    let formats = defmt_decoder::Table::parse(&std::fs::read(elf).unwrap()).unwrap().unwrap();
    let mut decoder = formats.new_stream_decoder();
    decoder.received(&output.stdout);
    let lines = std::iter::from_fn(|| Some(decoder.decode().ok()?.display_message().to_string()));
    let log: Vec<_> = lines.collect();
    assert!(output.status.success(), "{log:#?}\n{}", String::from_utf8_lossy(&output.stderr));
    log
}

#[test]
fn every_mishap_ends_in_a_reset_whose_cause_is_known() {
    let mut log = log_of_mishaps(None);
    log.retain(|line| !line.starts_with("not routing"));
    let expected = [
        "start 1",
        "restarted: Panic",
        "start 2",
        "restarted: Fault",
        "start 3",
        // By small calls, by large ones, and in an interrupt handler.
        "restarted: StackOverflow",
        "start 4",
        "restarted: StackOverflow",
        "start 5",
        "restarted: StackOverflow",
        "start 6",
        "restarted: Watchdog",
        "start 7",
        // That reset was on purpose.
        "start 8",
        "waited without polling",
        "polled without sleeping: true",
    ];
    assert_eq!(log, expected);
}

#[test]
fn a_crystal_that_does_not_start_is_done_without() {
    // QEMU has no crystal.
    let log = log_of_mishaps(Some(12_000_000));
    assert!(log[0].starts_with("the crystal of 12000000 Hz does not start"), "{log:#?}");
    assert_eq!(log.last().unwrap(), "polled without sleeping: true");
}

#[test]
fn a_uart_counts_every_flag_and_keeps_noisy_bytes() {
    for (case, register, needs_read, has_byte, errors, overruns) in [
        ("idle", 0xC0, false, false, 0, 0),
        ("a byte", 0xE0, true, true, 0, 0),
        ("wrong parity", 0xE1, true, false, 1, 0),
        ("no stop bit", 0xE2, true, false, 1, 0),
        ("noise", 0xE4, true, true, 1, 0),
        ("noise and no stop bit", 0xE6, true, false, 1, 0),
        ("an overrun", 0xE8, true, true, 0, 1),
        ("an overrun during the last read", 0xC8, true, false, 0, 1),
    ] {
        let status = Status(register);
        assert_eq!((status.needs_read(), status.has_byte()), (needs_read, has_byte), "{case}");
        assert_eq!(
            [status.is_damaged(), status.has_overrun()].map(u8::from),
            [errors, overruns],
            "{case}"
        );
    }
}

#[test]
fn the_hex_and_bin_files_hold_the_firmware_and_spare_the_record_region() {
    let path = Variant { hardware: true, ..Variant::default() }.build().unwrap();
    let beside = |end| std::fs::read(path.with_file_name(format!("router-hardware{end}"))).unwrap();
    let mut memory = BTreeMap::new();
    memory.extend((0x0800_0000_u32..).zip(beside("-0x08000000.bin")));
    memory.extend((0x0801_0000..).zip(beside("-0x08010000.bin")));
    assert_eq!(memory.range(0x0800_8000..0x0801_0000).next(), None);
    assert!(crate::images::from_hex(&beside(".hex")) == memory);

    let elf = beside(".elf");
    let elf = object::File::parse(&*elf).unwrap();
    let address_of_data = elf.symbol_by_name("__sidata").unwrap().address();
    for name in [".vector_table", ".text", ".rodata", ".data"] {
        let section = elf.section_by_name(name).unwrap();
        let address = if name == ".data" { address_of_data } else { section.address() } as u32;
        let mut bytes = (address..).zip(section.data().unwrap());
        assert!(bytes.all(|(address, byte)| memory.get(&address) == Some(byte)), "{name}");
    }
}

#[test]
fn uf2_images_inside_tinyuf2_come_with_a_warning() {
    let sandbox = house();
    let mut elf = std::fs::read(firmware()).unwrap();
    let file = object::File::parse(&*elf).unwrap();
    let (start, _) = file.section_by_name(Descriptor::SECTION).unwrap().file_range().unwrap();
    let section = &mut elf[start as usize..][..Descriptor::BYTES];
    let board = Descriptor::decode(section).unwrap();
    let moved = Descriptor { region_address: 0x080C_0000, ..board }.encode();
    section.copy_from_slice(&moved);
    sandbox.write("moved.elf", elf);

    for (flags, warns) in [
        (&["--format", "uf2"][..], true),
        (&["--format", "uf2", "--firmware", firmware()], true),
        (&["--format", "uf2", "--firmware", "moved.elf"], false),
        (&["--format", "hex"], false),
    ] {
        let outcome = sandbox.run(&[&["provision", "house", "-o", "out"], flags].concat());
        assert_eq!(outcome.status, Some(0), "{outcome:?}");
        assert_eq!(outcome.stderr.contains("0x08008000, inside the TinyUF2"), warns, "{flags:?}");
    }
}

#[test]
fn two_hosts_cannot_share_a_serial_port() {
    let (sandbox, terminal) = (house(), Terminal::open().unwrap());
    let device = terminal.path().to_str().unwrap();
    let _first = SerialLine::open(device, 115_200).unwrap();
    // Twice, since a host that is turned away must not undo the lock.
    for _ in 0..2 {
        let ping = ["ping", "house", "lab", "--serial", device];
        sandbox.refused(&ping, &[device, "another program is using it"]);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_baud_rate_of_zero_leaves_the_speed() {
    for (baud, expected) in [(0, 9600), (57_600, 57_600)] {
        let terminal = Terminal::open().unwrap();
        let device = terminal.path().to_str().unwrap();
        assert_cmd::Command::new("stty").args(["-F", device, "9600"]).assert().success();
        let mut line = SerialLine::open(device, baud).unwrap();
        assert_eq!((line.baud(), line.receive().unwrap()), (expected, Vec::new()));
    }
}
