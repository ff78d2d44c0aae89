//! The words and signs that source text is cut into.

use crate::ast::{BinaryOp, Direction, LogicalOp};
use crate::source::Span;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TokenKind {
    Name,
    Keyword(Keyword),
    /// Starts like a number. [`crate::literal`] says whether it is one.
    Number,
    String,
    Binary(BinaryOp),
    Logical(LogicalOp),
    /// `=`, or with an operator `+=`.
    Assign(Option<BinaryOp>),
    Step(Direction),
    Bang,
    Tilde,
    Question,
    Colon,
    DoubleColon,
    Dot,
    Comma,
    Semicolon,
    OpenParen,
    CloseParen,
    OpenBrace,
    CloseBrace,
    /// Brackets are not Expr, but the parser can tell what they were meant to do.
    OpenBracket,
    CloseBracket,
    Comment,
    /// Text that the lexer has reported and could make nothing of.
    Invalid,
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Keyword {
    As,
    Break,
    Class,
    Continue,
    Else,
    False,
    For,
    Function,
    If,
    Include,
    Loop,
    Return,
    Set,
    This,
    True,
    While,
}

impl Keyword {
    pub fn from_word(word: &str) -> Option<Keyword> {
        Some(match word {
            "as" => Keyword::As,
            "break" => Keyword::Break,
            "class" => Keyword::Class,
            "continue" => Keyword::Continue,
            "else" => Keyword::Else,
            "false" => Keyword::False,
            "for" => Keyword::For,
            "function" => Keyword::Function,
            "if" => Keyword::If,
            "include" => Keyword::Include,
            "loop" => Keyword::Loop,
            "return" => Keyword::Return,
            "set" => Keyword::Set,
            "this" => Keyword::This,
            "true" => Keyword::True,
            "while" => Keyword::While,
            _ => return None,
        })
    }

    /// Whether this starts one of the expressions that have a body.
    pub fn is_control(self) -> bool {
        use Keyword::*;
        matches!(self, If | Loop | While | For)
    }

    /// Whether this is usually the first word of a statement.
    pub fn leads_statement(self) -> bool {
        use Keyword::*;
        !matches!(self, As | Else | False | This | True)
    }
}

impl TokenKind {
    /// Whether this can start a statement but cannot continue an expression.
    pub fn only_starts_statement(self) -> bool {
        use TokenKind::*;
        match self {
            Keyword(keyword) => !matches!(keyword, self::Keyword::As | self::Keyword::Else),
            _ => matches!(self, Name | Number | String | Bang | Tilde | OpenBrace),
        }
    }
}
