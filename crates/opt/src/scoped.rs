//! A map for facts that hold in part of the dominator tree.

use std::hash::Hash;

use rustc_hash::FxHashMap;

pub struct Scoped<K, V> {
    current: FxHashMap<K, V>,
    undo: Vec<(K, Option<V>)>,
    scopes: Vec<usize>,
}

impl<K: Clone + Eq + Hash, V: Copy> Scoped<K, V> {
    pub fn new() -> Self {
        Self { current: FxHashMap::default(), undo: Vec::new(), scopes: Vec::new() }
    }

    pub fn get(&self, key: &K) -> Option<V> {
        self.current.get(key).copied()
    }

    pub fn insert(&mut self, key: K, value: V) {
        let earlier = self.current.insert(key.clone(), value);
        self.undo.push((key, earlier));
    }

    pub fn enter(&mut self) {
        self.scopes.push(self.undo.len());
    }

    /// Forgets what was inserted since the matching `enter`.
    pub fn leave(&mut self) {
        for (key, earlier) in self.undo.drain(self.scopes.pop().unwrap_or_default()..).rev() {
            match earlier {
                Some(value) => self.current.insert(key, value),
                None => self.current.remove(&key),
            };
        }
    }
}
