//! The commands that put a table on nodes and talk to them.

mod check;
mod commission;
mod counters;
mod discover;
mod emulate;
mod feed;
mod flags;
mod flash;
mod identify;
mod keygen;
mod listen;
mod ping;
mod provision;
mod report;
mod send;
mod trace;
mod update;

#[derive(clap::Subcommand)]
pub enum Command {
    Provision(provision::Args),
    Flash(flash::Args),
    Emulate(Box<emulate::Args>),
    Ping(ping::Args),
    Trace(trace::Args),
    Counters(counters::Args),
    Check(check::Args),
    Keygen(keygen::Args),
    Update(update::Args),
    Discover(discover::Args),
    Commission(Box<commission::Args>),
    Identify(identify::Args),
    Send(send::Args),
    Listen(listen::Args),
}

impl Command {
    pub fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Provision(args) => args.run(),
            Self::Flash(args) => args.run(),
            Self::Emulate(args) => args.run(),
            Self::Ping(args) => args.run(),
            Self::Trace(args) => args.run(),
            Self::Counters(args) => args.run(),
            Self::Check(args) => args.run(),
            Self::Keygen(args) => args.run(),
            Self::Update(args) => args.run(),
            Self::Discover(args) => args.run(),
            Self::Commission(args) => args.run(),
            Self::Identify(args) => args.run(),
            Self::Send(args) => args.run(),
            Self::Listen(args) => args.run(),
        }
    }
}
