//! What people write beside their nodes: arrows, placeholders, ditto marks, totals and statuses.

use crate::text::{squash, words};
use crate::warnings::Tidied;

/// No word of this vocabulary is longer, so longer names are not even looked at.
const LONGEST: usize = 32;

/// What may stand between two nodes, even without spaces. Longer ones come first.
pub(crate) const ARROWS: [&str; 15] = [
    "<--->", "<-->", "<=>", "<->", "--->", "-->", "---", "->", "<-", "=>", "--", "↔", "→", "←", "⇄",
];
/// These are also parts of names, so they need spaces around them.
pub(crate) const SPACED_ARROWS: [&str; 6] = [" - ", " – ", " — ", " = ", " <> ", " to "];

/// How surely a name says that a port has no cable.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Placeholder {
    /// Nobody calls a node that: `N/C`, `-`.
    Sure,
    /// `spare`
    Likely,
    /// These are names too: `NC`, `open`.
    Possible,
}

pub(crate) fn placeholder(name: &str) -> Option<Placeholder> {
    const SURE: &str = "unconnected unused tbd tba tbc tobedecided tobedetermined tobedefined \
        tobeconfirmed unassigned unpatched unpopulated unbelegt unbenutzt ungenutzt inutilise";
    const LIKELY: &str = "spare reserve reserved unplugged disconnected vacant futureuse frei \
        reserviert libre libero livre reserva reservado riserva резерв свободен 备用 空闲";
    const POSSIBLE: &str = "nc na dnc none null nil nan open free empty blank unknown nothing \
        future todo available leer offen keine kein aucun vide vacio ninguno vrij ledig нет 空 无 x";
    let unnumbered = name.trim_end_matches(|c: char| c.is_ascii_digit() || " -_#".contains(c));
    let is_numbered = |word: &&str| unnumbered != name && unnumbered.eq_ignore_ascii_case(word);
    if ["spare", "unused", "tbd"].iter().any(is_numbered) && name.ends_with(char::is_numeric) {
        return Some(Placeholder::Possible);
    }
    // Unlike `...`, this is the name of something: a parent folder.
    if name == ".." {
        return Some(Placeholder::Possible);
    }
    if name.is_empty() || name.len() > LONGEST || name.bytes().any(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let word = squash(name);
    let is_abbreviation = matches!(word.as_str(), "nc" | "na") && name.contains(['/', '.', '\\']);
    let is_dashes = name.chars().all(|c| "-–—−_?./ ".contains(c));
    if is_abbreviation || is_dashes || is_among(&word, SURE) || denies_a_cable(&word) {
        return Some(Placeholder::Sure);
    }
    let is_bracketed = name.starts_with(['(', '<', '[', '-']);
    match (is_among(&word, LIKELY), is_among(&word, POSSIBLE)) {
        (false, false) => None,
        _ if is_bracketed => Some(Placeholder::Sure),
        (true, _) => Some(Placeholder::Likely),
        _ => Some(Placeholder::Possible),
    }
}

/// Whether the [squashed](squash) text is a negation and then a word for being cabled or used:
/// `not in use`, `nicht angeschlossen`, `sin conectar`.
fn denies_a_cable(text: &str) -> bool {
    const NEGATIONS: &str = "not no non nicht kein keine pas sans sin sem nao niet geen не 未";
    const CABLED: &str = "connected connect connection cable cabled link wired patched plugged \
        used inuse assigned fitted populated applicable belegt verbunden verbindung angeschlossen \
        benutzt genutzt verwendet kabel connecte connectee raccorde branche utilise utilisee \
        conexion conectar conectado uso usar usado utilizado collegato connesso usato utilizzato \
        ligado gebruikt ingebruik aangesloten подключен подключено используется 连接 使用";
    let mut rests = NEGATIONS.split_ascii_whitespace().filter_map(|word| text.strip_prefix(word));
    rests.any(|rest| is_among(rest, CABLED))
}

/// Whether the cell says "the same as above".
pub(crate) fn is_ditto(cell: &str) -> bool {
    const WORDS: &str = "ditto dito dto idem asabove sameasabove seeabove wieoben";
    let marks = cell.trim_matches(['-', '–', '—', ' ']);
    let is_mark = !marks.is_empty() && marks.chars().all(|c| "\"'〃″“”„»^↑ ".contains(c));
    let is_word = || matches!(cell, "do." | "s.o." | "same") || is_among(&squash(cell), WORDS);
    cell.len() <= LONGEST && (is_mark || (cell.is_ascii() && may_be_word(cell) && is_word()))
}

/// Whether the cell heads a sum: `Total`, `Total cables:`, `Gesamtlänge`.
pub(crate) fn is_total(cell: &str) -> bool {
    const WORDS: &str = "total totals subtotal sum count summe zwischensumme gesamt gesamtlange \
        insgesamt anzahl somme totale totaal suma razem итого всего 合计 合計 总计";
    cell.len() <= LONGEST && may_be_word(cell) && words(cell).any(|word| is_among(&word, WORDS))
}

pub(crate) fn is_arrow(word: &str) -> bool {
    ARROWS.contains(&word) || SPACED_ARROWS.iter().any(|arrow| arrow.trim() == word && word != "to")
}

/// Whether the text is dressed as a heading: `Ground floor:`, `[cellar]`, `== Rack 2 ==`.
pub(crate) fn is_section(text: &str) -> bool {
    let is_between = |open: &str, close: &str| text.starts_with(open) && text.ends_with(close);
    text.ends_with(':')
        || (is_between("[", "]") && !text[1..].contains('['))
        || ["--", "==", "**", "__"].iter().any(|mark| is_between(mark, mark))
}

/// Whether the cell opens a footer such as `Checked by` or `Last revision:`.
pub(crate) fn is_signature(cell: &str) -> bool {
    const WORDS: &str = "by author date revision version updated stand datum gepruft erstellt";
    let is_phrase = cell.contains(' ') || cell.ends_with(':');
    is_phrase
        && cell.len() <= LONGEST
        && may_be_word(cell)
        && words(cell).any(|word| is_among(&word, WORDS))
}

/// Whether the [squashed](squash) word is a side of a tile, which may be the name of its port.
pub(crate) fn is_direction(word: &str) -> bool {
    is_among(word, "n e s w north east south west left right top bottom")
}

/// Whether a port's name says that it takes a power cord: `PSU1`.
pub(crate) fn is_power_port(port: &str) -> bool {
    let stem = port.trim_end_matches(|c: char| c.is_ascii_digit() || " -_".contains(c));
    ["psu", "pwr", "power", "power supply", "mains"]
        .iter()
        .any(|word| stem.eq_ignore_ascii_case(word))
}

/// What a cell in a column of statuses says of its cable.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Status {
    Live,
    Idle(Tidied),
    Unknown,
}

pub(crate) fn status(cell: &str) -> Status {
    const LIVE: &str = "connected active up ok installed inservice inuse live yes y true 1 x done \
        enabled tested existing aktiv verbunden ja inbetrieb actif connecte enservice oui activo \
        conectado";
    const PLANNED: &str = "planned proposed future pending ordered todo geplant prevu planifie \
        planificado gepland";
    const RETIRED: &str = "decommissioning decommissioned removed retired deleted obsolete \
        disconnected unplugged inactive disabled down outofservice spare unused cut no n \
        false 0 faulty broken defective failed dead abandoned entfernt stillgelegt inaktiv abgebaut \
        defekt außerbetrieb ausserbetrieb nein retire supprime depose horsservice inactif non \
        retirado inactivo fueradeservicio";
    match squash(cell) {
        word if word.is_empty() || is_among(&word, LIVE) => Status::Live,
        word if is_among(&word, PLANNED) => Status::Idle(Tidied::Planned),
        word if is_among(&word, RETIRED) || denies_a_cable(&word) => Status::Idle(Tidied::Retired),
        _ => Status::Unknown,
    }
}

/// Whether a cell in a column of types says that the cable carries no traffic.
pub(crate) fn is_without_data(cell: &str) -> bool {
    const TYPES: &str = "power powerport poweroutlet powerfeed powercord powercable mains acpower \
        dcpower consoleport consoleserverport strom stromkabel netzkabel alimentation";
    let word = squash(cell);
    is_among(word.strip_prefix("dcim").unwrap_or(&word), TYPES)
}

/// Whether a cell in a column of types names a side of a patch panel.
pub(crate) fn is_panel_port(cell: &str) -> bool {
    let word = squash(cell);
    matches!(word.strip_prefix("dcim").unwrap_or(&word), "frontport" | "rearport")
}

/// Most names in a large network hold a digit, and are told from these words without allocating.
fn may_be_word(cell: &str) -> bool {
    !cell.bytes().any(|byte| byte.is_ascii_digit())
}

/// Whether `word` is one of the words of `list`.
pub(crate) fn is_among(word: &str, list: &str) -> bool {
    list.split_ascii_whitespace().any(|listed| listed == word)
}
