//! Shows a syntax tree as text.

use std::fmt::{Display, Write};

use crate::ast::{Declaration, ExprId, ExprKind, Fixity, IfArm, Program, Stmt, StmtKind};
use crate::stack::with_stack;

/// A statement a line, indented by block, with expressions as S-expressions.
pub fn print(program: &Program) -> String {
    let mut printer = Printer { program, out: String::new(), depth: 0 };
    printer.lines(&program.statements);
    printer.out
}

struct Printer<'a> {
    program: &'a Program,
    out: String,
    depth: usize,
}

impl Printer<'_> {
    fn lines(&mut self, statements: &[Stmt]) {
        for statement in statements {
            self.indent().statement(statement).text('\n');
        }
    }

    fn statement(&mut self, statement: &Stmt) -> &mut Self {
        match &statement.kind {
            StmtKind::Expr(id) => self.expr(*id),
            StmtKind::Block(block) => self.braces(&block.statements),
            StmtKind::Set { name, value } => self.open("set").word(&name.text).arg(*value).close(),
            StmtKind::Return(value) => self.open("return").args(value.as_slice()).close(),
            StmtKind::Break => self.open("break").close(),
            StmtKind::Continue => self.open("continue").close(),
            StmtKind::Function(function) => self.open("function").declaration(function).close(),
            StmtKind::Class(class) => self.open("class").declaration(class).close(),
            StmtKind::Include(include) => {
                self.open("include").word(format_args!("{:?}", include.path));
                if let Some(alias) = &include.alias {
                    self.word("as").word(&alias.text);
                }
                self.body(&include.statements).close()
            }
        }
    }

    fn declaration(&mut self, declaration: &Declaration) -> &mut Self {
        let params: Vec<&str> = declaration.params.iter().map(|name| &*name.text).collect();
        self.word(&declaration.name.text)
            .word(format_args!("({})", params.join(" ")))
            .body(&declaration.body.statements)
    }

    fn expr(&mut self, id: ExprId) -> &mut Self {
        let kind = &self.program.exprs[id].kind;
        with_stack(|| self.expr_kind(kind))
    }

    fn expr_kind(&mut self, kind: &ExprKind) -> &mut Self {
        match kind {
            ExprKind::Number(value) => return self.text(value),
            ExprKind::String(value) => return self.text(format_args!("{value:?}")),
            ExprKind::Name(name) => return self.text(&name.text),
            ExprKind::This => return self.text("this"),
            ExprKind::Unary { op, operand } => self.open(op.symbol()).arg(*operand),
            ExprKind::Binary { op, left, right, .. } => {
                self.open(op.symbol()).arg(*left).arg(*right)
            }
            ExprKind::Logical { op, left, right } => self.open(op.symbol()).arg(*left).arg(*right),
            ExprKind::Conditional { condition, then, otherwise } => {
                self.open("?:").args(&[*condition, *then, *otherwise])
            }
            ExprKind::Assign { target, op, value, .. } => {
                let op = op.map_or("", |op| op.symbol());
                self.open(op).text('=').word(&target.text).arg(*value)
            }
            ExprKind::Step { target, direction, fixity } => {
                let fixity = match fixity {
                    Fixity::Prefix => "pre",
                    Fixity::Postfix => "post",
                };
                self.open(fixity).text(direction.symbol()).word(&target.text)
            }
            ExprKind::Call { callee, args } => self.open("call").word(&callee.text).args(args),
            ExprKind::MethodCall { receiver, method, args } => {
                self.open("method").arg(*receiver).word(&method.text).args(args)
            }
            ExprKind::Property { receiver, name } => {
                self.open("property").arg(*receiver).word(&name.text)
            }
            ExprKind::If { arms, otherwise } => {
                self.open("if").arms(arms);
                match otherwise {
                    Some(block) => self.word("else").body(&block.statements),
                    None => self,
                }
            }
            ExprKind::Loop { count, body } => self.open("loop").arg(*count).body(&body.statements),
            ExprKind::While { condition, body } => {
                self.open("while").arg(*condition).body(&body.statements)
            }
            ExprKind::For { init, condition, step, body } => {
                self.open("for");
                match init {
                    Some(init) => self.text(' ').statement(init),
                    None => self.clause(None),
                };
                self.clause(*condition).clause(*step).body(&body.statements)
            }
        }
        .close()
    }

    fn arms(&mut self, arms: &[IfArm]) {
        for (index, arm) in arms.iter().enumerate() {
            if index > 0 {
                self.word("else if");
            }
            self.arg(arm.condition).body(&arm.body.statements);
        }
    }

    fn clause(&mut self, clause: Option<ExprId>) -> &mut Self {
        match clause {
            Some(id) => self.arg(id),
            None => self.word("()"),
        }
    }

    fn body(&mut self, statements: &[Stmt]) -> &mut Self {
        self.text(' ').braces(statements)
    }

    fn braces(&mut self, statements: &[Stmt]) -> &mut Self {
        if statements.is_empty() {
            return self.text("{}");
        }
        self.text("{\n");
        self.depth += 1;
        with_stack(|| self.lines(statements));
        self.depth -= 1;
        self.indent().text('}')
    }

    fn open(&mut self, head: &str) -> &mut Self {
        self.text('(').text(head)
    }

    fn close(&mut self) -> &mut Self {
        self.text(')')
    }

    fn args(&mut self, ids: &[ExprId]) -> &mut Self {
        ids.iter().fold(self, |printer, &id| printer.arg(id))
    }

    fn arg(&mut self, id: ExprId) -> &mut Self {
        self.text(' ').expr(id)
    }

    fn word(&mut self, word: impl Display) -> &mut Self {
        self.text(' ').text(word)
    }

    fn indent(&mut self) -> &mut Self {
        self.text("  ".repeat(self.depth))
    }

    fn text(&mut self, text: impl Display) -> &mut Self {
        write!(self.out, "{text}").expect("writing to a string cannot fail");
        self
    }
}
