//! What a column's heading says: which end of the cable, and whether it holds the node or the port.
//!
//! Case, spaces and punctuation are ignored, and what remains is cut into known words, so that
//! `StartDevice`, `side_a_device` and `DEVICE A` need no list of whole headings.

use crate::text::{squash, words};
use crate::vocabulary::is_among;

/// How sure a pair of words is to name the two ends and not two nodes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Certainty {
    Sure,
    Likely,
    /// These are also what people call nodes: `a,b`.
    Possible,
}

/// The words for a cable's two ends. A heading may have no such word: `node,neighbour`.
const SIDES: &[(&str, &str, Certainty)] = {
    use Certainty::{Likely, Possible, Sure};
    &[
        ("from", "to", Sure),
        ("source", "target", Sure),
        ("source", "destination", Sure),
        ("source", "dest", Sure),
        ("src", "dst", Sure),
        ("src", "dest", Sure),
        ("src", "tgt", Sure),
        ("src", "target", Sure),
        ("origin", "destination", Sure),
        ("von", "nach", Sure),
        ("von", "zu", Sure),
        ("von", "bis", Sure),
        ("quelle", "ziel", Sure),
        ("de", "vers", Sure),
        ("depuis", "vers", Sure),
        ("depart", "arrivee", Sure),
        ("source", "cible", Sure),
        ("origine", "destination", Sure),
        ("origine", "destinazione", Sure),
        ("origen", "destino", Sure),
        ("origem", "destino", Sure),
        ("desde", "hasta", Sure),
        ("desde", "hacia", Sure),
        ("de", "para", Sure),
        ("van", "naar", Sure),
        ("fran", "till", Sure),
        ("fra", "til", Likely),
        ("откуда", "куда", Sure),
        ("от", "до", Sure),
        ("起点", "终点", Sure),
        ("", "connectedto", Sure),
        ("", "connectsto", Sure),
        ("", "neighbours", Sure),
        ("", "nachbar", Sure),
        ("", "nachbarn", Sure),
        ("", "peers", Likely),
        ("parent", "children", Likely),
        ("near", "far", Likely),
        ("de", "a", Possible),
        ("da", "a", Possible),
        ("od", "do", Possible),
        ("local", "remote", Likely),
        ("local", "neighbour", Sure),
        ("local", "peer", Likely),
        ("", "neighbour", Sure),
        ("", "remote", Likely),
        ("", "peer", Likely),
        ("start", "end", Likely),
        ("parent", "child", Likely),
        ("upstream", "downstream", Likely),
        ("tail", "head", Possible),
        ("left", "right", Possible),
        ("a", "b", Possible),
        ("a", "z", Possible),
        ("u", "v", Possible),
        ("f", "t", Possible),
        ("1", "2", Possible),
        ("0", "1", Possible),
    ]
};
#[rustfmt::skip]
const NODE_WORDS: &[&str] = &[
    "node", "device", "dev", "host", "hostname", "switch", "router", "bus", "vertex",
    "system", "board", "tile", "station", "equipment", "mcu", "controller", "module", "chip",
    "machine", "server", "gerat", "geraet", "knoten", "modul", "platine", "teilnehmer",
    "appareil", "noeud", "nœud", "equipement", "carte", "nodo", "dispositivo", "equipo",
    "apparaat", "узел", "устройство", "节点", "设备",
];
#[rustfmt::skip]
const PORT_WORDS: &[&str] = &[
    "port", "interface", "iface", "intf", "int", "if", "termination", "uart", "usart", "pin",
    "socket", "anschluss", "schnittstelle", "puerto", "porta", "poort", "interfaz",
    "interfaccia", "порт", "端口",
];
/// These may also say something about the whole cable, so they count only if both ends have one.
#[rustfmt::skip]
const LOOSE_PORT_WORDS: &[&str] = &[
    "connector", "handle", "conn", "channel", "chan", "ch", "jack", "plug", "serial", "com", "nic",
    "terminal", "outlet", "header", "lane", "buchse", "stecker", "kanal", "klemme",
    "connecteur", "prise", "canal", "borne", "conector", "connettore",
];
const END_WORDS: &[&str] =
    &["side", "end", "endpoint", "seite", "ende", "cote", "extremite", "lado"];
const ID_WORDS: &[&str] = &["id", "number", "num", "no", "nr", "nummer", "numero"];
const NAME_WORDS: &[&str] = &["name", "nom", "nombre", "nome", "naam"];
const FILLERS: &[&str] = &["de", "du", "d", "of"];
const COST_WORDS: &str = "cost weight length distance dist metric latency delay lange longueur";
/// Where a device stands. Two devices of one name in two such places are two nodes.
pub(crate) const PLACE_WORDS: &str = "site rack room location cabinet building floor standort \
    schrank raum gebaude etage baie salle armario sala";

/// `heading` without a unit in brackets: `Length (m)`.
pub(crate) fn without_unit(heading: &str) -> &str {
    heading.split(['(', '[', '（']).next().unwrap_or(heading)
}

pub(crate) fn is_cost(heading: &str) -> bool {
    is_among(&squash(without_unit(heading)), COST_WORDS)
}

/// Whether any word of the heading is in `list`.
pub(crate) fn mentions(heading: &str, list: &str) -> bool {
    words(heading).any(|word| is_among(&word, list))
}

pub(crate) fn names_port(heading: &str) -> bool {
    Heading::parse(heading).is_some_and(|heading| heading.port)
}

/// Whether the heading speaks of ports, and not only of something about them, such as their speed.
pub(crate) fn may_hold_ports(heading: &str) -> bool {
    let is_port =
        |word: String| names_port(&word) || word.strip_suffix('s').is_some_and(names_port);
    (names_port(heading) || words(heading).any(is_port)) && !holds_no_ports(heading)
}

/// Whether the heading says that its cells are something else, however much they look like ports.
pub(crate) fn holds_no_ports(heading: &str) -> bool {
    const WORDS: &str = "speed baud rate bandwidth capacity type typ kind mode status state count \
        description colour color vlan mtu year cores quantity qty x y lat lon latitude longitude";
    [WORDS, COST_WORDS, PLACE_WORDS].iter().any(|list| mentions(heading, list))
}

/// Whether the heading has the word for an end, and an unknown word that may stand for its port.
pub(crate) fn is_of_an_end(heading: &str) -> bool {
    let is_side = |word: String| Heading::parse(&word).is_some_and(Heading::has_direction);
    Heading::parse(heading).is_none()
        && words(heading).any(is_side)
        && !holds_no_ports(heading)
        && !mentions(heading, "label title")
}

pub(crate) fn is_status(heading: &str) -> bool {
    const WORDS: &str = "status state active enabled connected installed inservice inuse zustand \
        aktiv statut etat estado";
    let squashed = squash(heading);
    let bare = ["cable", "link", "connection", "kabel"]
        .iter()
        .find_map(|word| squashed.strip_prefix(word));
    is_among(bare.unwrap_or(&squashed), WORDS)
}

pub(crate) fn is_remark(heading: &str) -> bool {
    mentions(heading, "note notes comment comments remark remarks bemerkung kommentar remarque")
}

/// `type`, `side_a_type`, `Cable type`.
pub(crate) fn is_type(heading: &str) -> bool {
    mentions(heading, "type kind typ art kabeltyp tipo medium purpose function")
}

/// Whether the column gives each cable a name of its own.
pub(crate) fn is_cable_id(heading: &str) -> bool {
    const CABLES: &str = "cable wire link edge connection kabel leitung";
    const IDS: &str = "id no nr number num nummer label tag name ref";
    let mut words = words(heading).peekable();
    words.peek().is_some()
        && words.all(|word| is_among(&word, CABLES) || is_among(&word, IDS))
        && (mentions(heading, CABLES) || squash(heading) == "id")
}

/// Whether the column holds what is written on each cable, which may be its name.
pub(crate) fn is_label(heading: &str) -> bool {
    is_among(&squash(heading), "label tag beschriftung etikett etiquette repere etiqueta")
}

/// Whether the column holds the unit of the one that is headed `cost`.
pub(crate) fn is_unit_of(heading: &str, cost: &str) -> bool {
    let heading = squash(heading);
    let stem = |unit: &str| heading.strip_suffix(unit).or_else(|| heading.strip_prefix(unit));
    let mut stems =
        ["units", "unit", "uom", "einheit", "unite", "unidad"].into_iter().filter_map(stem);
    stems.any(|stem| stem.is_empty() || stem == squash(without_unit(cost)))
}

/// A heading that consists of known words.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Heading {
    pub side: &'static str,
    pub node: bool,
    pub port: bool,
    /// Its word for a port is one of the [loose](LOOSE_PORT_WORDS) ones.
    pub loose: bool,
    filler: bool,
    end: bool,
    id: bool,
    name: bool,
}

impl Heading {
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let letters = squash(without_unit(text)).replace("neighbor", "neighbour");
        let heading = Self::default().followed_by(&letters)?;
        (heading != Self::default() && letters.contains(char::is_alphabetic)).then_some(heading)
    }

    /// Each kind of word stands at most once, which bounds the search.
    fn followed_by(self, letters: &str) -> Option<Self> {
        if letters.is_empty() {
            return Some(self);
        }
        let sides = SIDES.iter().flat_map(|&(first, second, _)| [first, second]);
        let mut sides = sides.filter(|side| self.side.is_empty() && !side.is_empty());
        let after = |words: &[&str], next: Self| {
            let mut rests = words.iter().filter_map(|word| letters.strip_prefix(word));
            if next == self { None } else { rests.find_map(|rest| next.followed_by(rest)) }
        };
        sides
            .find_map(|side| after(&[side], Self { side, ..self }))
            .or_else(|| after(NODE_WORDS, Self { node: true, ..self }))
            .or_else(|| after(PORT_WORDS, Self { port: true, ..self }))
            .or_else(|| {
                after(LOOSE_PORT_WORDS, Self { port: true, loose: !self.port, ..self })
                    .filter(|_| !self.port)
            })
            .or_else(|| after(END_WORDS, Self { end: true, ..self }))
            .or_else(|| after(ID_WORDS, Self { id: true, ..self }))
            .or_else(|| after(NAME_WORDS, Self { name: true, ..self }))
            .or_else(|| {
                after(FILLERS, Self { filler: true, ..self }).filter(|_| self.node || self.port)
            })
    }

    /// Lower is better: `Device A` before `Side A`, and `source_id` before `source_name`.
    pub(crate) fn rank(self) -> (bool, bool, bool, bool) {
        (!self.node && !self.port, self.loose, self.name, self.id)
    }

    /// NetBox's `side_a_name`, which is the port when it stands beside `side_a_device`.
    pub(crate) fn is_side_name(self) -> bool {
        self.end && self.name && !self.node
    }

    /// Whether it says only what a column holds, and not at which end: `Device`, `Name`.
    pub(crate) fn is_plain_noun(self) -> bool {
        self.side.is_empty() && !self.port && (self.node || self.name || self.id)
    }

    /// Whether its word for an end means the same in every file, unlike `a` or `1`.
    pub(crate) fn has_direction(self) -> bool {
        let is_sure = |sides: &&(_, _, Certainty)| sides.2 == Certainty::Sure;
        let mut sure = SIDES.iter().filter(is_sure);
        !self.side.is_empty() && sure.any(|sides| sides.0 == self.side || sides.1 == self.side)
    }

    /// Whether it is only the word for an end, such as `a`.
    pub(crate) fn is_bare(self) -> bool {
        self == Self { side: self.side, ..Self::default() }
    }

    /// 0 for the first end and 1 for the second, where its word says so.
    pub(crate) fn end(self) -> Option<usize> {
        let first = SIDES.iter().any(|sides| sides.0 == self.side);
        (!self.side.is_empty()).then_some(usize::from(!first))
    }

    /// Whether the two name the first and the second end.
    pub(crate) fn pairs_with(self, second: Self) -> Option<Certainty> {
        let sides = SIDES.iter().find(|sides| (sides.0, sides.1) == (self.side, second.side))?;
        Some(match sides.2 {
            Certainty::Possible if !self.is_bare() => Certainty::Likely,
            certainty => certainty,
        })
    }
}

/// How sure two headings, given as their words, are to be one unknown noun with each end's word:
/// `From room` and `To room`.
pub(crate) fn pair_of_nouns(first: &[String], second: &[String]) -> Option<Certainty> {
    let (sides, noun) = match (first, second) {
        // `fromroom` has no gap, which only an unmistakable word can do without.
        ([first], [second]) => {
            let is_pair = |&(from, to): &(&str, &str)| {
                let noun =
                    first.strip_prefix(from).filter(|noun| noun.starts_with(char::is_alphabetic));
                noun.is_some() && second.strip_prefix(to) == noun
            };
            return [("from", "to"), ("source", "target")]
                .iter()
                .any(is_pair)
                .then_some(Certainty::Likely);
        }
        ([from, noun @ ..], [to, other @ ..]) if noun == other => ((from, to), noun),
        ([noun @ .., from], [other @ .., to]) if noun == other => ((from, to), noun),
        _ => return None,
    };
    let &(from, _, certainty) =
        SIDES.iter().find(|known| known.0 == sides.0 && known.1 == sides.1)?;
    // `Hall 1` and `Hall 2` are as good as names.
    let certainty = if from.contains(char::is_numeric) { certainty } else { Certainty::Likely };
    // `A-p1` and `B-p1` are two plugs.
    let is_noun = !noun.is_empty() && noun.iter().all(|word| word.contains(char::is_alphabetic));
    is_noun.then_some(certainty)
}

/// Whether the text is a word for a port and then only its number.
pub(crate) fn has_port_word(port: &str) -> bool {
    const STEMS: &str = "p j x e eth ethernet swp gi gig ge te fa xe et gigabitethernet \
        fastethernet tengigabitethernet ser lan can spi usb tx";
    let stem = port.trim_end_matches(|c: char| c.is_ascii_digit() || " /-_#".contains(c));
    let has_number = port.ends_with(|c: char| c.is_ascii_digit());
    let is_word = stem.chars().all(char::is_alphabetic);
    has_number && is_word && (is_among(&stem.to_lowercase(), STEMS) || names_port(stem))
}

/// Whether the text is a name and then a port, as in `sw1:3` or `sw1-p3`.
pub(crate) fn ends_in_port(text: &str) -> bool {
    let mut rests = text.rmatch_indices([':', '/', '-', '.', ' ']).take(2);
    rests.any(|(at, mark)| {
        let rest = &text[at + 1..];
        has_port_word(rest) || (matches!(mark, ":" | "/" | ".") && rest.parse::<u16>().is_ok())
    })
}

/// `eth3 - eth1`
pub(crate) fn names_two_ports(text: &str) -> bool {
    let parts = text.split(|c: char| c.is_whitespace() || "-<>:,→↔".contains(c));
    parts.take(8).filter(|part| has_port_word(part)).count() == 2
}
