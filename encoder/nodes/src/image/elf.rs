//! Reads the runs of bytes in a firmware's ELF file, and adds others.
//!
//! Each new run becomes a segment, which QEMU loads, and a section, without which `probe-rs` and
//! `objcopy` would pass over it. The new header tables go at the end, so nothing in the file moves.

use object::elf::{self, FileHeader32, ProgramHeader32, SectionHeader32};
use object::read::elf::{FileHeader, ProgramHeader, SectionHeader};
use object::{LittleEndian as LE, U32, pod};

use super::Run;

/// What the file loads, at the addresses where it is stored.
pub(super) fn runs(file: &[u8]) -> Option<Vec<Run>> {
    let segments = FileHeader32::<LE>::parse(file).ok()?.program_headers(LE, file).ok()?;
    let loaded =
        segments.iter().filter(|each| each.p_type(LE) == elf::PT_LOAD && each.p_filesz(LE) > 0);
    // Segments that share their bytes could ask for any amount of memory.
    if loaded.clone().map(|each| u64::from(each.p_filesz(LE))).sum::<u64>() > file.len() as u64 {
        return None;
    }
    let run = |segment: &ProgramHeader32<LE>| {
        Some(Run { address: segment.p_paddr(LE), bytes: segment.data(LE, file).ok()?.to_vec() })
    };
    loaded.map(run).collect()
}

pub(super) fn with_runs(original: &[u8], runs: &[Run]) -> Option<Vec<u8>> {
    let mut header = *FileHeader32::<LE>::parse(original).ok()?;
    let mut segments = header.program_headers(LE, original).ok()?.to_vec();
    let mut sections = header.section_headers(LE, original).ok()?.to_vec();
    let names_index = header.section_strings_index(LE, original).ok()?.0;
    let mut names = sections.get(names_index)?.data(LE, original).ok()?.to_vec();

    let mut file = original.to_vec();
    let word = |value: u32| U32::new(LE, value);
    for (index, run) in runs.iter().enumerate() {
        let (address, size) = (word(run.address), word(run.bytes.len() as u32));
        let offset = word(append(&mut file, &run.bytes));
        let segment = ProgramHeader32 {
            p_type: U32::new(LE, elf::PT_LOAD),
            p_offset: offset,
            p_vaddr: address,
            p_paddr: address,
            p_filesz: size,
            p_memsz: size,
            p_flags: U32::new(LE, elf::PF_R),
            p_align: word(1),
        };
        // Loaded segments are listed in the order of their addresses.
        let is_later = |other: &ProgramHeader32<LE>| {
            other.p_type.get(LE) == elf::PT_LOAD && other.p_vaddr.get(LE) > run.address
        };
        segments.insert(segments.iter().position(is_later).unwrap_or(segments.len()), segment);

        let mut section: SectionHeader32<LE> = *sections.first()?;
        section.sh_name = word(names.len() as u32);
        section.sh_type.set(LE, elf::SHT_PROGBITS);
        section.sh_flags.set_u64(LE, elf::SHF_ALLOC).ok()?;
        (section.sh_addr, section.sh_offset, section.sh_size) = (address, offset, size);
        section.sh_addralign = word(1);
        sections.push(section);
        names.extend(format!(".hoplabel_slot{index}\0").bytes());
    }

    sections[names_index].sh_offset = word(append(&mut file, &names));
    sections[names_index].sh_size = word(names.len() as u32);
    header.e_phoff = word(append(&mut file, pod::bytes_of_slice(&segments)));
    header.e_shoff = word(append(&mut file, pod::bytes_of_slice(&sections)));
    header.e_phnum.set(LE, segments.len().try_into().ok()?);
    header.e_shnum.set(LE, sections.len().try_into().ok()?);
    file[..size_of_val(&header)].copy_from_slice(pod::bytes_of(&header));
    Some(file)
}

/// Adds bytes at the next aligned offset, and gives that offset.
fn append(file: &mut Vec<u8>, bytes: &[u8]) -> u32 {
    let offset = file.len().next_multiple_of(4);
    file.resize(offset, 0);
    file.extend(bytes);
    offset as u32
}
