//! The build for real Raspberry Pi Picos, run under rp2040js from the files that `provision` wrote.

mod images;
mod links;
mod network;
mod picos;

use std::path::PathBuf;
use std::sync::OnceLock;

use hoplabel::Table;
use hoplabel_tests::cli::Sandbox;
use xtask::firmware::{Board, Variant};

/// Every port is on it, and cables join PIO to PIO and to the hardware UART.
const CHAIN: &str = "\
from,from_port,to,to_port
a,0,b,1
b,2,c,3
c,4,d,0
d,1,e,0
e,3,f,4
";
/// Given, because one that follows the clock would make the images of two runs differ.
const GENERATION: &str = "1";

fn firmware() -> &'static str {
    static BUILT: OnceLock<PathBuf> = OnceLock::new();
    BUILT
        .get_or_init(|| Variant { board: Board::Rp2040, ..Variant::default() }.build().unwrap())
        .to_str()
        .unwrap()
}

/// Labels the cables as the table file `name`.
fn encode(sandbox: &Sandbox, name: &str, cables: &str) -> Table {
    sandbox.write("cables.csv", cables);
    sandbox.ok(&["encode", "cables.csv", "-o", name]);
    Table::open(sandbox.path(name)).unwrap()
}

/// A folder with the table file `chain`, a key `key`, and the chain's UF2 files in `uf2`.
fn chain() -> (Sandbox, Table) {
    let sandbox = Sandbox::default();
    let table = encode(&sandbox, "chain", CHAIN);
    sandbox.ok(&["keygen", "-o", "key"]);
    let flags =
        ["--key", "key", "--generation", GENERATION, "--format", "uf2", "--firmware", firmware()];
    let outcome = sandbox.run(&[&["provision", "chain", "-o", "uf2"][..], &flags].concat());
    assert_eq!((outcome.status, &*outcome.stderr), (Some(0), ""));
    (sandbox, table)
}
