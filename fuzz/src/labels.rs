//! Targets for the decoder, the table file and the schemes.

use hoplabel::decoder::{Address, Label};
use hoplabel::network::{Builder, Plug};
use hoplabel::{Coverage, EncodeError, EncodeOptions, Network, Scheme, Silent, Table, generate};

const FAMILIES: &[(&str, &str)] = &[
    ("grid", "5x4"),
    ("median", "60"),
    ("torus", "5x6"),
    ("hex", "3x3"),
    ("triangles", "4x4"),
    ("tiling", "5x4x40"),
    ("tiling", "3x7x30"),
    ("planar", "200"),
    ("tree", "30"),
];

fn encode(network: &Network, scheme: Scheme) -> Result<Table, EncodeError> {
    let mut options = EncodeOptions::default();
    options.scheme = Some(scheme);
    Ok(hoplabel::encode(network.clone(), &options, &Silent)?.table)
}

fn networks() -> impl Iterator<Item = Network> {
    FAMILIES.iter().map(|(kind, size)| generate::network(kind, size, 0).expect("the size is valid"))
}

fn tables() -> impl Iterator<Item = Table> {
    networks().flat_map(|network| {
        Scheme::ALL.iter().filter_map(move |&scheme| encode(&network, scheme).ok())
    })
}

/// The input is an address's length, the address and a label.
pub fn decoder(bytes: &[u8]) {
    let Some((&length, rest)) = bytes.split_first() else { return };
    let Some((address, label)) = rest.split_at_checked(length.into()) else { return };
    let Ok(label) = Label::new(label) else { return };
    // With the right tag, the input gets through to the scheme.
    let tagged = [&label.tag().to_le_bytes(), address.get(2..).unwrap_or_default()].concat();
    for to in [Address::new(address), Address::new(&tagged), label.address()] {
        let route = label.route(to);
        assert_eq!(label.distance(to), route.map(|route| route.distance()));
        assert_eq!(label.next_port(to), route.map(|route| route.hop()));
    }
}

pub fn decoder_seeds() -> Vec<Vec<u8>> {
    let mut seeds = Vec::new();
    for table in tables() {
        let nodes: Vec<_> = table.network().nodes().step_by(7).take(4).collect();
        for pair in nodes.windows(2) {
            let address = table.address(pair[1]).as_bytes();
            seeds.push([&[address.len() as u8], address, table.label_bytes(pair[0])].concat());
        }
    }
    seeds
}

/// The input is a table file without its checksum.
pub fn table_file(bytes: &[u8]) {
    let file = [bytes, &xxhash_rust::xxh3::xxh3_64(bytes).to_le_bytes()].concat();
    let Ok(table) = Table::read_from(&file[..]) else { return };
    let mut again = Vec::new();
    table.write_to(&mut again).expect("a vector takes all");
    let again = Table::read_from(&again[..]).expect("what was written can be read");
    assert_eq!(again.network().difference(table.network()), None);

    let nodes: Vec<_> = table.network().nodes().take(3).collect();
    for (&from, &to) in nodes.iter().zip(nodes.iter().rev()) {
        _ = table.path(from, to);
        assert_eq!(table.network().find(table.network().name(from)), Ok(from));
    }
    _ = hoplabel::verify(&table, Coverage::Sample(12), &Silent);
}

pub fn table_file_seeds() -> Vec<Vec<u8>> {
    let without_checksum = |table: Table| {
        let mut file = Vec::new();
        table.write_to(&mut file).expect("a vector takes all");
        file.truncate(file.len() - 8);
        file
    };
    tables().filter(|table| table.network().node_count() <= 30).map(without_checksum).collect()
}

/// The input is a list of cables, each two bytes for its nodes. Every scheme must refuse the
/// network, or pass the self-check, which covers all pairs at this size.
pub fn schemes(bytes: &[u8]) {
    let mut builder = Builder::default();
    for ends in bytes.as_chunks::<2>().0.iter().take(160) {
        let [a, b] =
            ends.map(|end| builder.node(&(end % 64).to_string()).expect("the name is short"));
        builder.cable(Plug::any_port(a), Plug::any_port(b), 1).expect("there are few cables");
    }
    let Ok(network) = builder.build() else { return };
    for &scheme in Scheme::ALL {
        match encode(&network, scheme) {
            Err(EncodeError::Refused(_))
                if ![Scheme::Separator, Scheme::Table, Scheme::Interval].contains(&scheme) => {}
            other => _ = other.unwrap_or_else(|error| panic!("{scheme}: {error}")),
        }
    }
}

pub fn scheme_seeds() -> Vec<Vec<u8>> {
    let ends = |network: Network| {
        network
            .cables()
            .iter()
            .flat_map(|cable| cable.ends)
            .map(|end| end.node.index() as u8)
            .collect()
    };
    networks().filter(|network| network.node_count() <= 64).map(ends).collect()
}
