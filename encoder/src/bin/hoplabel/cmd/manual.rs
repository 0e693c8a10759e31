//! Shell completions and manual pages, made from the command line's own definition.

use std::path::PathBuf;

use anyhow::Context;

use crate::output;

/// Print the completion script for a shell
#[derive(clap::Args)]
pub struct Completions {
    /// The shell
    shell: clap_complete::Shell,
}

impl Completions {
    pub fn run(self, mut definition: clap::Command) -> anyhow::Result<()> {
        // The generator panics if it cannot write, so it never sees a pipe.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut definition, "hoplabel", &mut script);
        output::print(|out| Ok(out.write_all(&script)?))
    }
}

/// Print the manual page
#[derive(clap::Args)]
pub struct Man {
    /// Write it into this folder instead, with a page for each command
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
}

impl Man {
    pub fn run(self, definition: clap::Command) -> anyhow::Result<()> {
        let Some(folder) = self.output else {
            return output::print(|out| Ok(clap_mangen::Man::new(definition).render(out)?));
        };
        std::fs::create_dir_all(&folder)
            .and_then(|()| clap_mangen::generate_to(definition, &folder))
            .with_context(|| format!("cannot write into {}", folder.display()))
    }
}
