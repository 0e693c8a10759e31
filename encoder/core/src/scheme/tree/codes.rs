//! Prefix codes for the nodes of shallow trees, as the decoder's `tree::common` compares them.
//!
//! A subtree gets an aligned block of 2^h numbers: its children's blocks, largest first, and then
//! one number for its root. Each level wastes under a bit, so a tree of n nodes and depth d takes at
//! most log₂ n + d bits. A code is the node's number with the bits reversed.

use std::cmp::Reverse;

#[derive(Clone, Copy, Debug, Default)]
pub(in crate::scheme) struct Code {
    pub bits: u64,
    /// A one at the last bit of the codeword of each step down from the root.
    pub mask: u64,
}

/// The codes of a forest, in which each tree is coded on its own.
#[derive(Default)]
pub(in crate::scheme) struct Codes {
    blocks: Vec<Block>,
    order: Vec<u32>,
    bits: u32,
}

#[derive(Clone, Copy, Default)]
struct Block {
    parent: Option<u32>,
    height: u8,
    root_height: u8,
    /// First the numbers that the children need, and then the next number that is free.
    number: u64,
    mask: u64,
}

impl Codes {
    pub fn clear(&mut self) {
        self.blocks.clear();
    }

    /// Adds a leaf or a root, and gives its index.
    pub fn add(&mut self, parent: Option<u32>) -> u32 {
        self.blocks.push(Block { parent, ..Block::default() });
        self.blocks.len() as u32 - 1
    }

    pub fn finish(&mut self) {
        let Self { blocks, order, bits } = self;
        order.clear();
        *bits = 0;
        for index in (0..blocks.len()).rev() {
            let Block { parent, number, .. } = blocks[index];
            let height = crate::bits::width_of(number) as u8;
            blocks[index] = Block { parent, height, root_height: height, number: 0, mask: 0 };
            *bits = u32::from(height).max(*bits);
            if let Some(parent) = parent {
                blocks[parent as usize].number += 1 << height;
                order.push(index as u32);
            }
        }
        // A parent is higher than its children, so it has its block by their turn.
        order.sort_by_key(|&index| Reverse(blocks[index as usize].height));
        for &index in &*order {
            let block = blocks[index as usize];
            let parent = &mut blocks[block.parent.expect("roots are left out") as usize];
            let Block { root_height, number, .. } = *parent;
            let mask = parent.mask | 1 << (root_height - block.height - 1);
            parent.number += 1 << block.height;
            blocks[index as usize] = Block { root_height, number, mask, ..block };
        }
    }

    /// The length of the longest code.
    pub fn bits(&self) -> u32 {
        self.bits
    }

    #[inline]
    pub fn get(&self, index: u32) -> Code {
        let Block { root_height, number, mask, .. } = self.blocks[index as usize];
        Code { bits: number.reverse_bits().unbounded_shr(64 - u32::from(root_height)), mask }
    }
}
