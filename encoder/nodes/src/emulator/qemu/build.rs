//! What each node runs.

use std::path::PathBuf;
use std::rc::Rc;

use hoplabel_encoder::NodeId;
use hoplabel_router::wire::Abilities;

use crate::emulator::options::EmulatorOptions;
use crate::emulator::panel::Panel;
use crate::image::Image;
use crate::{Error, Firmware, Format, Provisioning, manifest};

/// A firmware, as far as running it goes.
pub(super) struct Build {
    pub path: PathBuf,
    pub machine: String,
    pub region_address: u32,
    pub serial_address: u32,
    pub abilities: Abilities,
    /// The format strings of its log.
    pub formats: Option<defmt_decoder::Table>,
}

/// What a node's record region is loaded from.
pub(super) enum Load {
    Hex(Vec<u8>),
    /// An image that `provision` wrote.
    File(PathBuf),
    /// It is in the build's own file.
    Nothing,
}

impl Build {
    fn of(firmware: &Firmware) -> Result<Rc<Self>, Error> {
        let board = firmware.board();
        if !firmware.is_for_qemu() {
            let problem = match board.chip {
                "RP2040" => {
                    "QEMU has no RP2040; emulate the network with --native, or another board's build"
                }
                _ => "this build is for real chips; `cargo xtask firmware` builds the one for QEMU",
            };
            return Err(Error::file(&firmware.path, problem));
        }
        Ok(Rc::new(Self {
            path: firmware.path.clone(),
            machine: board.qemu_machine.to_owned(),
            region_address: board.region_address,
            serial_address: board.serial_address,
            abilities: board.abilities,
            formats: defmt_decoder::Table::parse(&firmware.elf).map_err(|error| {
                Error::file(&firmware.path, format_args!("its log cannot be decoded: {error}"))
            })?,
        }))
    }

    /// The host's UART comes after the ports.
    pub fn host_uart(&self) -> Option<usize> {
        (!self.abilities.has(Abilities::NO_HOST)).then_some(self.abilities.ports as usize)
    }
}

/// The build and the record of each node. An image in an ELF file brings its own build.
pub(super) fn of_nodes(
    provisioning: &Provisioning<'_>,
    firmware: &Firmware,
    panel: &Panel,
    options: &EmulatorOptions,
) -> Result<Vec<(Rc<Build>, Load)>, Error> {
    let (common, table) = (Build::of(firmware)?, provisioning.table);
    let files =
        options.images.as_ref().map(|folder| manifest::images(folder, table)).transpose()?;
    let of_node = |node: NodeId| {
        let is_blank =
            node.index() >= table.network().node_count() || options.blank.contains(&node);
        let file = files.as_ref().filter(|_| !is_blank).map(|files| {
            let unlisted = || format!("the manifest lists no image for {:?}", panel.name(node));
            files[node].clone().ok_or_else(|| Error::Request(unlisted()))
        });
        let file = file.transpose()?;
        if let Some(elf) =
            file.as_ref().filter(|file| file.extension().is_some_and(|it| it == "elf"))
        {
            return Ok((Build::of(&Firmware::open_image(elf)?)?, Load::Nothing));
        }
        let nodes = if is_blank { &[][..] } else { &[node] };
        let record = provisioning.fitted_records(nodes, &common.abilities)?.pop();
        let image = Image::new(&firmware.board(), provisioning, record.as_deref());
        let load = match file {
            Some(file) => Load::File(file),
            None => Load::Hex(image.render(Format::Hex, None)?),
        };
        Ok((common.clone(), load))
    };
    let checked = |node| of_node(node).and_then(|it| check_ports(&it.0, panel, node).map(|()| it));
    panel.nodes().map(checked).collect()
}

fn check_ports(build: &Build, panel: &Panel, node: NodeId) -> Result<(), Error> {
    let ports = build.abilities.ports;
    let mut used = panel.cables_of(node).map(|(near, _)| near.port);
    let Some(port) = used.find(|&port| u32::from(port) >= ports) else { return Ok(()) };
    let problem = format!("the wiring uses its port {port}, and the board has {ports} ports");
    Err(Error::unfit(panel.name(node), problem, None))
}
