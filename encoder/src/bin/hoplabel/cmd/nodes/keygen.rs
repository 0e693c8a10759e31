use std::path::PathBuf;

use crate::input::is_dash;
use crate::output;
use crate::usage;

/// Make a network's key, with which its nodes can be updated in the field
#[derive(clap::Args)]
pub struct Args {
    /// The key file, which must not exist yet
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        usage::refuse_if(is_dash(&self.output), "a key is never printed; give -o a file")?;
        hoplabel::nodes::create_key(&self.output)?;
        let path = self.output.display();
        output::print(|out| {
            Ok(writeln!(out, "wrote {path}; keep a copy, since no node gives its key back")?)
        })
    }
}
