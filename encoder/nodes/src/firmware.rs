//! A firmware's ELF file, and what it says about its board.

use std::io::Read;
use std::path::{Path, PathBuf};

use hoplabel_encoder::{Capacity, Network};
use hoplabel_router::wire::{Abilities, Descriptor, slot};
use object::LittleEndian;
use object::read::elf::{ElfFile32, ProgramHeader};
use object::{Object, ObjectSection};

use crate::Error;
use crate::record::{capacity, check_ports};

/// Far above any microcontroller's firmware with its debug information.
const MAX_ELF_BYTES: u64 = 256 << 20;

const DEFAULT_SLOT_BYTES: u32 = 16 * 1024;

pub(crate) const STM32F4_UF2_FAMILY: u32 = 0x5775_5A57;

/// What is assumed without a firmware: the STM32F405's record region, and no limit but its size.
pub(crate) const DEFAULT_BOARD: Descriptor<'static> = Descriptor {
    abilities: Abilities::new(u32::MAX, u32::MAX, DEFAULT_SLOT_BYTES - slot::RECORD_OFFSET as u32),
    region_address: 0x0800_8000,
    region_bytes: 2 * DEFAULT_SLOT_BYTES,
    uf2_family: STM32F4_UF2_FAMILY,
    serial_address: 0,
    chip: "",
    qemu_machine: "",
};

/// A build of the router for some board.
#[derive(Debug)]
pub struct Firmware {
    pub(crate) path: PathBuf,
    pub(crate) elf: Vec<u8>,
    descriptor: Vec<u8>,
}

impl Firmware {
    /// Reads an ELF file that has a router's [descriptor](Descriptor), and no record yet.
    pub fn open(path: &Path) -> Result<Self, Error> {
        let firmware = Self::open_image(path)?;
        if firmware.has_record() {
            let problem =
                "it has bytes in its record region; give the firmware itself, not a node's image";
            return Err(Error::file(path, problem));
        }
        Ok(firmware)
    }

    /// The same for a file that may hold a node's record too.
    pub(crate) fn open_image(path: &Path) -> Result<Self, Error> {
        let mut elf = Vec::new();
        std::fs::File::open(path)
            .and_then(|file| file.take(MAX_ELF_BYTES + 1).read_to_end(&mut elf))
            .map_err(Error::io(path.display()))?;
        let descriptor =
            descriptor_of(&elf).map_err(|problem| Error::file(path, problem))?.to_vec();
        Ok(Self { path: path.to_owned(), elf, descriptor })
    }

    /// Whether this build is for QEMU, and not for real chips.
    pub fn is_for_qemu(&self) -> bool {
        !self.board().qemu_machine.is_empty()
    }

    /// Whether this build takes updates through the network.
    pub fn takes_updates(&self) -> bool {
        self.board().abilities.has(Abilities::UPDATE)
    }

    /// What this build leaves for the labels of `network`, in records without peers.
    ///
    /// # Errors
    ///
    /// If a node has a cable on a port that the board lacks, which no scheme can help.
    pub fn capacity(&self, network: &Network) -> Result<Capacity, Error> {
        let abilities = self.board().abilities;
        let has_port = |port| u32::from(port) < abilities.ports;
        network.nodes().try_for_each(|node| check_ports(network, node, &abilities, has_port))?;
        Ok(capacity(network, &[abilities]))
    }

    pub(crate) fn board(&self) -> Descriptor<'_> {
        Descriptor::decode(&self.descriptor).expect("it was checked when the file was read")
    }

    fn has_record(&self) -> bool {
        let start = u64::from(self.board().region_address);
        let end = start + u64::from(self.board().region_bytes);
        let file = ElfFile32::<LittleEndian>::parse(&*self.elf);
        file.iter().flat_map(|file| file.elf_program_headers()).any(|segment| {
            let address = u64::from(segment.p_paddr(LittleEndian));
            let bytes = u64::from(segment.p_filesz(LittleEndian));
            segment.p_type(LittleEndian) == object::elf::PT_LOAD
                && address.max(start) < (address + bytes).min(end)
        })
    }
}

fn descriptor_of(elf: &[u8]) -> Result<&[u8], &'static str> {
    if elf.len() as u64 > MAX_ELF_BYTES {
        return Err("it is larger than 256 MB, which is the limit for a firmware");
    }
    let file = ElfFile32::<LittleEndian>::parse(elf).map_err(|_| {
        "this is not a whole, 32-bit, little-endian ELF file; `cargo xtask firmware` builds one"
    })?;
    let section = file.section_by_name(Descriptor::SECTION).and_then(|section| section.data().ok());
    let section = section.ok_or("this is not a hoplabel router: it has no section `.hoplabel`")?;
    let board = Descriptor::decode(section)
        .ok_or("its section `.hoplabel` is damaged, or needs a newer hoplabel")?;

    let start = u64::from(board.region_address);
    let end = start + u64::from(board.region_bytes);
    let slot_bytes = slot::RECORD_OFFSET as u64 + u64::from(board.abilities.record_bytes);
    if end > 1 << 32 || board.region_bytes > 1 << 24 || 2 * slot_bytes > end - start {
        return Err("its section `.hoplabel` gives a record region that cannot be right");
    }
    Ok(section)
}
