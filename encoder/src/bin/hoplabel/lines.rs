//! Reads line-by-line input as a stream, whatever its line ends and byte order mark.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use anyhow::{Context, ensure};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::input::{is_dash, source_name};

/// Room for the largest label and address in hex.
const MAX_LINE_BYTES: usize = 1 << 24;

/// The lines of a file or of standard input.
pub struct Lines {
    reader: BufReader<Box<dyn Read>>,
    name: String,
    number: usize,
    after_return: bool,
}

impl Lines {
    pub fn open(path: &Path) -> anyhow::Result<Self> {
        let name = source_name(path);
        let source: Box<dyn Read> = match is_dash(path) {
            true => Box::new(io::stdin().lock()),
            false => Box::new(File::open(path).with_context(|| name.clone())?),
        };
        let text = DecodeReaderBytesBuilder::new().strip_bom(true).build(source);
        Ok(Self { reader: BufReader::new(Box::new(text)), name, number: 0, after_return: false })
    }

    /// Where the last line was, for a message.
    pub fn place(&self) -> String {
        format!("{}, line {}", self.name, self.number)
    }

    /// Whether the next line may have to be waited for. Output is flushed then, so that a program
    /// can hold a dialogue over two pipes.
    pub fn is_idle(&self) -> bool {
        self.reader.buffer().trim_ascii().is_empty()
    }

    /// The next line that is not blank. Bytes that are not UTF-8 become U+FFFD.
    pub fn next_line(&mut self) -> anyhow::Result<Option<String>> {
        let mut line = Vec::new();
        loop {
            let buffer = self.reader.fill_buf().with_context(|| self.name.clone())?;
            let end = memchr::memchr2(b'\n', b'\r', buffer);
            let (at_end, ending) = (buffer.is_empty(), end.map(|end| buffer[end]));
            line.extend_from_slice(&buffer[..end.unwrap_or(buffer.len())]);
            let used = end.map_or(buffer.len(), |end| end + 1);
            self.reader.consume(used);
            let too_long = line.len() > MAX_LINE_BYTES;
            ensure!(
                !too_long,
                "{}, line {}: longer than {MAX_LINE_BYTES} bytes",
                self.name,
                self.number + 1
            );
            if ending.is_none() && !at_end {
                continue;
            }
            let completes_crlf = self.after_return && line.is_empty() && ending == Some(b'\n');
            self.number += usize::from(!completes_crlf);
            self.after_return = ending == Some(b'\r');
            if !line.trim_ascii().is_empty() {
                return Ok(Some(String::from_utf8_lossy(&line).into_owned()));
            } else if at_end {
                return Ok(None);
            }
            line.clear();
        }
    }
}
