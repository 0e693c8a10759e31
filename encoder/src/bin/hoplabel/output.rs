//! Standard output for results, and standard error for all else. Unlike `println!`, neither panics
//! when its pipe is closed.

use std::fmt::{self, Display};
use std::io::{self, BufWriter, Write};

/// Runs `write` on buffered standard output.
pub fn print(write: impl FnOnce(&mut dyn Write) -> anyhow::Result<()>) -> anyhow::Result<()> {
    let mut stdout = BufWriter::with_capacity(1 << 16, Stdout(io::stdout().lock()));
    let written = write(&mut stdout);
    stdout.flush()?;
    written
}

/// Prints `value` as one line of JSON.
pub fn print_json(value: &impl serde::Serialize) -> anyhow::Result<()> {
    let json = serde_json::to_string(value)?;
    print(|out| Ok(writeln!(out, "{json}")?))
}

/// Prints a line on standard error.
pub fn note(line: impl Display) {
    _ = writeln!(io::stderr(), "{line}");
}

pub fn warn(warning: impl Display) {
    note(format_args!("warning: {warning}"));
}

/// The error with all its causes, and the flags that would settle it.
pub fn with_advice(error: &anyhow::Error) -> String {
    format!("{error:#}{}", error.chain().map(hoplabel::advice::for_error).collect::<String>())
}

/// Whether the reader of standard output has gone. Any other broken pipe is a real error.
pub fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let causes = error.chain().filter_map(|cause| cause.downcast_ref::<io::Error>()?.get_ref());
    causes.into_iter().any(|cause| cause.is::<ClosedPipe>())
}

#[derive(Debug, thiserror::Error)]
#[error("standard output is closed")]
struct ClosedPipe;

/// Marks its errors as standard output's.
struct Stdout(io::StdoutLock<'static>);

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes).map_err(mark)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush().map_err(mark)
    }
}

fn mark(error: io::Error) -> io::Error {
    match error.kind() {
        io::ErrorKind::BrokenPipe => io::Error::other(ClosedPipe),
        kind => io::Error::new(kind, format!("cannot write standard output: {error}")),
    }
}

/// Shows a name as one field of a TSV line.
pub struct Tsv<'a>(pub &'a str);

impl Display for Tsv<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut rest = self.0;
        while let Some(at) = rest.find(['\t', '\n', '\r', '\\']) {
            let escape = match rest.as_bytes()[at] {
                b'\t' => 't',
                b'\n' => 'n',
                b'\r' => 'r',
                _ => '\\',
            };
            write!(f, "{}\\{escape}", &rest[..at])?;
            rest = &rest[at + 1..];
        }
        f.write_str(rest)
    }
}

/// The name that [`Tsv`] shows as `field`. A backslash that starts no escape stands for itself.
pub fn unescape_tsv(field: &str) -> String {
    let unescape =
        |piece: &str| piece.replace(r"\t", "\t").replace(r"\n", "\n").replace(r"\r", "\r");
    field.split(r"\\").map(unescape).collect::<Vec<_>>().join(r"\")
}

/// Shows a value, or `-` where there is none.
pub struct OrDash<T>(pub Option<T>);

impl<T: Display> Display for OrDash<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Some(value) => value.fmt(f),
            None => f.write_str("-"),
        }
    }
}

/// Shows a count and its noun, such as "1 node" or "2 nodes".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The size of a network, in words.
pub fn network_counts(nodes: usize, links: usize, components: usize) -> String {
    [counted(nodes, "node"), counted(links, "link"), counted(components, "component")].join(", ")
}
