//! The firmware for tools that read no ELF.
//!
//! The record region lies between the vector table and the code. One raw file of both would fill
//! it with zeros, so each side is kept apart.

use anyhow::{Result, anyhow};
use object::LittleEndian;
use object::elf::PT_LOAD;
use object::read::elf::{ElfFile32, ProgramHeader};

/// A gap up to this long only aligns what follows it.
const PADDING_BYTES: usize = 256;
const ERASED: u8 = 0xFF;
const HEX_LINE_BYTES: usize = 16;

/// Bytes that follow each other in flash.
pub struct Run {
    pub address: u32,
    pub bytes: Vec<u8>,
}

/// What an ELF puts into flash, in the order of the addresses.
pub fn runs(elf: &[u8]) -> Result<Vec<Run>> {
    let mut segments = ElfFile32::<LittleEndian>::parse(elf)?.elf_program_headers().to_vec();
    segments.retain(|segment| {
        segment.p_type(LittleEndian) == PT_LOAD && segment.p_filesz(LittleEndian) > 0
    });
    segments.sort_by_key(|segment| segment.p_paddr(LittleEndian));

    let mut runs: Vec<Run> = Vec::new();
    for segment in segments {
        let address = segment.p_paddr(LittleEndian);
        let bytes =
            segment.data(LittleEndian, elf).map_err(|()| anyhow!("the ELF is cut short"))?;
        match runs.last_mut() {
            Some(run) if (address - run.address) as usize <= run.bytes.len() + PADDING_BYTES => {
                run.bytes.resize((address - run.address) as usize, ERASED);
                run.bytes.extend(bytes);
            }
            _ => runs.push(Run { address, bytes: bytes.to_vec() }),
        }
    }
    Ok(runs)
}

/// The runs as Intel HEX.
pub fn hex(runs: &[Run]) -> Result<String> {
    let (mut records, mut last_upper) = (Vec::new(), None);
    for run in runs {
        let addresses = (run.address..).step_by(HEX_LINE_BYTES);
        for (address, line) in addresses.zip(run.bytes.chunks(HEX_LINE_BYTES)) {
            let upper = (address >> 16) as u16;
            if last_upper.replace(upper) != Some(upper) {
                records.push(ihex::Record::ExtendedLinearAddress(upper));
            }
            records.push(ihex::Record::Data { offset: address as u16, value: line.to_vec() });
        }
    }
    records.push(ihex::Record::EndOfFile);
    Ok(ihex::create_object_file_representation(&records)?)
}
