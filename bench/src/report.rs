//! Where figures go: standard output, JSON files and, if asked, the docs.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};

pub struct Report {
    folder: PathBuf,
    docs: Option<PathBuf>,
}

impl Report {
    pub fn new(update_docs: bool) -> Result<Self> {
        let folder = xtask::root().join("target/bench");
        fs::create_dir_all(&folder)?;
        Ok(Self { folder, docs: update_docs.then(|| xtask::root().join("docs")) })
    }

    /// Prints a Markdown table. `heading` has the column names between bars, and all columns after
    /// the first `text_columns` are numbers.
    pub fn table(
        &self,
        name: &str,
        heading: &str,
        text_columns: usize,
        rows: &[Vec<String>],
    ) -> Result<()> {
        let heading: Vec<String> = heading.split('|').map(|name| name.trim().to_owned()).collect();
        let rule = (0..heading.len())
            .map(|column| if column < text_columns { "---" } else { "--:" }.to_owned());
        let rule: Vec<String> = rule.collect();
        let lines = || [&heading, &rule].into_iter().chain(rows);
        let width =
            |column: usize| lines().map(|cells| cells[column].chars().count()).max().unwrap_or(0);
        let aligned = |(column, cell): (usize, &String)| match column < text_columns {
            true => format!("{cell:<0$}", width(column)),
            false => format!("{cell:>0$}", width(column)),
        };
        println!("\n{name}");
        for cells in lines() {
            println!(
                "| {} |",
                cells.iter().enumerate().map(aligned).collect::<Vec<_>>().join(" | ")
            );
        }

        let Some(docs) = &self.docs else { return Ok(()) };
        let (path, marker) = (docs.join("performance.md"), format!("<!-- bench: {name} -->\n"));
        let page = fs::read_to_string(&path)?;
        let (before, rest) =
            page.split_once(&marker).with_context(|| format!("the page lacks {marker}"))?;
        let after: String =
            rest.split_inclusive('\n').skip_while(|line| line.starts_with('|')).collect();
        let table: String = lines().map(|cells| format!("| {} |\n", cells.join(" | "))).collect();
        Ok(fs::write(path, [before, &marker, &table, &after].concat())?)
    }

    pub fn json(&self, name: &str, figures: &impl serde::Serialize) -> Result<()> {
        Ok(fs::write(
            self.folder.join(format!("{name}.json")),
            serde_json::to_string_pretty(figures)?,
        )?)
    }

    pub fn chart(&self, name: &str, svg: &str) -> Result<()> {
        for folder in [&self.folder].into_iter().chain(&self.docs) {
            fs::create_dir_all(folder.join("charts"))?;
            fs::write(folder.join(format!("charts/{name}.svg")), svg)?;
        }
        Ok(())
    }
}

/// A whole number with commas.
pub fn count(number: impl TryInto<u64>) -> String {
    let mut text = number.try_into().unwrap_or(u64::MAX).to_string();
    for at in (1..text.len()).rev().skip(2).step_by(3) {
        text.insert(at, ',');
    }
    text
}

/// A measured time or ratio, to the two digits that repeat from run to run.
pub fn rough(number: f64) -> String {
    if number < 10.0 {
        return format!("{number:.1}");
    }
    let unit = 10f64.powf(number.log10().floor() - 1.0);
    count(((number / unit).round() * unit) as u64)
}

/// The worst value and the mean.
pub fn pair(worst: impl TryInto<u64>, mean: f64) -> String {
    format!("{} / {}", count(worst), count(mean.round() as u64))
}
