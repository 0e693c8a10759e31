//! An emulated network in a process of its own, for other commands to talk to.

use std::io::{BufRead, BufReader, Lines, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use crate::cli::Sandbox;

/// A running `emulate --attach`, with its console.
#[derive(Debug)]
pub struct Attached {
    /// The process.
    pub child: Child,
    /// The path of the serial port.
    pub terminal: String,
    output: Lines<BufReader<ChildStdout>>,
}

impl Attached {
    /// Runs `emulate` with these arguments, and waits until the network is up.
    pub fn start(sandbox: &Sandbox, arguments: &[&str]) -> Self {
        Self::start_with(sandbox, arguments, |_| {})
    }

    /// The same, after `adjust` has seen the command.
    pub fn start_with(
        sandbox: &Sandbox,
        arguments: &[&str],
        adjust: impl FnOnce(&mut Command),
    ) -> Self {
        let mut command =
            sandbox.command(&[&["emulate", "--console", "--quiet"], arguments].concat());
        adjust(command.stdin(Stdio::piped()).stdout(Stdio::piped()));
        let mut child = command.spawn().expect("hoplabel starts");
        let mut output = BufReader::new(child.stdout.take().expect("it is piped")).lines();
        let terminal = output.next().and_then(Result::ok).expect("the emulator comes up");
        Self { child, terminal, output }
    }

    /// Gives the console's answer.
    pub fn tell(&mut self, line: &str) -> String {
        writeln!(self.child.stdin.as_mut().expect("it is piped"), "{line}").expect("it listens");
        self.next_line()
    }

    /// Its next line of output, such as the path of a further serial port.
    pub fn next_line(&mut self) -> String {
        self.output.next().and_then(Result::ok).expect("it answers")
    }

    /// The arguments, and those that lead to the terminal.
    pub fn with<'a>(&'a self, arguments: &[&'a str]) -> Vec<&'a str> {
        [arguments, &["--serial", &self.terminal, "--timeout", "60"]].concat()
    }
}

impl Drop for Attached {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}
