//! The order in which an instance's fields are printed.

use exprc_syntax::ast::{Block, Declaration, ExprId, ExprKind, Name, Program, Stmt, StmtKind};
use exprc_syntax::with_stack;

/// The fields in the order in which the class's text first assigns them, constructor first.
pub fn field_order<'p>(program: &'p Program, class: &'p Declaration) -> Vec<&'p str> {
    let mut scan = Scan { program, locals: Vec::new(), fields: Vec::new() };
    scan.routine(class);
    for statement in &class.body.statements {
        if let StmtKind::Function(method) = &statement.kind {
            scan.routine(method);
        }
    }
    scan.fields
}

struct Scan<'p> {
    program: &'p Program,
    locals: Vec<&'p str>,
    fields: Vec<&'p str>,
}

impl<'p> Scan<'p> {
    fn routine(&mut self, declaration: &'p Declaration) {
        self.locals = declaration.params.iter().map(|param| &*param.text).collect();
        self.block(&declaration.body);
    }

    fn block(&mut self, block: &'p Block) {
        let outer = self.locals.len();
        with_stack(|| block.statements.iter().for_each(|statement| self.statement(statement)));
        self.locals.truncate(outer);
    }

    fn statement(&mut self, statement: &'p Stmt) {
        match &statement.kind {
            StmtKind::Expr(value) | StmtKind::Return(Some(value)) => self.expressions([value]),
            StmtKind::Block(block) => self.block(block),
            StmtKind::Set { name, value } => {
                self.expressions([value]);
                self.locals.push(&name.text);
            }
            _ => {}
        }
    }

    fn expressions(&mut self, ids: impl IntoIterator<Item = &'p ExprId>) {
        for &id in ids {
            with_stack(|| self.expression(&self.program.exprs[id].kind));
        }
    }

    fn expression(&mut self, kind: &'p ExprKind) {
        match kind {
            ExprKind::Number(_) | ExprKind::String(_) | ExprKind::Name(_) | ExprKind::This => {}
            ExprKind::Unary { operand, .. } => self.expressions([operand]),
            ExprKind::Binary { left, right, .. } | ExprKind::Logical { left, right, .. } => {
                self.expressions([left, right]);
            }
            ExprKind::Conditional { condition, then, otherwise } => {
                self.expressions([condition, then, otherwise]);
            }
            ExprKind::Assign { target, value, .. } => {
                self.assigned(target);
                self.expressions([value]);
            }
            ExprKind::Step { target, .. } => self.assigned(target),
            ExprKind::Call { args, .. } => self.expressions(args),
            ExprKind::MethodCall { receiver, args, .. } => {
                self.expressions([receiver].into_iter().chain(args));
            }
            ExprKind::Property { receiver, .. } => self.expressions([receiver]),
            ExprKind::If { arms, otherwise } => {
                for arm in arms {
                    self.expressions([&arm.condition]);
                    self.block(&arm.body);
                }
                otherwise.iter().for_each(|body| self.block(body));
            }
            ExprKind::Loop { count: header, body }
            | ExprKind::While { condition: header, body } => {
                self.expressions([header]);
                self.block(body);
            }
            ExprKind::For { init, condition, step, body } => {
                let outer = self.locals.len();
                init.iter().for_each(|init| self.statement(init));
                self.expressions(condition.iter().chain(step));
                self.block(body);
                self.locals.truncate(outer);
            }
        }
    }

    fn assigned(&mut self, target: &'p Name) {
        let name = &*target.text;
        if !self.locals.contains(&name) && !self.fields.contains(&name) {
            self.fields.push(name);
        }
    }
}
