//! A precise, non-moving mark-and-sweep heap.
//!
//! Tracing rather than counting references means that cycles need no special care, that loads
//! and stores cost nothing extra, and that an error exit has nothing to release.
//!
//! Allocating never collects. It only sets `collection_due`, which generated code tests at its
//! safepoints.

mod block;
mod collect;

use std::alloc::{self, Layout};
use std::cell::Cell;
use std::ptr::{self, NonNull};
use std::rc::Rc;

use block::Block;
pub use block::SizeClass;

use crate::Value;
use crate::abi::{Context, Tag};
use crate::error::{Fallible, Fault};
use crate::object::{Flags, Header, Map, ObjectKind};

/// The least that may be allocated between collections: small enough to stay in cache.
const LEAST_BUDGET_BYTES: usize = 512 << 10;

/// When garbage is collected.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Collection {
    /// Whenever as much has been allocated as was alive after the last collection.
    #[default]
    Proportional,
    /// At every safepoint after an allocation, with freed objects overwritten. For tests.
    Stress,
}

/// Free cells of one size that allocation is bumping through.
#[derive(Default)]
#[repr(C)]
pub(crate) struct FreeRun {
    pub cursor: Cell<usize>,
    pub limit: Cell<usize>,
}

pub(crate) struct Heap {
    context: Rc<Context>,
    collection: Collection,
    spaces: [Space; SizeClass::COUNT],
    empty_blocks: Vec<Block>,
    large: Vec<LargeObject>,
    /// Maps own memory outside the heap, which is released when they die.
    maps: Vec<Map>,
    allocated_bytes: usize,
    budget_bytes: usize,
}

/// The blocks of one size class.
#[derive(Default)]
struct Space {
    blocks: Vec<Block>,
    /// The blocks before this one have been used up since the last collection.
    current: usize,
}

/// An object with an allocation of its own.
struct LargeObject {
    header: NonNull<Header>,
    layout: Layout,
}

impl Heap {
    pub fn new(context: Rc<Context>, collection: Collection) -> Self {
        let mut heap = Self {
            context,
            collection,
            spaces: Default::default(),
            empty_blocks: Vec::new(),
            large: Vec::new(),
            maps: Vec::new(),
            allocated_bytes: 0,
            budget_bytes: 0,
        };
        heap.set_budget(0);
        heap
    }

    /// Makes an object of which only the header is initialised.
    #[inline]
    pub fn allocate(
        &mut self,
        kind: ObjectKind,
        extra: u32,
        bytes: usize,
    ) -> Fallible<NonNull<Header>> {
        let (memory, flags) = match SizeClass::of(bytes).and_then(|class| self.bump(class)) {
            Some(cell) => (cell, Flags::empty()),
            None => self.allocate_slowly(bytes)?,
        };
        // SAFETY: the memory is unused, aligned and at least as large as a header.
        unsafe { memory.write(Header::new(kind, flags, extra)) };
        Ok(memory)
    }

    /// Counts memory towards the next collection.
    pub fn note_allocation(&mut self, bytes: usize) {
        self.allocated_bytes += bytes;
        if self.allocated_bytes > self.budget_bytes {
            self.context.collection_due.set(true);
        }
    }

    /// Where the one string of an ASCII character is kept, or the empty string.
    #[inline]
    pub fn unique_string(&self, byte: Option<u8>) -> &Cell<Value> {
        &self.context.unique_strings[byte.map_or(128, |byte| usize::from(byte & 0x7F))]
    }

    pub fn register_map(&mut self, map: Map) {
        self.maps.push(map);
    }

    /// The memory held for objects, dead or alive.
    pub fn reserved_bytes(&self) -> usize {
        let in_use: usize = self.spaces.iter().map(|space| space.blocks.len()).sum();
        let large: usize = self.large.iter().map(|object| object.layout.size()).sum();
        let maps: usize = self.maps.iter().map(|map| map.outside_bytes()).sum();
        (in_use + self.empty_blocks.len()) * block::BLOCK_BYTES + large + maps
    }

    #[inline]
    fn bump(&self, class: SizeClass) -> Option<NonNull<Header>> {
        let run = &self.context.runs[class.index()];
        let cell = run.cursor.get();
        if cell == run.limit.get() {
            return None;
        }
        run.cursor.set(cell + class.bytes());
        NonNull::new(ptr::with_exposed_provenance_mut(cell))
    }

    #[cold]
    fn allocate_slowly(&mut self, bytes: usize) -> Fallible<(NonNull<Header>, Flags)> {
        let memory = match SizeClass::of(bytes) {
            Some(class) if self.collection != Collection::Stress => self
                .refill(class)
                .and_then(|()| self.bump(class))
                .map(|cell| (cell, Flags::empty())),
            _ => self.allocate_large(bytes).map(|large| (large, Flags::LARGE)),
        };
        memory.ok_or_else(Fault::out_of_memory)
    }

    /// Finds the next run of free cells, in a new block if need be.
    fn refill(&mut self, class: SizeClass) -> Option<()> {
        let run = &self.context.runs[class.index()];
        let space = &mut self.spaces[class.index()];
        let mut from = run.limit.get();
        let free = loop {
            if space.current == space.blocks.len() {
                let block = self.empty_blocks.pop().or_else(Block::new)?;
                block.assign(class);
                space.blocks.push(block);
                from = 0;
            }
            if let Some(free) = space.blocks[space.current].free_run_from(from) {
                break free;
            }
            space.current += 1;
            from = 0;
        };
        run.cursor.set(free.start);
        run.limit.set(free.end);
        self.note_allocation(free.len());
        Some(())
    }

    fn allocate_large(&mut self, bytes: usize) -> Option<NonNull<Header>> {
        let layout = Layout::from_size_align(bytes.max(size_of::<Header>()), 16).ok()?;
        // SAFETY: the layout is not empty.
        let header = NonNull::new(unsafe { alloc::alloc(layout) })?.cast();
        let object = LargeObject { header, layout };
        if header.addr().get() as u64 > Tag::PAYLOAD_MASK {
            return None;
        }
        self.large.push(object);
        self.note_allocation(bytes);
        Some(header)
    }

    fn set_budget(&mut self, live_bytes: usize) {
        self.allocated_bytes = 0;
        self.budget_bytes = match self.collection {
            Collection::Proportional => live_bytes.max(LEAST_BUDGET_BYTES),
            Collection::Stress => 0,
        };
        self.context.collection_due.set(false);
    }
}

impl Drop for Heap {
    fn drop(&mut self) {
        for map in self.maps.drain(..) {
            // SAFETY: no script is running, so the map is never used again.
            unsafe { map.release() };
        }
    }
}

impl Drop for LargeObject {
    fn drop(&mut self) {
        // SAFETY: `allocate_large` allocated the object with this layout.
        unsafe { alloc::dealloc(self.header.as_ptr().cast(), self.layout) }
    }
}
