//! Runs the `console` examples of the README and the docs, each page as one shell script.
//!
//! In the output that a page shows, `[..]` stands for any text in a line, and `...` for any lines.

use std::os::unix::fs::symlink;
use std::time::Duration;

use hoplabel_tests::cli::{Sandbox, binary};

/// Only a hang gets this far.
const DEADLINE: Duration = Duration::from_secs(300);

fn run_examples(page: &str) {
    let text = std::fs::read_to_string(xtask::root().join(page)).unwrap();
    let blocks = text.split("```console\n").skip(1);
    let shown: String = blocks.map(|block| block.split_once("```").unwrap().0).collect();
    let mut script = String::from("exec 2>&1; trap 'kill $(jobs -p) 2>/dev/null' EXIT\n");
    for command in shown.lines().filter_map(|line| line.strip_prefix("$ ")) {
        script += &format!("printf '$ %s\\n' '{}'\n{command}\n", command.replace('\'', r"'\''"));
    }
    assert!(script.contains("hoplabel"), "{page} has no examples");

    let sandbox = Sandbox::default();
    for folder in ["examples", "target"] {
        symlink(xtask::root().join(folder), sandbox.path(folder)).unwrap();
    }
    let path = format!("{}:{}", binary().parent().unwrap().display(), env!("PATH"));
    let mut shell = assert_cmd::Command::new("bash");
    shell.args(["-c", &script]).env("PATH", path).current_dir(sandbox.path(""));
    let output = shell.timeout(DEADLINE).output().unwrap();
    let printed = String::from_utf8(output.stdout).unwrap();
    snapbox::Assert::new().normalize_paths(false).eq(printed, shown);
}

#[test]
fn every_page_prints_what_it_shows() {
    xtask::setup::qemu().and_then(|()| xtask::firmware::build()).unwrap();
    let pages =
        ["tutorial", "choosing-a-scheme", "input-formats", "field", "applications", "label-format"];
    run_examples("README.md");
    pages.iter().for_each(|page| run_examples(&format!("docs/{page}.md")));
}

#[test]
fn every_link_leads_to_a_file() {
    let mut pages = vec![xtask::root().join("README.md")];
    for folder in ["docs", "docs/boards", "docs/schemes"] {
        let files = xtask::root().join(folder).read_dir().unwrap().map(|file| file.unwrap().path());
        pages.extend(files.filter(|path| path.extension() == Some("md".as_ref())));
    }
    for page in pages {
        for link in std::fs::read_to_string(&page).unwrap().split("](").skip(1) {
            let target = link.split([')', '#']).next().unwrap();
            let exists = page.parent().unwrap().join(target).exists();
            assert!(exists || target.starts_with("https://"), "{page:?} links to {target}");
        }
    }
}
