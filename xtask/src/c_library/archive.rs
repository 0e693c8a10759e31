//! Takes Rust's runtime out of a static library.
//!
//! rustc puts its own `memcpy`, division and floating-point routines into every static library, and
//! a linker takes each from the first archive that has it. Without them, the C toolchain's serve
//! both the program and the library.

use std::ops::Range;

use anyhow::{Result, ensure};
use object::read::elf::ElfFile32;
use object::{BinaryFormat, LittleEndian, Object, ObjectSection, ObjectSymbol};

const MAGIC: &[u8] = b"!<arch>\n";
const MEMBER_HEADER_BYTES: usize = 60;
/// Where a member's header has its size, in decimal.
const SIZE_FIELD: Range<usize> = 48..58;

/// An archive of only the crate's own object, into which link-time optimisation has put all its
/// dependencies. One for a system without ELF stays as it is.
pub fn without_runtime(whole: &[u8], is_bare_metal: bool) -> Result<Vec<u8>> {
    let is_own = |file: &object::File<'_>| {
        file.format() == BinaryFormat::Elf && file.symbol_by_name("hoplabel_route").is_some()
    };
    let mut objects =
        members(whole).filter_map(|bytes| Some((bytes, object::File::parse(bytes).ok()?)));
    let Some((own, file)) = objects.find(|(_, file)| is_own(file)) else {
        ensure!(!is_bare_metal, "the archive lacks the crate's object");
        return Ok(whole.to_vec());
    };
    let defined = file.symbols().filter(|symbol| symbol.is_global() && !symbol.is_undefined());
    let exports: Vec<_> = defined
        .filter_map(|symbol| symbol.name().ok())
        .filter(|name| name.starts_with("hoplabel_"))
        .collect();

    let mut object = own.to_vec();
    if is_bare_metal && let Some(header) = stack_note_header(own) {
        // A header of zeros is an inactive section, which leaves the others' numbers as they are.
        object[header].fill(0);
    }
    archive(&object, &exports)
}

/// The contents of each member.
fn members(archive: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut rest = archive.strip_prefix(MAGIC);
    std::iter::from_fn(move || {
        let (header, body) = rest?.split_at_checked(MEMBER_HEADER_BYTES)?;
        let size: usize = str::from_utf8(&header[SIZE_FIELD]).ok()?.trim_end().parse().ok()?;
        rest = body.get(size.next_multiple_of(2)..);
        body.get(..size)
    })
}

/// Where the header of `.note.GNU-stack` is. Bare-metal GCC writes no such section, and GNU ld warns
/// if only some objects have one.
fn stack_note_header(object: &[u8]) -> Option<Range<usize>> {
    let file = ElfFile32::<LittleEndian>::parse(object).ok()?;
    let index = file.section_by_name(".note.GNU-stack")?.index().0;
    let bytes = usize::from(file.elf_header().e_shentsize.get(LittleEndian));
    let start = file.elf_header().e_shoff.get(LittleEndian) as usize + index * bytes;
    Some(start..start + bytes)
}

/// A System V archive of one object, with the index that linkers search.
fn archive(object: &[u8], exports: &[&str]) -> Result<Vec<u8>> {
    let names: Vec<u8> = exports.iter().flat_map(|name| name.bytes().chain([0])).collect();
    let index_bytes = (4 + 4 * exports.len() + names.len()).next_multiple_of(2);
    let object_at = u32::try_from(MAGIC.len() + MEMBER_HEADER_BYTES + index_bytes)?;
    let count = u32::try_from(exports.len())?;
    let offsets = object_at.to_be_bytes().repeat(exports.len());
    let index = [&count.to_be_bytes()[..], &offsets, &names].concat();
    Ok([MAGIC, &member("/", &index), &member("hoplabel.o/", object)].concat())
}

fn member(name: &str, contents: &[u8]) -> Vec<u8> {
    let (time, user, group, mode, size) = (0, 0, 0, 644, contents.len());
    let header = format!("{name:<16}{time:<12}{user:<6}{group:<6}{mode:<8}{size:<10}`\n");
    [header.as_bytes(), contents, &b"\n"[..size % 2]].concat()
}
