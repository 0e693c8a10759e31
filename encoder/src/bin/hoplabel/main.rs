//! The `hoplabel` command: a thin layer over the library.

mod cmd;
mod files;
mod input;
mod lines;
mod output;
mod progress;
mod usage;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

/// Routes a fixed network along shortest paths from small labels, with no routing table
#[derive(Parser)]
#[command(name = "hoplabel", version)]
struct Cli {
    #[command(subcommand)]
    command: cmd::Command,
}

fn main() -> ExitCode {
    match Cli::parse().command.run(Cli::command) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if output::is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            output::note(format_args!("error: {}", output::with_advice(&error)));
            if error.is::<usage::WrongCall>() { ExitCode::from(2) } else { ExitCode::FAILURE }
        }
    }
}
