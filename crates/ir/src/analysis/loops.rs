//! Natural loops.

use cranelift_entity::SecondaryMap;

use super::Cfg;
use crate::Block;

pub struct Loops {
    /// Outer loops come before those inside them.
    pub all: Vec<Loop>,
    innermost: SecondaryMap<Block, Option<u32>>,
}

pub struct Loop {
    pub header: Block,
    /// In the graph's order, the header first, with the blocks of inner loops.
    pub blocks: Vec<Block>,
    pub parent: Option<usize>,
    pub has_inner_loops: bool,
}

impl Loop {
    /// The block from which the loop is entered, unless several edges enter it.
    pub fn only_entry(&self, cfg: &Cfg) -> Option<Block> {
        let before = cfg.predecessors(self.header).iter().copied();
        let mut entries = before.filter(|&from| !cfg.dominates(self.header, from));
        entries.next().filter(|_| entries.next().is_none())
    }
}

impl Loops {
    pub fn new(cfg: &Cfg) -> Self {
        let mut loops = Self { all: Vec::new(), innermost: SecondaryMap::new() };
        for &header in &cfg.order {
            let predecessors = cfg.predecessors(header).iter().copied();
            let mut pending: Vec<_> =
                predecessors.filter(|&from| cfg.rank(from) >= cfg.rank(header)).collect();
            if pending.is_empty() {
                continue;
            }
            let parent = loops.index_of(header);
            let index = Some(loops.all.len() as u32);
            let mut blocks = vec![header];
            loops.innermost[header] = index;
            while let Some(block) = pending.pop() {
                if std::mem::replace(&mut loops.innermost[block], index) != index {
                    blocks.push(block);
                    pending.extend(cfg.predecessors(block));
                }
            }
            blocks.sort_by_key(|&block| cfg.rank(block));
            if let Some(parent) = parent {
                loops.all[parent].has_inner_loops = true;
            }
            loops.all.push(Loop { header, blocks, parent, has_inner_loops: false });
        }
        loops
    }

    /// The innermost loop around a block.
    pub fn index_of(&self, block: Block) -> Option<usize> {
        self.innermost[block].map(|index| index as usize)
    }

    /// The loops around a block, from the inside out.
    pub fn around(&self, block: Block) -> impl Iterator<Item = usize> {
        std::iter::successors(self.index_of(block), |&index| self.all[index].parent)
    }

    pub fn contains(&self, index: usize, block: Block) -> bool {
        self.around(block).any(|around| around == index)
    }

    pub fn is_header(&self, block: Block) -> bool {
        self.index_of(block).is_some_and(|index| self.all[index].header == block)
    }
}
