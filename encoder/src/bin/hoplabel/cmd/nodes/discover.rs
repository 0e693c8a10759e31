use std::path::PathBuf;

use anyhow::Context;
use hoplabel::Network;
use hoplabel::nodes::discover;
use hoplabel::read::{Options, Source};

use super::flags::SerialFlags;
use crate::files::{Draft, refuse_overwriting_key};
use crate::input::is_dash;
use crate::output::{self, counted};
use crate::progress::Bar;

/// Find every board and cable from the attached node, and write them as a cable list
#[derive(clap::Args)]
pub struct Args {
    /// Where to write the cable list, or - for standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    serial: SerialFlags,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        refuse_overwriting_key(&self.output)?;
        let draft = (!is_dash(&self.output)).then(|| Draft::beside(&self.output)).transpose()?;
        let found = discover(&mut self.serial.open()?, &Bar::new())?;
        found.warnings().iter().for_each(output::warn);
        let network = found.network()?;
        let list = cable_list(&network).context("cannot make the cable list")?;
        warn_unless_read_back(&list, &network);
        let (nodes, cables) =
            (counted(network.node_count(), "node"), counted(network.cables().len(), "cable"));
        match draft {
            Some(draft) => {
                draft.finish(&list)?;
                output::print(|out| Ok(writeln!(out, "found {nodes} and {cables}")?))?;
            }
            None => output::print(|out| Ok(out.write_all(&list)?))?,
        }
        anyhow::ensure!(found.is_complete(), "the list lacks the boards that did not respond");
        Ok(())
    }
}

fn cable_list(network: &Network) -> anyhow::Result<Vec<u8>> {
    let mut list = csv::Writer::from_writer(Vec::new());
    list.write_record(["from", "from_port", "to", "to_port"])?;
    // The space keeps a spreadsheet from running a name as a formula, and `encode` drops it.
    let cell = |node| match network.name(node) {
        name if name.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠', '\t', '\r']) => {
            format!(" {name}")
        }
        name => name.to_owned(),
    };
    for cable in network.cables() {
        list.write_record(
            cable.ends.map(|end| [cell(end.node), end.port.to_string()]).as_flattened(),
        )?;
    }
    for node in network.nodes().filter(|&node| network.ports(node).len() == 0) {
        list.write_record([&cell(node), "", "", ""])?;
    }
    Ok(list.into_inner()?)
}

/// `encode` tidies what people type, and a name may look like that.
fn warn_unless_read_back(list: &[u8], network: &Network) {
    let links = |network: &Network| -> Vec<_> {
        let ends = network.cables().iter().map(|cable| cable.ends);
        let links = ends.filter(|[a, b]| a.node != b.node);
        links.map(|ends| ends.map(|end| (network.name(end.node).to_owned(), end.port))).collect()
    };
    let is_read_back = |literal| {
        let mut options = Options::default();
        (options.literal, options.refuse_doubts) = (literal, true);
        let read =
            Source::from_reader("cables.csv", list).and_then(|source| source.topology(&options));
        read.is_ok_and(|read| links(&read.network) == links(network))
    };
    if !is_read_back(false) {
        output::warn(match is_read_back(true) {
            true => "`encode` needs --literal to take these names as they are",
            false => "`encode` will not read this list as it is meant; `commission` needs no list",
        });
    }
}
