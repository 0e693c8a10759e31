//! What the commands make of this board's firmware.

use std::collections::BTreeMap;

use object::read::elf::{ElfFile32, ProgramHeader};
use object::{LittleEndian as LE, elf};

use crate::{GENERATION, chain, firmware};

#[test]
fn a_uf2_file_is_the_elf_image_in_whole_sectors() {
    let (sandbox, _) = chain();
    let flags =
        ["--key", "key", "--generation", GENERATION, "--format", "elf", "--firmware", firmware()];
    sandbox.ok(&[&["provision", "chain", "-o", "elf"][..], &flags].concat());
    let image = sandbox.read("elf/c.elf");
    let mut expected = BTreeMap::new();
    for segment in ElfFile32::<LE>::parse(&*image).unwrap().elf_program_headers() {
        if segment.p_type(LE) == elf::PT_LOAD {
            expected.extend((segment.p_paddr(LE)..).zip(segment.data(LE, &*image).unwrap()));
        }
    }

    let file = sandbox.read("uf2/c.uf2");
    assert_eq!(file.len() % (16 * 512), 0);
    for (number, block) in (0..).zip(file.chunks(512)) {
        let start = u32::from_le_bytes(block[12..16].try_into().unwrap());
        assert_eq!(start % 4096, number % 16 * 256);
        for (address, byte) in (start..).zip(&block[32..][..256]) {
            assert_eq!(byte, expected.remove(&address).unwrap_or(&0xFF), "{address:#x}");
        }
    }
    assert_eq!(expected.first_key_value(), None);
}

#[test]
fn a_firmware_that_is_not_all_in_flash_gets_no_uf2_file() {
    let (sandbox, _) = chain();
    let mut bytes = std::fs::read(firmware()).unwrap();
    let first_segment = ElfFile32::<LE>::parse(&*bytes).unwrap().elf_header().e_phoff.get(LE);
    let address = first_segment as usize + std::mem::offset_of!(elf::ProgramHeader32<LE>, p_paddr);
    bytes[address..][..4].copy_from_slice(&0x2000_0000_u32.to_le_bytes());
    sandbox.write("in-ram.elf", bytes);
    sandbox.refused(
        &["provision", "chain", "-o", "out", "--format", "uf2", "--firmware", "in-ram.elf"],
        &["in-ram.elf", "not all of it is in the flash"],
    );
}

#[test]
fn emulate_says_that_qemu_has_no_rp2040() {
    let (sandbox, _) = chain();
    sandbox.refused(&["emulate", "chain", "--firmware", firmware()], &["no RP2040", "--native"]);
}
