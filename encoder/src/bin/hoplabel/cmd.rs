//! The commands, one module each.

mod analyze;
mod decode;
mod draw;
mod encode;
mod export;
mod generate;
mod info;
mod labels;
mod manual;
mod nodes;
mod ports;
mod query;
mod route;
mod verify;

#[derive(clap::Subcommand)]
pub enum Command {
    Encode(encode::Args),
    Info(info::Args),
    Labels(labels::Args),
    Ports(ports::Args),
    Query(query::Args),
    Decode(decode::Args),
    Route(route::Args),
    Verify(verify::Args),
    Export(export::Args),
    Generate(generate::Args),
    Analyze(analyze::Args),
    Draw(draw::Args),
    #[command(flatten)]
    Nodes(nodes::Command),
    Completions(manual::Completions),
    Man(manual::Man),
}

impl Command {
    /// `definition` gives the whole command line, for the commands that describe it.
    pub fn run(self, definition: fn() -> clap::Command) -> anyhow::Result<()> {
        match self {
            Self::Encode(args) => args.run(),
            Self::Info(args) => args.run(),
            Self::Labels(args) => args.run(),
            Self::Ports(args) => args.run(),
            Self::Query(args) => args.run(),
            Self::Decode(args) => args.run(),
            Self::Route(args) => args.run(),
            Self::Verify(args) => args.run(),
            Self::Export(args) => args.run(),
            Self::Generate(args) => args.run(),
            Self::Analyze(args) => args.run(),
            Self::Draw(args) => args.run(),
            Self::Nodes(command) => command.run(),
            Self::Completions(args) => args.run(definition()),
            Self::Man(args) => args.run(definition()),
        }
    }
}
