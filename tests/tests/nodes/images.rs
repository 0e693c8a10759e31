//! `provision`, `flash` and `keygen`, as processes.

use std::collections::{BTreeMap, BTreeSet};
use std::os::unix::fs::PermissionsExt;

use hoplabel::Table;
use hoplabel_router::wire::{Record, slot};
use hoplabel_tests::cli::Sandbox;
use object::{Object, ObjectSection};

use crate::support::*;

const REGION: u32 = 0x0800_8000;
/// For runs whose images are compared: with a key alone, the generation follows the clock.
const REPRODUCIBLE: [&str; 4] = ["--key", "key", "--generation", "7"];

/// The bytes that a file writes, by their addresses.
type Memory = BTreeMap<u32, u8>;

pub fn from_hex(file: &[u8]) -> Memory {
    let (mut memory, mut base) = (Memory::new(), 0);
    for record in ihex::Reader::new(std::str::from_utf8(file).unwrap()) {
        match record.unwrap() {
            ihex::Record::ExtendedLinearAddress(upper) => base = u32::from(upper) << 16,
            ihex::Record::Data { offset, value } => {
                memory.extend((base + u32::from(offset)..).zip(value))
            }
            other => assert_eq!(other, ihex::Record::EndOfFile),
        }
    }
    memory
}

fn from_uf2(file: &[u8]) -> Memory {
    let mut memory = Memory::new();
    for (number, block) in (0..).zip(file.chunks(512)) {
        let word = |index: usize| u32::from_le_bytes(block[4 * index..][..4].try_into().unwrap());
        let blocks = file.len() as u32 / 512;
        assert_eq!(block[..8], *b"UF2\nWQ]\x9E");
        assert_eq!(
            [2, 4, 5, 6, 7, 127].map(word),
            [0x2000, 256, number, blocks, 0x5775_5A57, 0x0AB1_6F30]
        );
        memory.extend((word(3)..).zip(block[32..][..256].iter().copied()));
    }
    memory
}

fn from_elf(file: &[u8]) -> Memory {
    let file = object::File::parse(file).unwrap();
    let slots =
        file.sections().filter(|section| section.name().unwrap().starts_with(".hoplabel_slot"));
    slots
        .flat_map(|section| (section.address() as u32..).zip(section.data().unwrap().to_vec()))
        .collect()
}

fn mode(sandbox: &Sandbox, name: &str) -> u32 {
    sandbox.path(name).metadata().unwrap().permissions().mode() & 0o777
}

fn manifest(sandbox: &Sandbox, folder: &str) -> Vec<(String, String)> {
    let mut reader = csv::Reader::from_path(sandbox.path(folder).join("manifest.csv")).unwrap();
    assert_eq!(reader.headers().unwrap().iter().take(2).collect::<Vec<_>>(), ["node", "file"]);
    reader.records().map(Result::unwrap).map(|row| (row[0].to_owned(), row[1].to_owned())).collect()
}

#[test]
fn all_formats_hold_the_same_key_and_record() {
    let sandbox = house();
    let peers = ["--peer", "gateway=lab", "--peer", "porch"];
    let provision = [&["provision", "house", "-o", "out"][..], &REPRODUCIBLE, &peers].concat();
    for format in ["hex", "bin", "uf2", "elf"] {
        sandbox.ok(&[&provision[..], &["--format", format, "--firmware", firmware()]].concat());
        assert_eq!(mode(&sandbox, &format!("out/hall.{format}")), 0o600);
    }
    let (hex, bin) = (sandbox.read("out/hall.hex"), sandbox.read("out/hall.bin"));
    let memory = from_hex(&hex);
    assert_eq!(from_uf2(&sandbox.read("out/hall.uf2")), memory);
    assert_eq!(from_elf(&sandbox.read("out/hall.elf")), memory);
    assert!(
        (REGION..).zip(&bin).all(|(address, byte)| memory.get(&address).unwrap_or(&0xFF) == byte)
    );
    // What an update has left in the second slot must not outlast flashing.
    assert_eq!(bin[16 * 1024..][..slot::RECORD_OFFSET + 8], [0; slot::RECORD_OFFSET + 8]);

    assert_eq!(
        hex::encode(slot::read_key(&bin).unwrap().0).as_bytes(),
        sandbox.read("key").trim_ascii()
    );
    let (table, record) = (
        Table::open(sandbox.path("house")).unwrap(),
        Record::decode(&bin[slot::RECORD_OFFSET..]).unwrap(),
    );
    let node = |name| table.network().find(name).unwrap();
    assert_eq!((record.name, record.label), ("hall", table.label_bytes(node("hall"))));
    assert_eq!(record.generation, 7);
    let peers = [("gateway", "lab"), ("porch", "porch")]
        .map(|(role, name)| (role, table.address(node(name)).as_bytes()));
    assert!(record.peers.map(|peer| (peer.role, peer.address)).eq(peers));

    sandbox.ok(&[&provision[..], &["--node", "hall"]].concat());
    assert_eq!(sandbox.read("out/hall.hex"), hex, "the default region is not the firmware's");
    assert!(manifest(&sandbox, "out").contains(&("hall".to_owned(), "hall.hex".to_owned())));
}

#[test]
fn names_never_leave_the_folder_collide_or_become_formulas() {
    let long = ["x".repeat(300), "x".repeat(301)];
    let names = [
        "../up", "/etc/x", "a/b", "a\\b", "a_b", "a_b.3", "Hall", "hall", "HALL", "..", "con",
        "manifest", "é", "è", "=1+1", "+1", "-rf", "@x", "'=quoted", &long[0], &long[1],
    ];
    let cables: String =
        names.windows(2).map(|pair| format!("\"{}\",\"{}\"\n", pair[0], pair[1])).collect();
    let sandbox = Sandbox::default();
    sandbox.write("odd.csv", format!("from,to\n{cables}"));
    sandbox.ok(&["encode", "odd.csv", "-o", "odd"]);
    sandbox.ok(&["provision", "odd", "-o", "out", "--format", "bin"]);

    let rows = manifest(&sandbox, "out");
    assert_eq!(
        rows.iter().map(|(_, file)| file.to_lowercase()).collect::<BTreeSet<_>>().len(),
        names.len()
    );
    assert_eq!(sandbox.path("out").read_dir().unwrap().count(), names.len() + 1);
    for (cell, file) in &rows {
        assert!(
            ![cell, file].iter().any(|text| text.starts_with(['=', '+', '-', '@'])),
            "{cell} {file}"
        );
        assert!(
            file.len() < 64 && !file.contains(['/', '\\']) && !file.starts_with("con."),
            "{file}"
        );
        let image = sandbox.read(&format!("out/{file}"));
        assert_eq!(
            Record::decode(&image[slot::RECORD_OFFSET..]).unwrap().name,
            cell.strip_prefix('\'').unwrap_or(cell)
        );
    }
}

#[test]
fn what_a_firmware_cannot_hold_is_refused_by_name_and_nothing_is_written() {
    let sandbox = house();
    sandbox.write("port.csv", HOUSE.replace("lab,0", "lab,5"));
    sandbox.ok(&["encode", "port.csv", "-o", "port"]);
    sandbox.write("long.csv", sandbox.ok(&["generate", "path", "2500"]));
    sandbox.ok(&["encode", "long.csv", "-o", "long", "--scheme", "table"]);
    sandbox.ok(&["provision", "house", "-o", "done", "--format", "elf", "--firmware", firmware()]);
    for (table, firmware, words) in [
        ("port", firmware(), &["\"lab\"", "port 5"][..]),
        ("long", firmware(), &["node \"0\"", "label of", "3072"]),
        ("house", "house.csv", &["house.csv", "ELF"]),
        ("house", "done/hall.elf", &["record region"]),
    ] {
        sandbox.refused(&["provision", table, "-o", "out", "--firmware", firmware], words);
        // That is too many nodes for QEMU in any case.
        let words = if table == "long" { &["at most 256"] } else { words };
        sandbox.refused(&["emulate", table, "--firmware", firmware], words);
    }
    sandbox.refused(&["provision", "house", "-o", "out", "--node", "kitchn"], &["kitchen"]);
    assert_eq!(
        sandbox.run(&["provision", "house", "-o", "out", "--format", "elf"]).status,
        Some(2)
    );
    assert!(!sandbox.path("out").exists());
}

#[test]
fn addresses_too_long_for_a_frame_are_refused() {
    let sandbox = house();
    let mut elf = std::fs::read(firmware()).unwrap();
    let descriptor = object::File::parse(&*elf)
        .unwrap()
        .section_by_name(".hoplabel")
        .unwrap()
        .file_range()
        .unwrap()
        .0;
    elf[descriptor as usize + 8..][..4].copy_from_slice(&70u32.to_le_bytes());
    sandbox.write("short.elf", elf);
    sandbox.refused(
        &["provision", "house", "-o", "out", "--firmware", "short.elf"],
        &["addresses of", "frames of 70"],
    );
}

#[test]
fn flash_downloads_with_verification_and_then_resets() {
    let sandbox = house();
    let script = "#!/bin/sh\necho \"$@\" >> calls\n[ $1 = reset ] && exit\nfor last; do :; done\n/bin/cp \"$last\" flashed\nexit $STATUS\n";
    sandbox.write("script", script);
    // Installed by another process, so that no test that forks meanwhile holds it open for writing.
    let mut install = std::process::Command::new("install");
    assert!(
        install
            .args(["-m", "755", "script", "probe-rs"])
            .current_dir(sandbox.path(""))
            .status()
            .unwrap()
            .success()
    );
    let flash = |path: &str, status: &str| {
        let mut command = sandbox.command(&["flash", "house", "--node", "lab", "--probe", "1:2"]);
        command
            .args(REPRODUCIBLE)
            .args(["--firmware", firmware()])
            .env("PATH", sandbox.path(path))
            .env("STATUS", status);
        let output = command.output().unwrap();
        (output.status.code(), String::from_utf8(output.stderr).unwrap())
    };
    let calls = || String::from_utf8(sandbox.read("calls")).unwrap();

    assert_eq!(flash("", "0").0, Some(0));
    let log = calls();
    let [download, reset] = log.lines().collect::<Vec<_>>()[..] else { panic!("{log}") };
    let image =
        download.strip_prefix("download --chip STM32F405RGTx --probe 1:2 --verify ").unwrap();
    assert!(!std::path::Path::new(image).exists());
    assert_eq!(reset, "reset --chip STM32F405RGTx --probe 1:2");
    let provision = ["provision", "house", "-o", "out", "--format", "elf"];
    sandbox.ok(&[&provision[..], &REPRODUCIBLE, &["--firmware", firmware()]].concat());
    assert_eq!(sandbox.read("flashed"), sandbox.read("out/lab.elf"));

    assert!(
        matches!(flash("", "3"), (Some(1), errors) if errors.contains("`probe-rs download` failed"))
    );
    assert_eq!(calls().lines().count(), 3, "a chip that failed was reset");
    assert!(
        matches!(flash("nowhere", "0"), (Some(1), errors) if errors.contains("not on the PATH"))
    );
}

#[test]
fn keys_are_private_distinct_and_never_overwritten() {
    let sandbox = house();
    let key = sandbox.read("key");
    sandbox.ok(&["keygen", "-o", "other"]);
    assert_ne!(sandbox.read("other"), key);
    sandbox.refused(&["keygen", "-o", "key"], &["exists"]);
    assert_eq!((sandbox.read("key"), mode(&sandbox, "key")), (key, 0o600));

    sandbox.refused(&["provision", "house", "-o", "out", "--key", "house.csv"], &["not a key"]);
    std::fs::set_permissions(sandbox.path("key"), std::fs::Permissions::from_mode(0o644)).unwrap();
    sandbox.refused(&["provision", "house", "-o", "out", "--key", "key"], &["chmod 600"]);
}
