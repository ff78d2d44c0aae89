//! The control-flow graph of the reachable blocks, and its dominator tree.

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use crate::{Block, Edge, Function};

pub struct Cfg {
    /// Reverse postorder: every block comes after those that dominate it.
    pub order: Vec<Block>,
    nodes: SecondaryMap<Block, Node>,
}

#[derive(Clone, Default)]
struct Node {
    /// One more than the index in `order`; 0 if unreachable.
    rank: u32,
    /// Once for each edge, in `order`.
    predecessors: SmallVec<[Block; 2]>,
    dominator: Option<Block>,
    children: SmallVec<[Block; 2]>,
    /// When a walk of the dominator tree enters and leaves the block.
    entered: u32,
    left: u32,
}

/// A step of a depth-first walk of the dominator tree.
#[derive(Clone, Copy)]
pub enum Visit {
    Enter(Block),
    Leave(Block),
}

impl Cfg {
    pub fn new(function: &Function) -> Self {
        let mut cfg = Self {
            order: reverse_postorder(function),
            nodes: SecondaryMap::with_capacity(function.blocks.len()),
        };
        for (rank, &block) in (1..).zip(&cfg.order) {
            cfg.nodes[block].rank = rank;
            for edge in function.blocks[block].terminator.edges() {
                cfg.nodes[edge.target].predecessors.push(block);
            }
        }
        cfg.find_dominators();
        cfg
    }

    pub fn is_reachable(&self, block: Block) -> bool {
        self.nodes[block].rank != 0
    }

    /// Increases along `order`.
    pub fn rank(&self, block: Block) -> u32 {
        self.nodes[block].rank
    }

    pub fn predecessors(&self, block: Block) -> &[Block] {
        &self.nodes[block].predecessors
    }

    pub fn is_loop_header(&self, block: Block) -> bool {
        self.predecessors(block).last().is_some_and(|&from| self.rank(from) >= self.rank(block))
    }

    /// Each edge into a block, with the block that it leaves.
    pub fn incoming<'a>(
        &'a self,
        function: &'a Function,
        block: Block,
    ) -> impl Iterator<Item = (Block, &'a Edge)> {
        self.predecessors(block).chunk_by(|a, b| a == b).flat_map(move |same| {
            let edges = function.blocks[same[0]].terminator.edges().iter();
            edges.filter(move |edge| edge.target == block).map(|edge| (same[0], edge))
        })
    }

    pub fn dominator(&self, block: Block) -> Option<Block> {
        self.nodes[block].dominator
    }

    /// A block dominates itself.
    pub fn dominates(&self, a: Block, b: Block) -> bool {
        let (a, b) = (&self.nodes[a], &self.nodes[b]);
        a.entered <= b.entered && b.left <= a.left
    }

    /// Children are visited in `order`, so a block comes after all its forward predecessors.
    pub fn walk(&self) -> impl Iterator<Item = Visit> {
        let mut pending = vec![Visit::Enter(Function::ENTRY)];
        std::iter::from_fn(move || {
            let visit = pending.pop()?;
            if let Visit::Enter(block) = visit {
                pending.push(Visit::Leave(block));
                pending.extend(
                    self.nodes[block].children.iter().rev().map(|&child| Visit::Enter(child)),
                );
            }
            Some(visit)
        })
    }

    /// Structured source only makes reducible graphs, for which one pass in `order` is enough.
    fn find_dominators(&mut self) {
        for index in 1..self.order.len() {
            let block = self.order[index];
            let forward = self
                .predecessors(block)
                .iter()
                .rev()
                .filter(|&&from| self.rank(from) < self.rank(block));
            let dominator = forward.copied().reduce(|a, b| self.common_dominator(a, b));
            self.nodes[block].dominator = dominator;
            self.nodes[dominator.expect("the block is reachable")].children.push(block);
        }
        for (time, visit) in (0..).zip(self.walk().collect::<Vec<_>>()) {
            match visit {
                Visit::Enter(block) => self.nodes[block].entered = time,
                Visit::Leave(block) => self.nodes[block].left = time,
            }
        }
    }

    fn common_dominator(&self, mut a: Block, mut b: Block) -> Block {
        while a != b {
            let later = if self.rank(a) > self.rank(b) { &mut a } else { &mut b };
            *later = self.dominator(*later).unwrap_or(Function::ENTRY);
        }
        a
    }
}

/// Second edges are explored first, so that a branch is followed by its first target.
fn reverse_postorder(function: &Function) -> Vec<Block> {
    let mut seen = SecondaryMap::<Block, bool>::with_capacity(function.blocks.len());
    let mut order = Vec::with_capacity(function.blocks.len());
    let edges_of = |block: Block| function.blocks[block].terminator.edges().iter().rev();
    let mut path = vec![(Function::ENTRY, edges_of(Function::ENTRY))];
    seen[Function::ENTRY] = true;
    while let Some((block, edges)) = path.last_mut() {
        match edges.next() {
            Some(edge) if seen[edge.target] => {}
            Some(edge) => {
                seen[edge.target] = true;
                path.push((edge.target, edges_of(edge.target)));
            }
            None => {
                order.push(*block);
                path.pop();
            }
        }
    }
    order.reverse();
    order
}
