//! Builds the static library for C.

mod archive;

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use crate::cargo;
use crate::cross::{self, target_dir};

const FILE: &str = "libhoplabel_c.a";
/// The features that are not schemes. Each brings in the router.
const ROUTER_FEATURES: [&str; 7] =
    ["router", "wiring", "repair", "update", "broadcast", "confirm", "listen"];
/// A router is built for size, except for its decoder.
const ROUTER_PROFILE: [&str; 2] = [
    "--config=profile.c-library.opt-level='s'",
    "--config=profile.c-library.package.hoplabel-decoder.opt-level=3",
];

/// `cargo xtask c-library`: builds the library, and prints its path.
pub fn run(mut arguments: &[&str]) -> Result<()> {
    let (mut target, mut features, mut output) = (None, Vec::new(), None);
    while !arguments.is_empty() {
        arguments = match *arguments {
            ["--features", list, ref rest @ ..] => {
                features.extend(list.split([',', ' ']).filter(|name| !name.is_empty()));
                rest
            }
            ["-o", path, ref rest @ ..] => {
                output = Some(PathBuf::from(path));
                rest
            }
            [name, ref rest @ ..] if target.is_none() && !name.starts_with('-') => {
                target = Some(name);
                rest
            }
            _ => bail!("usage: cargo xtask c-library [TARGET] [--features LIST] [-o FILE]"),
        };
    }
    let output = output.unwrap_or_else(|| usual_path(target, &features));
    build_at(&output, target, &features)?;
    println!("{}", output.display());
    Ok(())
}

/// The path of `libhoplabel_c.a` for `target`, or for the host. It has every scheme unless
/// `features` names some.
pub fn build(target: Option<&str>, features: &[&str]) -> Result<PathBuf> {
    let path = usual_path(target, features);
    build_at(&path, target, features).map(|()| path)
}

fn usual_path(target: Option<&str>, features: &[&str]) -> PathBuf {
    target_dir().join(target.unwrap_or("")).join("c-library").join(features.join("-")).join(FILE)
}

fn build_at(path: &Path, target: Option<&str>, features: &[&str]) -> Result<()> {
    // Apart from the finished libraries, which have the same name.
    let workshop = target_dir().join("c-parts");
    fs::create_dir_all(&workshop)?;
    // Held until cargo's archive is read, against builds with other features.
    let lock = File::create(workshop.join(".lock"))?;
    lock.lock()?;

    let mut command = match target {
        Some(target) => cross::cargo("build", ".", target)?,
        None => {
            let mut command = cargo();
            command.arg("build");
            command
        }
    };
    command.args(["--quiet", "--locked", "--package=hoplabel-c", "--profile=c-library"]);
    command.args(["--features", &features.join(",")]).env("CARGO_TARGET_DIR", &workshop);
    if features.iter().any(|name| !ROUTER_FEATURES.contains(name)) {
        command.arg("--no-default-features");
    }
    if features.iter().any(|name| ROUTER_FEATURES.contains(name)) {
        command.args(ROUTER_PROFILE);
    }
    crate::run(&mut command)?;

    let whole = fs::read(workshop.join(target.unwrap_or("")).join("c-library").join(FILE))?;
    let is_bare_metal = target.is_some_and(|target| target.contains("-none"));
    let library = archive::without_runtime(&whole, is_bare_metal)?;
    replace(path, &library).with_context(|| format!("cannot write {}", path.display()))
}

/// Leaves a file alone that has these bytes already, so that a C build does not link again.
fn replace(path: &Path, bytes: &[u8]) -> std::io::Result<()> {
    if fs::read(path).is_ok_and(|old| old == bytes) {
        return Ok(());
    }
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    // A linker may be reading the old one.
    let draft = path.with_extension("draft");
    fs::write(&draft, bytes)?;
    fs::rename(draft, path)
}
