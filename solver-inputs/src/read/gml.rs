//! GML into a tree: `key value` pairs, where a value may be a `[ list ]`.

use super::tree::{Element, Stack};
use solver_check::Error;
use solver_check::internal::Result;

enum Token<'a> {
    Open,
    Close,
    Word(&'a str),
    Quoted(&'a str),
}

struct Tokens<'a> {
    rest: &'a str,
    line: usize,
}

impl<'a> Tokens<'a> {
    fn take(&mut self, length: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        self.line += taken.matches('\n').count();
        taken
    }

    fn take_until(&mut self, ends: impl Fn(char) -> bool) -> &'a str {
        self.take(self.rest.find(ends).unwrap_or(self.rest.len()))
    }

    fn next(&mut self) -> Result<Option<Token<'a>>> {
        self.take_until(|c| !c.is_whitespace());
        while self.rest.starts_with('#') {
            self.take_until(|c| c == '\n');
            self.take_until(|c| !c.is_whitespace());
        }
        Ok(Some(match self.rest.chars().next() {
            None => return Ok(None),
            Some('[' | ']') => {
                if self.take(1) == "[" {
                    Token::Open
                } else {
                    Token::Close
                }
            }
            Some('"') => {
                let length =
                    self.rest[1..].find('"').ok_or_else(|| Error::at_line(self.line, "a string is never closed"))?;
                Token::Quoted(&self.take(length + 2)[1..=length])
            }
            Some(_) => Token::Word(self.take_until(|c| c.is_whitespace() || "[]\"".contains(c))),
        }))
    }
}

pub(super) fn parse(text: &str) -> Result<Element> {
    let mut tokens = Tokens { rest: text, line: 1 };
    let mut stack = Stack::new();
    while let Some(token) = tokens.next()? {
        let line = tokens.line;
        match token {
            Token::Close => stack.close(line)?,
            Token::Word(key) if key.starts_with(|c: char| c.is_alphabetic() || c == '_') => match tokens.next()? {
                Some(Token::Open) => stack.open(Element::new(key, line, ""))?,
                Some(Token::Word(value)) => stack.top.children.push(Element::new(key, line, value)),
                Some(Token::Quoted(value)) => {
                    stack.top.children.push(Element::new(key, line, &html_escape::decode_html_entities(value)))
                }
                Some(Token::Close) | None => return Err(Error::at_line(line, format!("key {key:?} has no value"))),
            },
            _ => return Err(Error::at_line(line, "a key is needed here")),
        }
    }
    stack.finish()
}
