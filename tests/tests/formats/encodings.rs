use crate::file;

const TEXT: &str = "from,to\r\nКухня,台所\r\n";
const NETWORK: &str = "Кухня-台所";

#[test]
fn unicode_with_and_without_a_mark() {
    for text in [TEXT.to_owned(), format!("\u{feff}{TEXT}")] {
        file(&text).gives(NETWORK).quietly();
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            file(text.encode_utf16().flat_map(order).collect::<Vec<_>>()).gives(NETWORK).quietly();
        }
    }
    let utf32 = "\u{feff}".chars().chain(TEXT.chars()).flat_map(|c| u32::from(c).to_le_bytes());
    file(utf32.collect::<Vec<_>>()).gives(NETWORK);
}

#[test]
fn a_code_page_is_guessed_aloud_or_given() {
    let samples = [
        (encoding_rs::WINDOWS_1252, "Büro", "Küche"),
        (encoding_rs::WINDOWS_1252, "Entrée", "Séjour"),
        (encoding_rs::WINDOWS_1250, "Wrocław", "Łódź"),
        (encoding_rs::WINDOWS_1251, "Кухня", "Прихожая"),
        (encoding_rs::SHIFT_JIS, "キッチン", "玄関ホール"),
        (encoding_rs::GBK, "厨房的门", "客厅的灯"),
    ];
    for (encoding, a, b) in samples {
        file(encoding.encode(&format!("from;to\n{a};{b}\n")).0)
            .gives(&format!("{a}-{b}"))
            .warns("--encoding")
            .with(|options| options.encoding = Some(encoding.name().to_owned()))
            .gives(&format!("{a}-{b}"))
            .quietly();
    }
}

#[test]
fn xml_declares_its_encoding() {
    let xml = "<?xml version='1.0' encoding='ISO-8859-7'?><graphml><graph><node id='λ'/></graph></graphml>";
    file(encoding_rs::ISO_8859_7.encode(xml).0).gives("λ").quietly();
    let utf16 = format!("\u{feff}{}", xml.replace("ISO-8859-7", "UTF-16"));
    file(utf16.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()).gives("λ");
}

#[test]
fn what_is_not_text() {
    file([TEXT.as_bytes(), b"caf\xe9,a\n"].concat()).refused(3, "not valid UTF-8");
    file(b"\xff\xfea\0,\0b\0\n\0c").refused(2, "not valid UTF-16LE");
    file(b"from,to\na,b\0\n").refused(2, "not a text file");
    file(b"\x1f\x8b\x08\0").refused(0, "compressed");
    file(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1").refused(0, "save it as .xlsx");
    file("a b").with(|options| options.encoding = Some("runes".into())).refused(0, "not known");
}

#[test]
fn a_message_cannot_drive_the_terminal() {
    file("a b\n\x1b[2J\n").refused(2, "\"\\u{1b}[2J\"");
}
