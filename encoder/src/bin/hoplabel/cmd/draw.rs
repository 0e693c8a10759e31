use std::path::PathBuf;

use anyhow::Context;
use hoplabel::draw::{Detail, DrawOptions, Picture};
use hoplabel::write_whole;

use crate::files::{TableArg, refuse_overwriting};
use crate::input::is_dash;
use crate::output;
use crate::progress::Bar;

/// Draw the network as an SVG picture
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    table: TableArg,
    /// The SVG file to write, or - for standard output
    #[arg(short, long, value_name = "FILE.svg")]
    output: PathBuf,
    /// Highlight the route that the labels give between two nodes
    #[arg(long, num_args = 2, value_names = ["FROM", "TO"], action = clap::ArgAction::Set, allow_hyphen_values = true)]
    route: Vec<String>,
    /// What to write into the picture [default: as much as stays readable]
    #[arg(long)]
    detail: Option<DetailArg>,
    /// Compute a layout even if the topology file had coordinates
    #[arg(long)]
    ignore_coordinates: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum DetailArg {
    /// Only the names along the route
    Dots,
    /// Names, and the ports along the route
    Names,
    /// Names, and the ports of every cable
    Ports,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        refuse_overwriting(&self.table.table, &self.output)?;
        let table = self.table.open()?;
        let mut options = DrawOptions::default();
        if let [from, to] = self.route.as_slice() {
            options.route = Some((self.table.find(&table, from)?, self.table.find(&table, to)?));
        }
        options.detail = self.detail.map(|detail| match detail {
            DetailArg::Dots => Detail::Dots,
            DetailArg::Names => Detail::Names,
            DetailArg::Ports => Detail::Ports,
        });
        options.ignore_coordinates = self.ignore_coordinates;

        let picture = Picture::new(&table, &options, &Bar::new())?;
        if is_dash(&self.output) {
            return output::print(|out| Ok(picture.write_svg(out)?));
        }
        write_whole(&self.output, |file| picture.write_svg(file))
            .with_context(|| format!("cannot write {}", self.output.display()))
    }
}
