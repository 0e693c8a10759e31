//! How long `check`, `update`, `commission` and data take on cables of 115,200 baud, in emulated time.

use std::time::Duration;

use anyhow::{Result, ensure};
use hoplabel::nodes::{Host, UpdateOptions, check, update};
use hoplabel::{EncodeOptions, NodeId, Scheme, Silent, generate};
use hoplabel_router::wire::Kind;
use hoplabel_tests::encode;
use hoplabel_tests::field::{self, BusyLine, KEY, Stream, TIMEOUT};
use hoplabel_tests::transfer::transfer;
use serde_json::json;

use crate::report::{Report, count};

/// A corner of a grid, or the end of a chain.
const ATTACHED: NodeId = NodeId::new(0);
const NOISE: f64 = 1.0 / 2000.0;
const ECHO_INTERVAL: Duration = Duration::from_millis(40);

pub fn all(report: &Report) -> Result<()> {
    checks_and_updates(report)?;
    commissioning(report)?;
    transfers(report)
}

fn commissioning(report: &Report) -> Result<()> {
    let (mut rows, mut figures) = (Vec::new(), Vec::new());
    for (kind, size) in
        [("grid", "10x10"), ("holes", "11x10"), ("grid", "32x32"), ("holes", "34x34")]
    {
        let wiring = encode(generate::network(kind, size, 0)?, Scheme::Separator);
        let mut emulator = field::blank_network(&wiring, field::options())?;
        let begun = emulator.elapsed();
        let (table, nodes) = field::commission(&mut Host::new(emulator.line(ATTACHED), TIMEOUT))?;
        let (name, seconds) =
            (format!("{kind} {size}"), (emulator.elapsed() - begun).as_secs_f64());
        figures.push(
            json!({"network": name, "scheme": table.scheme(), "nodes": nodes, "seconds": seconds}),
        );
        rows.push(vec![name, table.scheme().to_string(), count(nodes), format!("{seconds:.1}")]);
    }
    report.json("commissioning", &figures)?;
    report.table("commissioning", "network | scheme | nodes | seconds", 2, &rows)
}

fn transfers(report: &Report) -> Result<()> {
    let table = encode(generate::network("path", "11", 0)?, Scheme::Product);
    let (mut rows, mut figures) = (Vec::new(), Vec::new());
    for bytes in [16, 64, 200] {
        let run = |noise, is_confirmed| {
            let mut options = field::options();
            options.noise = noise;
            transfer(field::network(&table, options)?, &table, 1000, bytes, is_confirmed)
        };
        let runs = [run(0.0, false)?, run(0.0, true)?, run(NOISE, false)?, run(NOISE, true)?];
        let (speeds, arrived) =
            (runs.map(|run| run.bytes_per_second as usize), runs.map(|run| run.arrived));
        figures.push(json!({"payload": bytes, "bytes_per_second": speeds, "arrived": arrived}));
        rows.push(
            [bytes, speeds[0], speeds[1], arrived[2], arrived[3], speeds[3]].map(count).into(),
        );
    }
    report.json("transfers", &figures)?;
    let heading = "payload | plain, bytes/s | confirmed, bytes/s | noisy: plain arrive | confirmed arrive | confirmed, bytes/s";
    report.table("transfers", heading, 0, &rows)
}

fn checks_and_updates(report: &Report) -> Result<()> {
    let (mut rows, mut figures) = (Vec::new(), Vec::new());
    for (kind, size, echo_ends) in [
        ("path", "10", ["9", "0"]),
        ("grid", "10x10", ["5_9", "5_0"]),
        ("grid", "32x32", ["16_20", "16_11"]),
        ("path", "270", ["139", "130"]),
    ] {
        let network = || generate::network(kind, size, 0);
        let old = encode(network()?, Scheme::Separator);
        let new = hoplabel::encode(network()?, &EncodeOptions::default(), &Silent)?.table;
        let name = format!("{kind} {size}");
        let mut emulator = field::network(&old, field::options())?;

        let begun = emulator.elapsed();
        let checked = check(&mut Host::new(emulator.line(ATTACHED), TIMEOUT), &old, &Silent)?;
        ensure!(checked.differences.is_empty(), "{name}: {}", checked.differences[0]);
        let check_time = (emulator.elapsed() - begun).as_secs_f64();

        let [from, to] = echo_ends.map(|name| old.network().find(name));
        let echo = field::packet(&old, to?, Kind::Echo, &[7; 16]);
        let mut streams = [Stream::new(from?, echo, ECHO_INTERVAL)];
        let begun = emulator.elapsed();
        let line = BusyLine { port: emulator.host_port(ATTACHED), streams: &mut streams };
        update(
            &mut Host::new(line, TIMEOUT),
            &old,
            &new,
            &KEY,
            &UpdateOptions::default(),
            &Silent,
        )?;
        let update_time = (emulator.elapsed() - begun).as_secs_f64();
        let [stream] = &mut streams;
        stream.finish(&mut emulator)?;

        let (sent, lost) = (stream.sent, stream.sent - stream.replies);
        figures.push(json!({
            "network": name, "check": check_time, "update": update_time, "sent": sent, "lost": lost,
        }));
        let seconds = [check_time, update_time].map(|time| format!("{time:.1}"));
        rows.push([vec![name], seconds.into(), vec![count(sent), count(lost)]].concat());
    }
    report.json("management", &figures)?;
    report.table("management", "network | check | update | echoes sent | lost", 1, &rows)
}
