//! What operators work on: literals, names, calls, and the postfix forms that follow them.

use crate::ast::{Direction, ExprId, ExprKind, Fixity, Name};
use crate::diagnostic::Diagnostic;
use crate::errors::{grammar, rule};
use crate::literal;
use crate::source::Span;
use crate::token::{Keyword, TokenKind};

use super::{Failed, Parsed, Parser};

impl Parser<'_, '_> {
    pub(super) fn operand(&mut self) -> Parsed<ExprId> {
        let start = self.token.span;
        let mut operand = self.primary()?;
        loop {
            operand = match self.next_operator() {
                Some(TokenKind::Dot) => self.member(start, operand)?,
                // Nothing below can apply to a body, so it starts the next statement.
                _ if self.previous.kind == TokenKind::CloseBrace => return Ok(operand),
                Some(TokenKind::Step(direction)) => self.postfix_step(start, operand, direction)?,
                Some(TokenKind::OpenParen) => {
                    let error = grammar::call_of_value(self.span_from(start));
                    return Err(self.fail(self.unless_new_line(error)));
                }
                Some(TokenKind::OpenBracket) => {
                    return Err(self.fail(grammar::indexing(self.token.span)));
                }
                _ => return Ok(operand),
            };
        }
    }

    /// A token that cannot continue the line before it was meant to start a statement.
    fn unless_new_line(&self, error: Diagnostic) -> Diagnostic {
        if self.at_line_start() { grammar::missing_semicolon(self.previous.span) } else { error }
    }

    fn primary(&mut self) -> Parsed<ExprId> {
        let start = self.token.span;
        let kind = match self.token.kind {
            TokenKind::Name => self.name_or_call()?,
            TokenKind::Number => ExprKind::Number(self.literal(literal::number)?),
            TokenKind::String => ExprKind::String(self.literal(literal::string)?),
            TokenKind::Keyword(keyword @ (Keyword::True | Keyword::False)) => {
                self.advance();
                ExprKind::Number(f64::from(keyword == Keyword::True))
            }
            TokenKind::Keyword(Keyword::This) => {
                if !self.context.in_class {
                    self.report(rule::this_outside_class(start));
                }
                self.advance();
                ExprKind::This
            }
            TokenKind::Keyword(keyword) if keyword.is_control() => return self.control(keyword),
            TokenKind::OpenParen => {
                return self.nested(|parser| {
                    parser.advance();
                    parser.rest_of_parentheses()
                });
            }
            _ => return Err(self.fail(self.not_an_expression())),
        };
        Ok(self.add_expr(kind, start))
    }

    fn not_an_expression(&self) -> Diagnostic {
        let span = self.token.span;
        match self.token.kind {
            TokenKind::OpenBracket => grammar::array_literal(span),
            TokenKind::OpenBrace if self.open_parens <= 0 || !self.at_body_brace() => {
                grammar::block_as_value(span)
            }
            TokenKind::Keyword(Keyword::Function) if self.peek().kind == TokenKind::OpenParen => {
                grammar::function_as_value(span)
            }
            TokenKind::CloseParen if self.open_parens <= 0 => grammar::unmatched(span, '(', ')'),
            _ => self.expected("an expression"),
        }
    }

    fn literal<T>(&mut self, value_of: fn(&str, Span) -> Result<T, Box<Diagnostic>>) -> Parsed<T> {
        let value = value_of(self.token_text(), self.token.span);
        let value = value.map_err(|error| self.fail(*error));
        self.advance();
        value
    }

    /// `expression)`, when the `(` has just been consumed.
    pub(super) fn rest_of_parentheses(&mut self) -> Parsed<ExprId> {
        let opening = self.previous.span;
        let inner = self.expression()?;
        self.close_paren(opening, "`)`")?;
        Ok(inner)
    }

    fn name_or_call(&mut self) -> Parsed<ExprKind> {
        let name = self.name()?;
        Ok(match self.arguments()? {
            Some(args) => ExprKind::Call { callee: name, args },
            None => ExprKind::Name(name),
        })
    }

    fn arguments(&mut self) -> Parsed<Option<Vec<ExprId>>> {
        if !self.at(TokenKind::OpenParen) {
            return Ok(None);
        }
        self.nested(|parser| {
            parser.advance();
            parser.comma_list(Self::expression).map(Some)
        })
    }

    /// `.name` or `.name(args)`
    fn member(&mut self, start: Span, receiver: ExprId) -> Parsed<ExprId> {
        self.advance();
        let name = match self.token.kind {
            TokenKind::Keyword(_) => Name { text: self.token_text().into(), span: self.advance() },
            _ => self.plain_name("a method or property")?,
        };
        let kind = match self.arguments()? {
            Some(args) => ExprKind::MethodCall { receiver, method: name, args },
            None => ExprKind::Property { receiver, name },
        };
        Ok(self.add_expr(kind, start))
    }

    fn postfix_step(&mut self, start: Span, id: ExprId, direction: Direction) -> Parsed<ExprId> {
        if self.at_line_start() && self.peek().kind == TokenKind::Name {
            // The operator belongs to the name after it.
            return Err(self.fail(grammar::missing_semicolon(self.previous.span)));
        }
        let target = self.target(id, self.span_from(start), direction.symbol());
        self.advance();
        let kind =
            ExprKind::Step { target: target.ok_or(Failed)?, direction, fixity: Fixity::Postfix };
        Ok(self.add_expr(kind, start))
    }
}
