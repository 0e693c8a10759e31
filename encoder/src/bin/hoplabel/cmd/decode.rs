use std::path::PathBuf;

use anyhow::{Context, bail};
use hoplabel::decoder::{Address, Label, Route};

use crate::lines::Lines;
use crate::output::{self, counted};

/// Read LABEL<tab>ADDRESS lines in hex, and print DISTANCE<tab>PORT as a node would compute them
#[derive(clap::Args)]
pub struct Args {
    /// The lines, or - for standard input
    #[arg(default_value = "-")]
    file: PathBuf,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let mut lines = Lines::open(&self.file)?;
        let (mut failures, mut first_failure) = (0, None);
        output::print(|out| {
            while let Some(line) = lines.next_line()? {
                match decode(&line) {
                    Ok(Route::Via { port, distance }) => writeln!(out, "{distance}\t{port}")?,
                    Ok(Route::Here) => writeln!(out, "0\t-")?,
                    Ok(Route::Unreachable) => writeln!(out, "-\t-")?,
                    Err(error) => {
                        writeln!(out, "error\t{error:#}")?;
                        failures += 1;
                        first_failure.get_or_insert_with(|| error.context(lines.place()));
                    }
                }
                if lines.is_idle() {
                    out.flush()?;
                }
            }
            Ok(())
        })?;
        match first_failure {
            Some(error) => {
                Err(error.context(format!("{} got no answer, first", counted(failures, "line"))))
            }
            None => Ok(()),
        }
    }
}

fn decode(line: &str) -> anyhow::Result<Route> {
    let [label, address] = line.split_whitespace().collect::<Vec<_>>()[..] else {
        bail!("expected a label and an address with a tab between them");
    };
    let label = hex::decode(label).context("the label is not hex")?;
    let address = hex::decode(address).context("the address is not hex")?;
    Ok(Label::new(&label)?.route(Address::new(&address))?)
}
