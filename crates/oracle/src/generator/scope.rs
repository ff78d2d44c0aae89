//! What a template may use at the point where it is expanded.

use std::rc::Rc;

use super::template::{Construct, Sort, Symbol};

/// Statements that have bodies stop at this many braces.
const MOST_NESTING: usize = 3;

#[derive(Clone, Default)]
pub struct Scope {
    /// In the order of declaration.
    names: Vec<Declared>,
    /// The open braces, counted from the start of the function.
    nesting: usize,
    in_loop: bool,
    in_class: bool,
    pub returns: Option<Symbol>,
}

#[derive(Clone)]
struct Declared {
    name: Rc<str>,
    sort: Sort,
    /// The level of the template with which it ends. Without one it lasts until the next `}`.
    template: Option<usize>,
    is_global: bool,
}

/// A condition on where a template is expanded.
#[derive(Clone, Copy)]
pub enum Place {
    InBlock,
    InLoop,
    InFunction,
    InClass,
    OutsideClass,
    /// There is room for another level of braces.
    Shallow,
}

impl Place {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "in_block" => Self::InBlock,
            "in_loop" => Self::InLoop,
            "in_function" => Self::InFunction,
            "in_class" => Self::InClass,
            "outside_class" => Self::OutsideClass,
            "shallow" => Self::Shallow,
            _ => return None,
        })
    }
}

impl Scope {
    pub fn is(&self, place: Place) -> bool {
        match place {
            Place::InBlock => self.nesting > 0,
            Place::InLoop => self.in_loop,
            Place::InFunction => self.returns.is_some(),
            Place::InClass => self.in_class,
            Place::OutsideClass => !self.in_class,
            Place::Shallow => self.nesting < MOST_NESTING,
        }
    }

    pub fn names_of(&self, sort: Sort) -> impl Iterator<Item = &str> {
        self.names
            .iter()
            .filter(move |declared| declared.sort == sort)
            .map(|declared| &*declared.name)
    }

    pub fn declare(&mut self, name: &str, sort: Sort, template: Option<usize>) {
        self.names.retain(|declared| *declared.name != *name);
        let is_global = self.nesting == 0 && template.is_none();
        self.names.push(Declared { name: name.into(), sort, template, is_global });
    }

    pub fn end_template(&mut self, level: usize) {
        self.names.retain(|declared| declared.template != Some(level));
    }

    /// Gives the scope to go back to at the `}`.
    pub fn open_brace(&mut self) -> Self {
        let outer = self.clone();
        self.nesting += 1;
        outer
    }

    pub fn enter(&mut self, construct: Construct) {
        match construct {
            Construct::Loop => self.in_loop = true,
            Construct::Class => self.in_class = true,
            Construct::Method { returns } => self.returns = Some(returns),
            Construct::Function { returns } => {
                self.names.retain(|declared| declared.is_global);
                (self.nesting, self.in_loop, self.in_class) = (1, false, false);
                self.returns = Some(returns);
            }
        }
    }

    pub fn hide(&mut self, sorts: &[Sort]) {
        self.names.retain(|declared| !sorts.contains(&declared.sort));
    }

    pub fn hide_from(&mut self, name: &str) {
        if let Some(first) = self.names.iter().position(|declared| *declared.name == *name) {
            self.names.truncate(first);
        }
    }
}
