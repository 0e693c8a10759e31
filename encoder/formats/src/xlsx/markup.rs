//! What a worksheet says by its looks, which `calamine` does not read: text that is struck through.
//! The same pass finds the merged cells.

use std::error::Error;
use std::io::{Cursor, Read};

use hashbrown::{HashMap, HashSet};
use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

type Archive<'a> = zip::ZipArchive<Cursor<&'a [u8]>>;
type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// A cell's row and column, from 0.
type Place = (u32, u32);

#[derive(Debug, Default)]
pub(super) struct Markup {
    pub struck: HashSet<Place>,
    /// For the top left cell of a merged range, the range's last row.
    pub merged_down_to: HashMap<Place, u32>,
}

impl Markup {
    pub(super) fn of_sheet(workbook: &[u8], name: &str) -> Result<Self> {
        let mut archive = Archive::new(Cursor::new(workbook))?;
        let path = path_of_sheet(&mut archive, name)?;
        let (styles, strings) = (struck_styles(&mut archive)?, struck_strings(&mut archive)?);
        let mut markup = Self::default();
        let (mut next_row, mut next, mut cell, mut is_shared) = (0, (0u32, 0u32), (0, 0), false);
        walk(&mut archive, &path, |step| match step {
            Step::Open("row", tag) => {
                let row = number(tag, "r").map_or(next_row, |row: u32| row.saturating_sub(1));
                (next, next_row) = ((row, 0), row.saturating_add(1));
            }
            Step::Open("c", tag) => {
                cell = attribute(tag, "r").and_then(|at| place(&at)).unwrap_or(next);
                next = (cell.0, cell.1.saturating_add(1));
                is_shared = attribute(tag, "t").as_deref() == Some("s");
                markup
                    .struck
                    .extend(styles.contains(&number(tag, "s").unwrap_or(0)).then_some(cell));
            }
            Step::Open("strike", tag) if is_on(tag) => _ = markup.struck.insert(cell),
            Step::Text(text)
                if is_shared && text.parse::<usize>().is_ok_and(|at| strings.contains(&at)) =>
            {
                markup.struck.insert(cell);
            }
            Step::Close("c") => is_shared = false,
            Step::Open("mergeCell", tag) => {
                let range = attribute(tag, "ref").unwrap_or_default();
                let corners = range.split_once(':').and_then(|(a, b)| place(a).zip(place(b)));
                markup.merged_down_to.extend(corners.map(|(first, last)| (first, last.0)));
            }
            _ => {}
        })?;
        Ok(markup)
    }
}

fn path_of_sheet(archive: &mut Archive<'_>, name: &str) -> Result<String> {
    let (mut id, mut target) = (None, None);
    walk(archive, "xl/workbook.xml", |step| match step {
        Step::Open("sheet", tag) if attribute(tag, "name").as_deref() == Some(name) => {
            id = attribute(tag, "id")
        }
        _ => {}
    })?;
    walk(archive, "xl/_rels/workbook.xml.rels", |step| match step {
        Step::Open("Relationship", tag) if attribute(tag, "Id") == id => {
            target = attribute(tag, "Target")
        }
        _ => {}
    })?;
    let target = target.unwrap_or_default();
    Ok(target.strip_prefix('/').map_or_else(|| format!("xl/{target}"), str::to_owned))
}

/// The numbers of the cell styles whose font is struck through.
fn struck_styles(archive: &mut Archive<'_>) -> Result<HashSet<usize>> {
    let (mut fonts, mut styles) = (Vec::new(), Vec::new());
    let (mut in_fonts, mut in_styles) = (false, false);
    walk(archive, "xl/styles.xml", |step| match step {
        Step::Open("fonts", _) => in_fonts = true,
        Step::Open("cellXfs", _) => in_styles = true,
        Step::Close("fonts" | "cellXfs") => (in_fonts, in_styles) = (false, false),
        Step::Open("font", _) if in_fonts => fonts.push(false),
        Step::Open("strike", tag) if in_fonts => {
            fonts.last_mut().into_iter().for_each(|font| *font = is_on(tag))
        }
        Step::Open("xf", tag) if in_styles => styles.push(number(tag, "fontId").unwrap_or(0usize)),
        _ => {}
    })?;
    Ok((0..styles.len()).filter(|&style| fonts.get(styles[style]) == Some(&true)).collect())
}

/// The numbers of the shared strings of which any part is struck through.
fn struck_strings(archive: &mut Archive<'_>) -> Result<HashSet<usize>> {
    let (mut struck, mut count) = (HashSet::new(), 0);
    walk(archive, "xl/sharedStrings.xml", |step| match step {
        Step::Close("si") => count += 1,
        Step::Open("strike", tag) if is_on(tag) => _ = struck.insert(count),
        _ => {}
    })?;
    Ok(struck)
}

enum Step<'a> {
    Open(&'a str, &'a BytesStart<'a>),
    Text(&'a str),
    Close(&'a str),
}

/// Goes through a part of the workbook. One that is missing is empty.
fn walk(archive: &mut Archive<'_>, path: &str, mut visit: impl FnMut(Step<'_>)) -> Result<()> {
    let Ok(mut part) = archive.by_name(path) else { return Ok(()) };
    let mut bytes = Vec::new();
    part.read_to_end(&mut bytes)?;
    let xml = String::from_utf8_lossy(&bytes);
    let mut reader = Reader::from_str(&xml);
    reader.config_mut().expand_empty_elements = true;
    loop {
        match reader.read_event()? {
            Event::Start(tag) => visit(Step::Open(local(tag.name().0), &tag)),
            Event::Text(text) => visit(Step::Text(&text.into_inner())),
            Event::End(tag) => visit(Step::Close(local(tag.name().0))),
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

fn local(name: &str) -> &str {
    name.rsplit(':').next().unwrap_or(name)
}

fn attribute(tag: &BytesStart<'_>, name: &str) -> Option<String> {
    let mut attributes = tag.attributes();
    let found = attributes.with_checks(false).flatten().find(|it| local(it.key.0) == name)?;
    Some(unescape(&found.value).ok()?.into_owned())
}

fn number<T: std::str::FromStr>(tag: &BytesStart<'_>, name: &str) -> Option<T> {
    attribute(tag, name)?.parse().ok()
}

fn is_on(tag: &BytesStart<'_>) -> bool {
    !matches!(attribute(tag, "val").as_deref(), Some("0" | "false"))
}

/// `B3` as row 2 and column 1.
fn place(reference: &str) -> Option<Place> {
    let (letters, digits) = reference.split_at(reference.find(|c: char| c.is_ascii_digit())?);
    let add = |column: u32, letter: char| {
        column.checked_mul(26)?.checked_add(letter.to_digit(36)?.checked_sub(9)?)
    };
    let column = letters.chars().try_fold(0, add)?;
    Some((digits.parse::<u32>().ok()?.checked_sub(1)?, column.checked_sub(1)?))
}
