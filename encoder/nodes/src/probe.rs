//! Flashing through a debug probe, by running `probe-rs`.

use std::ffi::OsStr;
use std::io::{self, Write};
use std::process::Command;

use hoplabel_encoder::NodeId;

use crate::image::Image;
use crate::{Error, Firmware, Format, Key, Provisioning};

/// What `probe-rs` is told besides the image.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ProbeOptions {
    /// The chip, if not the one that the firmware names.
    pub chip: Option<String>,
    /// Which of several probes, as `VID:PID` or `VID:PID:SERIAL`.
    pub probe: Option<String>,
}

/// Writes the firmware, the key and the node's record, reads them back, and resets the chip.
///
/// Without a node, the chip gets no record: it waits for one from an [update](super::update).
/// What `probe-rs` prints goes to standard error.
pub fn flash(
    provisioning: &Provisioning<'_>,
    node: Option<NodeId>,
    firmware: &Firmware,
    options: &ProbeOptions,
) -> Result<(), Error> {
    let board = firmware.board();
    let record = provisioning.fitted_records(node.as_slice(), &board.abilities)?.pop();
    download(&Image::new(&board, provisioning, record.as_deref()), firmware, options)
}

/// Like [`flash`] without a node, and so without a table file. The chip refuses updates up to
/// `generation`.
pub fn flash_blank(
    key: &Key,
    generation: u32,
    firmware: &Firmware,
    options: &ProbeOptions,
) -> Result<(), Error> {
    download(&Image::blank(&firmware.board(), key, generation), firmware, options)
}

fn download(image: &Image, firmware: &Firmware, options: &ProbeOptions) -> Result<(), Error> {
    let board = firmware.board();
    let elf = image.render(Format::Elf, Some(firmware))?;
    // A temporary file is readable by its owner alone, as one that holds the key must be.
    let file = tempfile::NamedTempFile::with_suffix(".elf")
        .and_then(|mut file| file.write_all(&elf).map(|()| file.into_temp_path()))
        .map_err(Error::io("a temporary file for the image"))?;

    let run = |verb: &str, arguments: &[&OsStr]| {
        let mut command = Command::new("probe-rs");
        command.args([verb, "--chip", options.chip.as_deref().unwrap_or(board.chip)]);
        command.args(options.probe.iter().flat_map(|probe| ["--probe", probe]));
        match command.args(arguments).stdout(io::stderr()).status() {
            Ok(status) if status.success() => Ok(()),
            Ok(status) => Err(Error::Tool(format!("`probe-rs {verb}` failed with {status}"))),
            Err(error) if error.kind() == io::ErrorKind::NotFound => Err(Error::Tool(
                "probe-rs is not on the PATH; `cargo install probe-rs-tools` installs it".into(),
            )),
            Err(error) => Err(Error::io("probe-rs")(error)),
        }
    };
    run("download", &["--verify".as_ref(), file.as_ref()])?;
    run("reset", &[])
}
