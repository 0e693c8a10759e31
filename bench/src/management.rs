//! How long `check` and `update` take on cables of 115,200 baud, in emulated time.

use std::time::Duration;

use anyhow::{Result, ensure};
use hoplabel::nodes::{Host, UpdateOptions, check, update};
use hoplabel::{EncodeOptions, NodeId, Scheme, Silent, generate};
use hoplabel_router::wire::Kind;
use hoplabel_tests::encode;
use hoplabel_tests::field::{self, BusyLine, KEY, Stream, TIMEOUT};
use serde_json::json;

use crate::report::{Report, count};

/// A corner of a grid, or the end of a chain.
const ATTACHED: NodeId = NodeId::new(0);
const ECHO_INTERVAL: Duration = Duration::from_millis(40);

pub fn all(report: &Report) -> Result<()> {
    let (mut rows, mut figures) = (Vec::new(), Vec::new());
    for (kind, size) in [("path", "10"), ("grid", "10x10"), ("grid", "32x32"), ("path", "270")] {
        let network = || generate::network(kind, size, 0);
        let old = encode(network()?, Scheme::Separator);
        let new = hoplabel::encode(network()?, &EncodeOptions::default(), &Silent)?.table;
        let (name, nodes) = (format!("{kind} {size}"), old.network().node_count());
        let mut emulator = field::network(&old, field::options())?;

        let begun = emulator.elapsed();
        let checked = check(&mut Host::new(emulator.line(ATTACHED), TIMEOUT), &old, &Silent)?;
        ensure!(checked.differences.is_empty(), "{name}: {}", checked.differences[0]);
        let check_time = (emulator.elapsed() - begun).as_secs_f64();

        let [from, to] = [nodes - 1, nodes - 10].map(NodeId::new);
        let echo = field::packet(&old, to, Kind::Echo, &[7; 16]);
        let mut streams = [Stream::new(from, echo, ECHO_INTERVAL)];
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
