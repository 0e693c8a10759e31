use clap::builder::PossibleValuesParser;
use hoplabel::generate::{self, FAMILIES};

use crate::output;
use crate::usage::{self, WrongCall};

/// Print the cable list of a synthetic network
#[derive(clap::Args)]
#[command(after_help = kinds())]
pub struct Args {
    /// The family, from the list below
    #[arg(hide_possible_values = true)]
    #[arg(value_parser = PossibleValuesParser::new(FAMILIES.iter().map(|family| family.kind)))]
    kind: String,
    /// A number, or numbers joined by x
    size: String,
    /// The random seed, for a random family [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
}

fn kinds() -> String {
    let lines = FAMILIES.iter().map(|family| {
        format!("\n  {:22}{}", format!("{} {}", family.kind, family.example), family.description)
    });
    format!("Kinds:{}", lines.collect::<String>())
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let family = FAMILIES.iter().find(|family| family.kind == self.kind);
        let is_fixed = family.is_some_and(|family| !family.is_random);
        let has_ports = family.is_some_and(|family| family.has_ports);
        let seed = ("--seed", is_fixed && self.seed.is_some());
        usage::warn_of_ignored([seed], &format!("on a {}, which is not random", self.kind));
        let network = generate::network(&self.kind, &self.size, self.seed.unwrap_or(0))
            .map_err(|error| WrongCall(error.into()))?;
        output::print(|out| {
            writeln!(out, "{}", if has_ports { "from,from_port,to,to_port" } else { "from,to" })?;
            for cable in network.cables() {
                let [from, to] = cable.ends.map(|end| network.name(end.node));
                let [from_port, to_port] = cable.ends.map(|end| end.port);
                if has_ports {
                    writeln!(out, "{from},{from_port},{to},{to_port}")?;
                } else {
                    writeln!(out, "{from},{to}")?;
                }
            }
            Ok(())
        })
    }
}
