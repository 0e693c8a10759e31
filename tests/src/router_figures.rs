//! Measures the router: its size, its cost for each frame, and what its repairs add to a path.

use std::collections::BTreeSet;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use hoplabel::nodes::{Emulator, EmulatorOptions, Firmware, Format, Provisioning, provision};
use hoplabel::{NodeId, Silent, Table};
use hoplabel_router::wire::{Cable, Frame, Kind, Record, TableId};
use object::{Object, ObjectSection, ObjectSymbol, SectionKind};
use xtask::firmware::Variant;

use crate::dead_nodes::hops_where;

/// Where the RAM of every board starts.
pub(crate) const RAM_ADDRESS: u64 = 0x2000_0000;
/// Where the program `forwarding-cost` reads its script.
const SCRIPT_ADDRESS: u32 = 0x0808_0000;

/// What a firmware takes of the chip.
#[derive(Clone, Copy, Debug)]
pub struct Size {
    /// Code, constants and initial values, without the record region.
    pub flash_bytes: u64,
    /// Every static, and the whole stack that is set aside.
    pub ram_bytes: u64,
    /// That stack.
    pub stack_bytes: u64,
    /// The RAM that it is linked for.
    pub linked_ram_bytes: u64,
}

/// The size of one build of the firmware.
pub fn size(variant: Variant<'_>) -> Result<Size> {
    let elf = std::fs::read(variant.build()?)?;
    let elf = object::File::parse(&*elf)?;
    let above_start = |name| {
        let symbol = elf.symbol_by_name(name).with_context(|| format!("there is no {name}"))?;
        anyhow::Ok(symbol.address() - RAM_ADDRESS)
    };
    // The word that outlasts a reset is the last.
    let (stack_bytes, linked_ram_bytes) =
        (above_start("_stack_start")?, above_start("_reset_note")? + 4);
    let mut size =
        Size { flash_bytes: 0, ram_bytes: stack_bytes + 4, stack_bytes, linked_ram_bytes };
    // Sections that are not loaded have no address.
    for section in elf.sections().filter(|section| section.address() != 0) {
        if section.kind() != SectionKind::UninitializedData {
            size.flash_bytes += section.size();
        }
        if section.address() >= RAM_ADDRESS {
            size.ram_bytes += section.size();
        }
    }
    Ok(size)
}

/// Cortex-M4 instructions to forward one frame.
#[derive(Clone, Copy, Debug)]
pub struct Forwarding {
    /// From the last byte in to the first byte out, over the frames that were measured.
    pub mean: u64,
    /// The most for any of them.
    pub worst: u64,
    /// The mean of all the work, with that before the last byte and until the router is idle.
    pub total: u64,
}

/// What the full router takes to read, check, route and write a frame with 16 bytes of payload,
/// polling its six links meanwhile. The UARTs' interrupts are not counted.
///
/// It is measured under QEMU at 8 nodes spread over the table, toward up to 250 destinations each.
pub fn forwarding(table: &Table) -> Result<Forwarding> {
    let elf = Variant { program: "forwarding-cost", ..Variant::default() }.build()?;
    let provisioning = Provisioning::new(table);
    let spread =
        |count| table.network().nodes().step_by(table.network().node_count().div_ceil(count));
    let mut costs = Vec::new();
    for node in spread(8) {
        let folder = tempfile::tempdir()?;
        provision(
            &provisioning,
            &[node],
            Some(&Firmware::open(&elf)?),
            Format::Elf,
            folder.path(),
            &Silent,
        )?;
        let manifest =
            csv::Reader::from_path(folder.path().join("manifest.csv"))?.into_records().next();
        let image = manifest.context("the manifest is empty")??[1].to_owned();
        let destinations: Vec<_> = spread(250).filter(|&to| to != node).collect();
        std::fs::write(
            folder.path().join("script"),
            script(table, &provisioning.record(node), &destinations)?,
        )?;

        let output = assert_cmd::Command::new("qemu-system-arm")
            .args(["-M", "netduinoplus2", "-nodefaults", "-display", "none", "-icount", "shift=8"])
            // A panic resets the chip, which would run the script again until the timeout.
            .arg("-no-reboot")
            .args(["-semihosting-config", "enable=on,target=native", "-kernel", &image])
            .args(["-device", &format!("loader,file=script,addr={SCRIPT_ADDRESS},force-raw=on")])
            .current_dir(folder.path())
            .timeout(Duration::from_secs(300))
            .output()?;
        ensure!(
            output.status.success(),
            "QEMU failed: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        let text = String::from_utf8_lossy(&output.stdout);
        let before = costs.len();
        for line in text.lines().filter_map(|line| line.strip_prefix("cost ")) {
            let numbers = line.split(' ').map(str::parse).collect::<Result<Vec<u64>, _>>()?;
            if let [delay, total, forwarded @ (1..)] = numbers[..] {
                costs.push([delay, total]);
                ensure!(forwarded as usize == costs.len() - before, "a frame was dropped");
            }
        }
        ensure!(costs.len() - before == destinations.len(), "not every frame was forwarded");
    }
    let worst = costs.iter().map(|cost| cost[0]).max().context("the table has one node")?;
    let mean = |which: usize| {
        costs.iter().map(|cost| cost[which]).sum::<u64>().div_ceil(costs.len() as u64)
    };
    Ok(Forwarding { mean: mean(0), worst, total: mean(1) })
}

/// A greeting from each neighbour, and then a packet for each destination, on each port in turn.
fn script(table: &Table, record: &[u8], destinations: &[NodeId]) -> Result<Vec<u8>> {
    let record = Record::decode(record)?;
    let mut script = Vec::new();
    let mut add = |port: u16, frame: &Frame<'_>| -> Result<()> {
        let mut buffer = [0; u8::MAX as usize];
        let bytes = frame.encode(&mut buffer)?;
        script.extend([u8::try_from(port)?, bytes.len() as u8].iter().chain(bytes));
        Ok(())
    };
    for cable in record.cables {
        add(cable.port, &Frame::local(Kind::Greeting, &greeting(record.identity.table, &cable)))?;
    }
    let pairs = destinations.iter().zip(destinations.iter().rev());
    for ((&to, &from), port) in pairs.zip((0..5).cycle()) {
        let [destination, source] = [to, from].map(|node| table.address(node).as_bytes());
        let frame = Frame::local(Kind::Data, b"sixteen bytes...");
        add(
            port,
            &Frame {
                table: record.identity.table,
                hop_limit: record.hop_limit,
                destination,
                source,
                ..frame
            },
        )?;
    }
    Ok(script)
}

/// The greeting from the other end of a cable, laid out as `docs/wire-format.md` says.
fn greeting(table: TableId, cable: &Cable<'_>) -> Vec<u8> {
    fn int(mut value: u32) -> Vec<u8> {
        let mut bytes = Vec::new();
        while value >= 0x80 {
            bytes.push(value as u8 | 0x80);
            value >>= 7;
        }
        bytes.push(value as u8);
        bytes
    }
    let (serial, present, up, period_ms) = ([1; 12], [1], [3], int(1000));
    let (port, node) = (int(cable.neighbour_port.into()), int(cable.neighbour));
    [&serial[..], &port, &present, &table.0, &node, &up, &period_ms].concat()
}

/// What repairs cost, over every packet whose path meets the one dead cable.
#[derive(Clone, Copy, Debug, Default)]
pub struct Repairs {
    /// How many cuts were tried: one for each link whose loss does not split the network.
    pub cuts: usize,
    /// How many packets met a dead cable. Each arrived.
    pub packets: usize,
    /// Hops above those of the path with the cable up.
    pub mean_extra_hops: f64,
    /// The most of those.
    pub worst_extra_hops: usize,
    /// Hops above those of a shortest path without the cable, which no repair could beat.
    pub mean_above_best: f64,
    /// The longest time until both ends had noticed a cut, in greeting periods.
    pub worst_periods_to_notice: f64,
}

/// Cuts each cable in turn in a native emulation, and sends each packet that would have crossed it.
/// The table must be in hops.
///
/// # Errors
///
/// If a packet is lost, crosses the dead cable, or is not back on its path once the cable is.
pub fn repairs(table: &Table) -> Result<Repairs> {
    let network = table.network();
    let mut emulator = Emulator::native(&Provisioning::new(table), EmulatorOptions::default())?;
    let pairs: Vec<_> =
        network.nodes().flat_map(|from| network.nodes().map(move |to| (from, to))).collect();
    let intact = emulator.trace(&pairs)?;
    let ends = network.cables().iter().map(|cable| cable.ends.map(|end| end.node));
    let mut repairs = Repairs::default();
    for link @ [a, b] in ends.clone().filter(|[a, b]| a != b).collect::<BTreeSet<_>>() {
        let dead = (ends.clone().filter(|&other| other == link).count() == 1).then_some(link);
        let is_live = |a: NodeId, b: NodeId| dead != Some([a.min(b), a.max(b)]);
        let best: Vec<_> = network.nodes().map(|from| hops_where(network, from, is_live)).collect();
        if best[a][b].is_none() {
            continue;
        }
        let crosses = |path: &[NodeId]| path.windows(2).any(|hop| hop == [a, b] || hop == [b, a]);
        let (met, before): (Vec<_>, Vec<_>) = pairs
            .iter()
            .zip(&intact)
            .filter(|(_, journey)| crosses(&journey.path))
            .map(|(&pair, journey)| (pair, journey))
            .unzip();

        emulator.cut(a, b)?;
        repairs.cuts += 1;
        repairs.worst_periods_to_notice =
            repairs.worst_periods_to_notice.max(emulator.settle()?.as_secs_f64());
        for ((&(from, to), before), after) in met.iter().zip(&before).zip(emulator.trace(&met)?) {
            let [from_name, to_name, a, b] = [from, to, a, b].map(|node| network.name(node));
            let is_sound = after.delivered && (dead.is_none() || !crosses(&after.path));
            ensure!(is_sound, "from {from_name} to {to_name}, with {a} - {b} cut: {after:?}");
            let extra = after.path.len() - before.path.len();
            repairs.packets += 1;
            repairs.mean_extra_hops += extra as f64;
            repairs.worst_extra_hops = repairs.worst_extra_hops.max(extra);
            repairs.mean_above_best += (after.path.len() - 1 - best[from][to].unwrap_or(0)) as f64;
        }
        emulator.restore(a, b)?;
        ensure!(emulator.trace(&[(a, b)])?[0].path == [a, b], "a restored cable is not used again");
    }
    repairs.mean_extra_hops /= repairs.packets.max(1) as f64;
    repairs.mean_above_best /= repairs.packets.max(1) as f64;
    Ok(repairs)
}
