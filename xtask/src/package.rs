//! Checks that the packages work for someone who has no checkout.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use xtask::{LIBRARIES, cargo, output_of, root, run};

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Installs `hoplabel` from the built packages and from the last commit, and tries each.
pub fn check() -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let (scratch, build_folder) = (scratch.path(), root().join("target/installs"));
    let packages = LIBRARIES.iter().chain(&["hoplabel"]);

    // An install from git would otherwise reuse what cargo built from an earlier commit.
    let mut clean = cargo();
    clean.args(["clean", "--quiet", "--locked", "--target-dir"]).arg(&build_folder);
    run(clean.args(packages.clone().flat_map(|name| ["--package", name])))?;

    // Installing from the packages builds them all, so cargo need not do that first.
    let mut package = cargo();
    package
        .args(["package", "--quiet", "--locked", "--allow-dirty", "--no-verify", "--target-dir"])
        .arg(&build_folder);
    run(package.args(packages.clone().flat_map(|name| ["--package", name])))?;
    for name in packages {
        let archive = build_folder.join(format!("package/{name}-{VERSION}.crate"));
        run(Command::new("tar").arg("-xzf").arg(archive).current_dir(scratch))?;
    }

    let install = |name: &str| {
        let mut command = cargo();
        command.args(["install", "--quiet", "--debug", "--root", name]).current_dir(scratch);
        // Unoptimised, and alike for both installs, so that their dependencies are built once.
        for profile in ["dev", "dev.package.\"*\""] {
            for setting in ["opt-level=0", "debug=false", "debug-assertions=true"] {
                command.arg(format!("--config=profile.{profile}.{setting}"));
            }
        }
        command.arg("--target-dir").arg(&build_folder);
        command
    };
    let mut from_package = install("from-package");
    // The libraries are not in the registry until they are published.
    for name in LIBRARIES {
        from_package.arg(format!("--config=patch.crates-io.{name}.path='{name}-{VERSION}'"));
    }
    run(from_package.arg(format!("--path=hoplabel-{VERSION}")))?;
    try_out(&scratch.join("from-package"))?;

    let url = format!("file://{}", root().display());
    run(install("from-git").args(["--locked", "--git", &url, "hoplabel"]))?;
    try_out(&scratch.join("from-git"))?;
    try_build_script(&build_folder)
}

/// The example that makes its labels in `build.rs`.
fn try_build_script(build_folder: &Path) -> Result<()> {
    let example = || {
        let mut command = cargo();
        command.current_dir(root().join("examples/build-script"));
        command.env("CARGO_TARGET_DIR", build_folder);
        command
    };
    run(example().args(["clippy", "--quiet", "--locked", "--", "-D", "warnings"]))?;
    let printed = output_of(example().args(["run", "--quiet", "--locked"]));
    let expected = "garage is 3 hops from hall, by port";
    ensure!(printed.as_ref().is_some_and(|text| text.starts_with(expected)), "got {printed:?}");
    Ok(())
}

fn try_out(prefix: &Path) -> Result<()> {
    std::fs::write(prefix.join("cables.csv"), "from,to\na,b\nb,c\nc,d\nd,e\ne,a\n")?;
    let steps = [
        ("encode cables.csv -o ring.hop --json", r#""nodes":5"#),
        ("query ring.hop a d --json", r#""distance":2,"port":1,"next":"e""#),
        ("provision ring.hop -o images", ""),
        ("emulate ring.hop --native --ping a d --json", r#""path":["a","e","d"]"#),
        ("completions bash", "provision"),
        ("man", ".TH hoplabel"),
    ];
    for (arguments, expected) in steps {
        let mut command = Command::new(prefix.join("bin/hoplabel"));
        let printed = output_of(command.args(arguments.split(' ')).current_dir(prefix))
            .with_context(|| format!("the installed `hoplabel {arguments}` failed"))?;
        ensure!(printed.contains(expected), "`hoplabel {arguments}` printed {printed:?}");
    }
    let manifest = std::fs::read_to_string(prefix.join("images/manifest.csv"))?;
    ensure!(manifest.lines().count() == 6, "the manifest is not of five nodes: {manifest:?}");
    eprintln!("hoplabel works as installed {}", prefix.file_name().unwrap_or_default().display());
    Ok(())
}
