//! The tokens of DOT.

use std::borrow::Cow;

use crate::error::{Error, Result, quoted};
use crate::text::Lines;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Token<'a> {
    /// A word, a number, a quoted string or an HTML string, as the text that it stands for.
    Id(Cow<'a, str>),
    Keyword(&'static str),
    /// `--` or `->`.
    Edge,
    Symbol(char),
    End,
}

const KEYWORDS: [&str; 6] = ["strict", "graph", "digraph", "subgraph", "node", "edge"];

/// A stream of tokens with one of look-ahead.
pub(super) struct Lexer<'a> {
    rest: &'a str,
    lines: Lines<'a>,
    pub token: Token<'a>,
    /// The line of `token`.
    pub line: u32,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(text: &'a str) -> Result<Self> {
        let mut lexer = Self { rest: text, lines: Lines::new(text), token: Token::End, line: 1 };
        lexer.advance()?;
        Ok(lexer)
    }

    /// Takes the token if it is `wanted`.
    pub(super) fn accept(&mut self, wanted: &Token) -> Result<bool> {
        let found = self.token == *wanted;
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    pub(super) fn accept_symbol(&mut self, symbol: char) -> Result<bool> {
        self.accept(&Token::Symbol(symbol))
    }

    pub(super) fn expect_symbol(&mut self, symbol: char) -> Result<()> {
        if self.accept_symbol(symbol)? { Ok(()) } else { Err(self.expected(&symbol.to_string())) }
    }

    /// Takes the token if it is an id.
    pub(super) fn accept_id(&mut self) -> Result<Option<Cow<'a, str>>> {
        let Token::Id(id) = &mut self.token else { return Ok(None) };
        let id = std::mem::take(id);
        self.advance()?;
        Ok(Some(id))
    }

    pub(super) fn expect_id(&mut self, what: &str) -> Result<Cow<'a, str>> {
        self.accept_id()?.ok_or_else(|| self.expected(what))
    }

    pub(super) fn expected(&self, what: &str) -> Error {
        let found = match &self.token {
            Token::Id(id) => quoted(id),
            Token::Keyword(word) => format!("the keyword {word} (as a name it needs quotes)"),
            Token::Edge => "an edge".to_owned(),
            Token::Symbol(symbol) => quoted(&symbol.to_string()),
            Token::End => "the end of the file".to_owned(),
        };
        Error::at(self.line, format!("expected {what}, found {found}"))
    }

    fn advance(&mut self) -> Result<()> {
        self.skip_comments()?;
        self.line = self.lines.of(self.rest);
        self.token = match self.rest.chars().next() {
            None => Token::End,
            Some('"') => Token::Id(self.joined_strings()?),
            Some('<') => Token::Id(self.html()?.into()),
            _ if self.rest.starts_with("--") || self.rest.starts_with("->") => {
                self.take(2);
                Token::Edge
            }
            Some(first) => match self.take(word_length(self.rest)) {
                "" => {
                    self.take(first.len_utf8());
                    Token::Symbol(first)
                }
                word => match KEYWORDS.iter().find(|keyword| keyword.eq_ignore_ascii_case(word)) {
                    Some(keyword) => Token::Keyword(keyword),
                    None => Token::Id(word.into()),
                },
            },
        };
        Ok(())
    }

    fn skip_comments(&mut self) -> Result<()> {
        loop {
            self.rest = self.rest.trim_start();
            if self.rest.starts_with('#') || self.rest.starts_with("//") {
                self.rest = self.rest.trim_start_matches(|c| c != '\n');
            } else if let Some(comment) = self.rest.strip_prefix("/*") {
                let end = comment.find("*/").ok_or_else(|| self.unclosed("a comment"))?;
                self.rest = &comment[end + 2..];
            } else {
                return Ok(());
            }
        }
    }

    /// `"a" + "b"` is one id.
    fn joined_strings(&mut self) -> Result<Cow<'a, str>> {
        let mut text = self.string()?;
        loop {
            self.skip_comments()?;
            let Some(rest) = self.rest.strip_prefix('+') else { return Ok(text) };
            self.rest = rest;
            self.skip_comments()?;
            if !self.rest.starts_with('"') {
                return Err(Error::at(self.line, "+ joins only quoted strings"));
            }
            let more = self.string()?;
            text.to_mut().push_str(&more);
        }
    }

    /// A backslash escapes only a quote and a line break; any other stays in the text.
    fn string(&mut self) -> Result<Cow<'a, str>> {
        let (mut text, mut rest) = (Cow::Borrowed(""), &self.rest[1..]);
        loop {
            let stop = rest.find(['"', '\\']).ok_or_else(|| self.unclosed("a quote"))?;
            text += &rest[..stop];
            let (kept, length) = match rest.as_bytes()[stop..] {
                [b'"', ..] => {
                    self.rest = &rest[stop + 1..];
                    return Ok(text);
                }
                [_, b'"', ..] => ("\"", 2),
                [_, b'\n', ..] => ("", 2),
                [_, b'\\', ..] => ("\\\\", 2),
                _ => ("\\", 1),
            };
            text += kept;
            rest = &rest[stop + length..];
        }
    }

    fn html(&mut self) -> Result<&'a str> {
        let mut depth = 0i64;
        let close = self.rest.bytes().position(|byte| {
            depth += i64::from(byte == b'<') - i64::from(byte == b'>');
            depth == 0
        });
        let close = close.ok_or_else(|| self.unclosed("an HTML string"))?;
        Ok(&self.take(close + 1)[1..close])
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }

    fn unclosed(&mut self, what: &str) -> Error {
        Error::at(self.lines.of(self.rest), format!("{what} opens here and is never closed"))
    }
}

/// Graphviz cuts `leaf-1` and `10.0.0.1` into two nodes, which nobody means. Here they are one.
fn word_length(text: &str) -> usize {
    let is_letter = |c: char| {
        c.is_ascii_alphanumeric() || matches!(c, '_' | '.') || !(c.is_ascii() || c.is_whitespace())
    };
    let continues = |(at, c): (usize, char)| {
        is_letter(c) || (c == '-' && text[at + 1..].starts_with(is_letter))
    };
    text.char_indices().find(|&next| !continues(next)).map_or(text.len(), |(at, _)| at)
}
