//! Measures how much of their stack STM32F100 nodes use under load.
//!
//! A script stands in for QEMU on the `PATH`. It has the real one fill the stack with a pattern, and
//! open a monitor through which that memory is read afterwards.

use std::io::{Read, Write};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::net::UnixStream;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use hoplabel::nodes::{Line, SerialLine};
use hoplabel::{Scheme, Table};
use hoplabel_router::wire::{Kind, Trace};
use xtask::firmware::{Board, Variant};

use crate::attached::Attached;
use crate::cli::Sandbox;
use crate::field::packet;
use crate::router_figures::{RAM_ADDRESS, size};

const PAINT: u8 = 0xA5;
/// The count of starts, at the stack's far end.
const COUNT_BYTES: usize = 4;
/// A tree, which takes `product` its deepest way. Only the gateway has a host port.
const CABLES: &str = "from,to\ngateway,a\na,b\na,c\nb,d\nb,e\nc,f\n";
const FLOOD_ROUNDS: usize = 40;

/// The most bytes of stack that any node used, while a network of these builds forwarded floods of
/// every kind of packet, answered its host, and unless they are `small` took an update.
pub fn high_water(program: &str, scheme: Scheme, small: bool) -> Result<u64> {
    xtask::setup::qemu()?;
    let (sandbox, scheme) = (Sandbox::default(), scheme.to_string());
    let variant = Variant {
        board: Board::Stm32f100,
        program,
        small,
        schemes: Some(&scheme),
        ..Variant::default()
    };
    let [with_host, without] = [false, true].map(|no_host| Variant { no_host, ..variant }.build());
    let [with_host, without] = [with_host?, without?].map(|path| path.display().to_string());
    sandbox.write("cables.csv", CABLES);
    sandbox.write("renamed.csv", CABLES.replace(",f", ",g"));
    sandbox.ok(&["encode", "cables.csv", "--scheme", &scheme, "-o", "table"]);
    sandbox.ok(&["encode", "renamed.csv", "--scheme", &scheme, "-o", "new"]);
    sandbox.ok(&["keygen", "-o", "key"]);
    let provision =
        ["provision", "table", "-o", "out", "--format=elf", "--key=key", "--peer=gateway"];
    sandbox.ok(&[&provision[..], &["--firmware", &without]].concat());
    sandbox.ok(&[&provision[..], &["--firmware", &with_host, "--node=gateway"]].concat());

    let stack_bytes = size(variant)?.stack_bytes;
    sandbox.write("paint", vec![PAINT; stack_bytes as usize]);
    let emulate = ["table", "--firmware", &without, "--images=out", "--attach=gateway"];
    let path = path_with_stand_in(&sandbox)?;
    let network = Attached::start_with(&sandbox, &emulate, |command| _ = command.env("PATH", path));

    flood(&Table::open(sandbox.path("table"))?, &network)?;
    sandbox.ok(&network.with(&["counters", "table"]));
    if !small {
        sandbox.ok(&network.with(&["check", "table"]));
        sandbox.ok(&network.with(&["update", "table", "new", "--key=key"]));
        flood(&Table::open(sandbox.path("new"))?, &network)?;
    }

    let mut most = 0;
    for monitor in std::fs::read_dir(sandbox.path("monitors"))? {
        let stack = read_memory(&monitor?.path(), &sandbox, stack_bytes)?;
        most = most.max(stack.iter().skip(COUNT_BYTES).skip_while(|&&byte| byte == PAINT).count());
    }
    Ok(most as u64)
}

/// With `-no-reboot`, a node whose stack overflows ends the emulation.
fn path_with_stand_in(sandbox: &Sandbox) -> Result<String> {
    let script = format!(
        "#!/bin/sh\nPATH=${{PATH#*:}} exec qemu-system-arm \"$@\" -no-reboot \
         -monitor unix:monitors/$$,server=on,wait=off \
         -device loader,file=paint,addr={RAM_ADDRESS},force-raw=on\n"
    );
    std::fs::create_dir(sandbox.path("monitors"))?;
    sandbox.write("qemu-system-arm", script);
    std::fs::set_permissions(sandbox.path("qemu-system-arm"), PermissionsExt::from_mode(0o755))?;
    Ok(format!("{}:{}", sandbox.path("").display(), std::env::var("PATH")?))
}

fn flood(table: &Table, network: &Attached) -> Result<()> {
    let mut line = SerialLine::open(&network.terminal, 115_200)?;
    let trace = postcard::to_stdvec(&Trace::default())?;
    for to in table.network().nodes().cycle().take(FLOOD_ROUNDS * table.network().node_count()) {
        for (kind, payload) in
            [(Kind::Data, &[1][..]), (Kind::Echo, &[0x55; 50]), (Kind::Trace, &trace)]
        {
            line.send(&packet(table, to, kind, payload))?;
        }
        line.receive()?;
    }
    Ok(())
}

fn read_memory(monitor: &Path, sandbox: &Sandbox, bytes: u64) -> Result<Vec<u8>> {
    let mut monitor = UnixStream::connect(monitor)?;
    writeln!(monitor, "memsave {RAM_ADDRESS} {bytes} \"memory\"")?;
    // One prompt greets, and the next says that the command is done.
    let mut said = Vec::new();
    while String::from_utf8_lossy(&said).matches("(qemu)").count() < 2 {
        let mut byte = [0];
        monitor.read_exact(&mut byte).context("QEMU has ended")?;
        said.extend(byte);
    }
    let memory = sandbox.read("memory");
    ensure!(memory.len() as u64 == bytes, "QEMU says: {}", String::from_utf8_lossy(&said));
    Ok(memory)
}
