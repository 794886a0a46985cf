//! SNDlib's native text into the tree that its XML would give.

use super::tree::Element;
use solver_check::Error;
use solver_check::internal::Result;
use std::collections::HashMap;

#[derive(Clone, Copy)]
struct Word<'a> {
    text: &'a str,
    line: usize,
}

impl Word<'_> {
    fn as_element(self, name: &str) -> Element {
        Element::new(name, self.line, self.text)
    }

    fn holding(self, name: &str, children: impl Into<Vec<Element>>) -> Element {
        Element { children: children.into(), ..Element::new(name, self.line, "") }
    }
}

struct Words<'a> {
    words: std::vec::IntoIter<Word<'a>>,
    line: usize,
}

impl<'a> Words<'a> {
    fn new(text: &'a str) -> Self {
        let mut words = Vec::new();
        for (line, content) in (1..).zip(text.lines()).filter(|(_, content)| !content.trim_start().starts_with('?')) {
            for word in content.split_whitespace().take_while(|word| !word.starts_with('#')) {
                for piece in word.split_inclusive(['(', ')']) {
                    let (name, bracket) = piece.split_at(piece.trim_end_matches(['(', ')']).len());
                    words.extend(
                        [name, bracket].into_iter().filter(|text| !text.is_empty()).map(|text| Word { text, line }),
                    );
                }
            }
        }
        Self { words: words.into_iter(), line: 1 }
    }

    fn next(&mut self) -> Result<Word<'a>> {
        let word = self.words.next().ok_or_else(|| Error::at_line(self.line, "the file ends inside a section"))?;
        self.line = word.line;
        Ok(word)
    }

    fn take(&mut self, bracket: &str) -> bool {
        self.next_if(|word| word.text == bracket).is_some()
    }

    /// The grammar allows `( )` after any entry.
    fn skip_empty_brackets(&mut self) {
        if self.ahead().starts_with(&["(", ")"]) {
            self.words.nth(1);
        }
    }

    /// The next two words.
    fn ahead(&self) -> Vec<&str> {
        self.words.as_slice().iter().take(2).map(|word| word.text).collect()
    }

    fn next_if(&mut self, wanted: impl Fn(&Word) -> bool) -> Option<Word<'a>> {
        self.words.as_slice().first().is_some_and(wanted).then(|| self.words.next())?
    }

    fn expect(&mut self, bracket: &str) -> Result<()> {
        let word = self.next()?;
        if word.text == bracket {
            Ok(())
        } else {
            Err(Error::at_line(word.line, format!("{bracket:?} is needed, not {:?}", word.text)))
        }
    }

    fn value(&mut self, name: &str) -> Result<Element> {
        match self.next()? {
            Word { text: "(" | ")", line } => Err(Error::at_line(line, format!("{name} is missing"))),
            word => Ok(word.as_element(name)),
        }
    }

    fn pair(&mut self, first: &str, second: &str) -> Result<Vec<Element>> {
        self.expect("(")?;
        let pair = vec![self.value(first)?, self.value(second)?];
        self.expect(")")?;
        Ok(pair)
    }

    /// Reads `( item … )`, each item from its first word.
    fn list<T>(&mut self, mut item: impl FnMut(&mut Self, Word<'a>) -> Result<T>) -> Result<Vec<T>> {
        self.expect("(")?;
        let mut items = Vec::new();
        while !self.take(")") {
            let first = self.next()?;
            items.push(item(self, first)?);
            self.skip_empty_brackets();
        }
        Ok(items)
    }
}

pub(super) fn parse(text: &str) -> Result<Element> {
    let mut words = Words::new(text);
    let mut root = Element::new("the file", 1, "");
    let mut structure = Element::new("networkStructure", 1, "");
    let mut demands = Vec::new();
    let mut paths = Vec::new();
    while let Some(section) = words.words.next() {
        match section.text {
            "META" => root.children.push(section.holding("meta", meta(&mut words)?)),
            "NODES" => {
                let kind = Element::new("coordinatesType", section.line, "geographical");
                structure.children.push(section.holding("nodes", [words.list(node)?, vec![kind]].concat()));
            }
            "LINKS" => structure.children.push(section.holding("links", words.list(link)?)),
            "DEMANDS" => demands.extend(words.list(demand)?),
            "ADMISSIBLE_PATHS" => paths.extend(words.list(|words, id| Ok((id, words.list(path)?)))?),
            other => {
                return Err(Error::at_line(section.line, format!("{other:?} is not a section of an SNDlib network")));
            }
        }
    }
    let index_of: HashMap<String, usize> =
        demands.iter().enumerate().map(|(index, demand)| (demand.children[0].text.clone(), index)).collect();
    for (id, paths) in paths {
        let index = index_of
            .get(id.text)
            .ok_or_else(|| Error::at_line(id.line, format!("paths are given for unknown demand {:?}", id.text)))?;
        demands[*index].children.push(id.holding("admissiblePaths", paths));
    }
    root.children.extend([structure, Element { children: demands, ..Element::new("demands", 1, "") }]);
    Ok(root)
}

/// Lines of `key = free text`, which may hold brackets.
fn meta(words: &mut Words) -> Result<Vec<Element>> {
    words.list(|words, key| {
        let rest: Vec<&str> =
            std::iter::from_fn(|| words.next_if(|word| word.line == key.line)).map(|word| word.text).collect();
        let line = format!("{} {}", key.text, rest.join(" "));
        let (name, value) = line.split_once(['=', ' ']).unwrap_or_default();
        Ok(Element::new(name, key.line, value.trim_start_matches([' ', '='])))
    })
}

fn node(words: &mut Words, id: Word) -> Result<Element> {
    let mut children = vec![id.as_element("id")];
    if matches!(words.ahead()[..], ["(", next] if next != ")") {
        children.push(id.holding("coordinates", words.pair("x", "y")?));
    }
    Ok(id.holding("node", children))
}

fn link(words: &mut Words, id: Word) -> Result<Element> {
    let mut children = words.pair("source", "target")?;
    children.push(id.as_element("id"));
    for cost in ["pre_installed_capacity", "pre_installed_capacity_cost", "routing_cost", "setup_cost"] {
        words.value(cost)?.number()?;
    }
    words.list(|_, module| module.as_element("a module's capacity or cost").number())?;
    Ok(id.holding("link", children))
}

fn demand(words: &mut Words, id: Word) -> Result<Element> {
    let mut children = vec![id.as_element("id")];
    children.extend(words.pair("source", "target")?);
    for name in ["routingUnit", "demandValue", "maxPathLength"] {
        children.push(words.value(name)?);
    }
    Ok(id.holding("demand", children))
}

fn path(words: &mut Words, id: Word) -> Result<Element> {
    Ok(id.holding("admissiblePath", words.list(|_, link| Ok(link.as_element("linkId")))?))
}
