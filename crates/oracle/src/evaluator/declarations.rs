//! The functions and classes of a program, and which of them each name stands for.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use exprc_syntax::Span;
use exprc_syntax::ast::{Declaration, Include, Program, Stmt, StmtKind};

use super::field_order::field_order;
use super::value::Callable;

#[derive(Default)]
pub struct Declarations<'p> {
    in_force: BTreeMap<String, Callable>,
    /// A declaration that runs twice gives the same function both times.
    known: HashMap<Span, Known>,
    functions: Vec<Routine<'p>>,
    classes: Vec<Class<'p>>,
}

#[derive(Clone, Copy)]
enum Known {
    /// In force from the start, so reaching it does nothing.
    Hoisted,
    TakesOver(Callable),
}

/// A function, method or constructor.
#[derive(Clone)]
pub struct Routine<'p> {
    pub name: Rc<str>,
    pub namespace: Namespace,
    pub declaration: &'p Declaration,
}

pub struct Class<'p> {
    pub constructor: Routine<'p>,
    pub methods: BTreeMap<&'p str, FunctionId>,
    /// In the order in which they are printed.
    pub fields: Vec<&'p str>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct FunctionId(usize);

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct ClassId(usize);

/// The aliases of the enclosing includes, outermost first.
#[derive(Clone, Default)]
pub struct Namespace(Rc<[Box<str>]>);

impl Namespace {
    pub fn inside(&self, include: &Include) -> Self {
        let alias = include.alias.iter().map(|alias| &alias.text);
        Self(self.0.iter().chain(alias).cloned().collect())
    }
}

fn qualified(aliases: &[Box<str>], name: &str) -> String {
    aliases.iter().flat_map(|alias| [alias, "::"]).chain([name]).collect()
}

impl<'p> Declarations<'p> {
    pub fn hoisted_from(program: &'p Program) -> Self {
        let mut declarations = Self::default();
        declarations.hoist(program, &program.statements, &Namespace::default());
        declarations
    }

    fn hoist(&mut self, program: &'p Program, statements: &'p [Stmt], namespace: &Namespace) {
        for statement in statements {
            match &statement.kind {
                StmtKind::Include(include) => {
                    self.hoist(program, &include.statements, &namespace.inside(include));
                }
                StmtKind::Function(declaration) | StmtKind::Class(declaration) => {
                    let routine = routine(declaration, namespace);
                    let name = routine.name.to_string();
                    let callable = match statement.kind {
                        StmtKind::Class(_) => Callable::Class(self.add_class(program, routine)),
                        _ => Callable::Function(self.add_function(routine)),
                    };
                    let is_first = *self.in_force.entry(name).or_insert(callable) == callable;
                    let known = if is_first { Known::Hoisted } else { Known::TakesOver(callable) };
                    self.known.insert(declaration.name.span, known);
                }
                _ => {}
            }
        }
    }

    /// Runs a declaration. One that hoisting has not seen is that of a nested function.
    pub fn reach(&mut self, declaration: &'p Declaration, namespace: &Namespace) {
        let routine = routine(declaration, namespace);
        let name = routine.name.to_string();
        let known = match self.known.get(&declaration.name.span) {
            Some(&known) => known,
            None => Known::TakesOver(Callable::Function(self.add_function(routine))),
        };
        self.known.insert(declaration.name.span, known);
        if let Known::TakesOver(callable) = known {
            self.in_force.insert(name, callable);
        }
    }

    /// Looks in a namespace, then in those around it.
    pub fn find(&self, name: &str, namespace: &Namespace) -> Option<Callable> {
        (1..=namespace.0.len())
            .rev()
            .find_map(|depth| self.in_force.get(&qualified(&namespace.0[..depth], name)))
            .or_else(|| self.in_force.get(name))
            .copied()
    }

    pub fn function(&self, id: FunctionId) -> &Routine<'p> {
        &self.functions[id.0]
    }

    pub fn class(&self, id: ClassId) -> &Class<'p> {
        &self.classes[id.0]
    }

    fn add_function(&mut self, routine: Routine<'p>) -> FunctionId {
        self.functions.push(routine);
        FunctionId(self.functions.len() - 1)
    }

    fn add_class(&mut self, program: &'p Program, constructor: Routine<'p>) -> ClassId {
        let mut methods = BTreeMap::new();
        for statement in &constructor.declaration.body.statements {
            if let StmtKind::Function(declaration) = &statement.kind {
                let method = Routine {
                    name: format!("{}.{}", constructor.name, declaration.name.text).into(),
                    namespace: constructor.namespace.clone(),
                    declaration,
                };
                methods.insert(&*declaration.name.text, self.add_function(method));
                self.known.insert(declaration.name.span, Known::Hoisted);
            }
        }
        let fields = field_order(program, constructor.declaration);
        self.classes.push(Class { constructor, methods, fields });
        ClassId(self.classes.len() - 1)
    }
}

fn routine<'p>(declaration: &'p Declaration, namespace: &Namespace) -> Routine<'p> {
    Routine {
        name: qualified(&namespace.0, &declaration.name.text).into(),
        namespace: namespace.clone(),
        declaration,
    }
}
