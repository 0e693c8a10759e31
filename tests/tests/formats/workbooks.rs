use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;

use crate::file;

/// A workbook of named sheets, each given as the XML of its rows. Style 1 is a date, and 2 is
/// struck through.
pub fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    const RELATION: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |name: &str, xml: &str| {
        zip.start_file(name, SimpleFileOptions::default().compression_level(Some(1))).unwrap();
        zip.write_all(xml.as_bytes()).unwrap();
    };
    let (mut list, mut relations) = (String::new(), String::new());
    for (id, (name, rows)) in sheets.iter().enumerate() {
        list += &format!("<sheet name='{name}' sheetId='{id}' r:id='r{id}'/>");
        relations += &format!(
            "<Relationship Id='r{id}' Type='{RELATION}/worksheet' Target='worksheets/{id}.xml'/>"
        );
        add(
            &format!("xl/worksheets/{id}.xml"),
            &format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        );
    }
    let root =
        format!("<Relationship Id='r' Type='{RELATION}/officeDocument' Target='xl/workbook.xml'/>");
    add("_rels/.rels", &format!("<Relationships>{root}</Relationships>"));
    add(
        "xl/workbook.xml",
        &format!("<workbook xmlns:r='{RELATION}'><sheets>{list}</sheets></workbook>"),
    );
    add("xl/_rels/workbook.xml.rels", &format!("<Relationships>{relations}</Relationships>"));
    add(
        "xl/styles.xml",
        "<styleSheet><fonts><font/><font><strike/></font></fonts><cellXfs><xf numFmtId='0'/>\
         <xf numFmtId='14'/><xf numFmtId='0' fontId='1'/></cellXfs></styleSheet>",
    );
    zip.finish().unwrap().into_inner()
}

/// The XML of the rows of `csv`. What is a number is stored as one, and `date` as a date.
pub fn rows(csv: &str) -> String {
    let cell = |text: &str| match text {
        "" => "<c></c>".to_owned(),
        "date" => "<c s='1'><v>45293</v></c>".to_owned(),
        _ if text.parse::<f64>().is_ok() => format!("<c><v>{text}</v></c>"),
        _ => format!("<c t='inlineStr'><is><t>{text}</t></is></c>"),
    };
    csv.lines()
        .map(|line| format!("<row>{}</row>", line.split(',').map(cell).collect::<String>()))
        .collect()
}

#[test]
fn the_sheet_with_the_cables_is_found() {
    let notes = rows("Exported by,me\nOn,date");
    let cables = rows(
        "\n,Cables\n\n,From,From port,To,To port,Length,Laid\n,1,0,hall,uart2,0.30000000000000004,date,ok",
    );
    file(workbook(&[("Notes", &notes), ("Empty", ""), ("Cables", &cables)]))
        .cost("length")
        .gives_ports("1:0-hall:2(uart2)=0.3");
    file(workbook(&[("Notes", &rows("a remark")), ("Bare", &rows(",a,b\n,b,c"))])).gives("a-b b-c");
}

#[test]
fn two_cable_sheets_need_a_choice() {
    file(workbook(&[("Old", &rows("from,to\na,b")), ("New", &rows("from,to\na,c"))]))
        .refused(0, "--sheet")
        .with(|options| options.sheet = Some("new".into()))
        .gives("a-c")
        .with(|options| options.sheet = Some("Newer".into()))
        .refused(0, "\"Old\", \"New\"");
}

#[test]
fn faults_name_their_row() {
    let sheet = |csv: &str| file(workbook(&[("S", &rows(csv))]));
    sheet("from,to\na,b\n\nc").refused(4, "only one end");
    sheet("from,from_port,to,to_port\na,date,b,1").refused(2, "into a date");
    let whole = workbook(&[("S", &rows("from,to\na,b"))]);
    file(&whole[..whole.len() / 2]).refused(0, "workbook");
}
