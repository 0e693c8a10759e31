//! A second decoder, which follows `docs/schemes/voronoi.md` bit by bit and notes where it goes.

use crate::rng::Rng;

/// One query on a connected network without port lists.
#[derive(Default)]
pub struct Trace {
    pub distance: u32,
    pub levels: usize,
    pub descents: Vec<Descent>,
    /// For each byte of the label, the bits that were read.
    read: Vec<u8>,
}

/// The way down one diagram.
#[derive(Default)]
pub struct Descent {
    pub several_holes: bool,
    /// At each fork, the nearest leg and whether the destination was to its right.
    pub turns: Vec<(u32, bool)>,
    pub leaf_sites: u32,
}

struct Reader<'a> {
    bytes: &'a [u8],
    at: u32,
    read: Vec<u8>,
}

impl<'a> Reader<'a> {
    fn new(bytes: &'a [u8], first_byte: usize) -> Self {
        let mut read = vec![0; bytes.len()];
        read[..first_byte].fill(0xFF);
        Self { bytes, at: 8 * first_byte as u32, read }
    }

    fn take(&mut self, width: u32) -> u32 {
        self.at += width;
        (self.at - width..self.at).rev().fold(0, |value, bit| {
            self.read[bit as usize / 8] |= 1 << (bit % 8);
            value << 1 | u32::from(self.bytes[bit as usize / 8] >> (bit % 8) & 1)
        })
    }

    fn take_all<const N: usize>(&mut self, widths: [u32; N]) -> [u32; N] {
        widths.map(|width| self.take(width))
    }
}

impl Trace {
    pub fn of(label: &[u8], address: &[u8]) -> Self {
        let own_address = hoplabel_decoder::Label::new(label).unwrap().address().as_bytes().len();
        let header = if own_address > 0xFF { 4 } else { 2 };
        let (mut label, mut address) =
            (Reader::new(label, header + own_address), Reader::new(address, 2));
        let mut trace = Self { distance: u32::MAX, ..Self::default() };
        while trace.level(&mut label, &mut address) {}
        Self { read: label.read, ..trace }
    }

    /// The label with random values in all bits that the query did not read.
    pub fn scramble_unread(&self, label: &[u8], rng: &mut Rng) -> Vec<u8> {
        label
            .iter()
            .zip(&self.read)
            .map(|(byte, read)| byte ^ rng.next_u64() as u8 & !read)
            .collect()
    }

    /// Whether another level follows.
    fn level(&mut self, label: &mut Reader<'_>, address: &mut Reader<'_>) -> bool {
        self.levels += 1;
        let start = label.at;
        let [index_bits, port_bits, distance_bits, offset_bits] = label.take_all([5; 4]);
        let index = address.take(index_bits);
        if offset_bits == 0 {
            label.at += index * (distance_bits + port_bits);
            let [distance, _port] = label.take_all([distance_bits, port_bits]);
            self.distance = self.distance.min(distance);
            return false;
        }
        let [own_region, below] = label.take_all([index_bits, offset_bits]);
        label.at += index * offset_bits;
        label.at = start + label.take(offset_bits);
        let first = self.descents.len();
        while self.diagram(label, address, [port_bits, distance_bits]) {}
        let several_holes = self.descents.len() > first + 1;
        self.descents[first..].iter_mut().for_each(|descent| descent.several_holes = several_holes);
        if index != own_region {
            return false;
        }
        label.at = start + below;
        let piece_bits = label.take(5);
        let own_piece = label.take(piece_bits);
        own_piece != 0 && own_piece == address.take(piece_bits)
    }

    /// Whether another hole follows.
    fn diagram(
        &mut self,
        label: &mut Reader<'_>,
        address: &mut Reader<'_>,
        level: [u32; 2],
    ) -> bool {
        let [port_bits, base_bits] = level;
        let [site_bits, weight_bits, reach_bits, rank_bits, skip_bits, more, exit_bits] =
            label.take_all([4, 4, 4, 4, 5, 1, 5]);
        let [last_site, base, length] = label.take_all([site_bits, base_bits, more * skip_bits]);
        let end = label.at + length;
        let entries: Vec<_> =
            (0..=last_site).map(|_| address.take_all([reach_bits, rank_bits, exit_bits])).collect();
        if base == 0 {
            let [site, branches] = label.take_all([site_bits, 5]);
            self.distance = self.distance.min(entries[site as usize][0]);
            (0..branches).for_each(|_| _ = label.take_all([rank_bits, port_bits]));
        }

        let mut try_way = |label: &mut Reader<'_>| {
            let [site, weight, _port] = label.take_all([site_bits, weight_bits, port_bits]);
            let [reach, rank, _exit] = entries[site as usize];
            self.distance = self.distance.min(base + weight + reach);
            ((weight + reach, weight), rank)
        };
        let mut descent = Descent::default();
        descent.leaf_sites = loop {
            let count = label.take(5);
            if count != 31 {
                break count;
            }
            let legs = [0, 1, 2].map(|leg| {
                let (order, rank) = try_way(label);
                (order, leg, rank >= label.take(rank_bits))
            });
            let (_, leg, is_right) = legs.into_iter().min().unwrap();
            descent.turns.push((leg, is_right));
            let [second, third] = label.take_all([skip_bits; 2]);
            label.at += [0, second, third, 0][leg as usize + usize::from(is_right)];
        };
        (0..descent.leaf_sites).for_each(|_| _ = try_way(label));
        self.descents.push(descent);
        label.at = end;
        more == 1
    }
}
