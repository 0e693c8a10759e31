//! Key files: 64 hex digits, readable by their owner alone.

use std::fs::{File, OpenOptions};
use std::io::{self, Read, Write};
use std::path::Path;

use crate::{Error, Key};

/// Makes a key from the system's randomness, and writes it to a new file.
///
/// # Errors
///
/// An existing file is never replaced: nodes that hold its key could not be updated any more.
pub fn create_key(path: &Path) -> Result<Key, Error> {
    let mut key = Key([0; Key::BYTES]);
    getrandom::fill(&mut key.0)
        .map_err(|error| io::Error::other(error.to_string()))
        .map_err(Error::io("the system's random numbers"))?;
    let mut file = create_private(path).map_err(|error| match error.kind() {
        io::ErrorKind::AlreadyExists => {
            Error::file(path, "it exists, and a key is never overwritten; choose another path")
        }
        _ => Error::io(path.display())(error),
    })?;
    if let Err(error) = writeln!(file, "{}", hex::encode(key.0)).and_then(|()| file.sync_all()) {
        _ = std::fs::remove_file(path);
        return Err(Error::io(path.display())(error));
    }
    Ok(key)
}

/// Reads a key file, unless others can read it too.
pub fn read_key(path: &Path) -> Result<Key, Error> {
    let mut file = File::open(path).map_err(Error::io(path.display()))?;
    let mut text = Vec::new();
    (&mut file).take(1024).read_to_end(&mut text).map_err(Error::io(path.display()))?;
    let digits = text.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(&text).trim_ascii();
    let mut key = Key([0; Key::BYTES]);
    hex::decode_to_slice(digits, &mut key.0)
        .map_err(|_| Error::file(path, "this is not a key, which is 64 hex digits"))?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::PermissionsExt;
        let metadata = file.metadata().map_err(Error::io(path.display()))?;
        if metadata.is_file() && metadata.permissions().mode() & 0o077 != 0 {
            return Err(Error::file(path, "others have access to this key; `chmod 600` it"));
        }
    }
    Ok(key)
}

/// Creates a file that only its owner can read.
pub(crate) fn create_private(path: &Path) -> io::Result<File> {
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.write(true).create_new(true).open(path)
}
