//! Random XML and JSONPaths, and what the paths select according to a model over roxmltree.

use std::fmt::{self, Display};

use fastrand::Rng;
use roxmltree::{Document, Node};

use crate::random::pick;

const NAMES: &[&str] = &["a", "a", "a", "b", "b", "s:a", "content"];
const TEXTS: &[&str] = &["1", "2", "x", " 1 ", "x y"];
/// Declares the prefix for roxmltree, and stands for the document.
const WRAPPER: &str = "<w xmlns:s='urn:s'>";

pub fn document(rng: &mut Rng) -> String {
    let (mut out, line_end) = (String::new(), pick(rng, &["", "\n", "\r\n"]));
    element(rng, "r", 0, line_end, &mut out);
    out + line_end
}

fn element(rng: &mut Rng, name: &str, depth: usize, line_end: &str, out: &mut String) {
    let line = |depth| {
        if line_end.is_empty() { String::new() } else { format!("{line_end}{:depth$}", "") }
    };
    out.extend(["<", name]);
    for attribute in ["k", "a", "b"] {
        if rng.u8(..5) == 0 {
            let (blank, quote) = (pick(rng, &[" ", " ", "\n "]), pick(rng, &["'", "\""]));
            out.extend([blank, attribute, "=", quote, pick(rng, &TEXTS[..3]), quote]);
        }
    }
    let children = rng.usize([3..7, 0..5, 0..3, 0..1][depth].clone());
    if children == 0 && rng.u8(..4) == 0 {
        return out.push_str(pick(rng, &["/>", " />"]));
    }
    out.push('>');
    for _ in 0..children {
        out.extend((rng.u8(..8) == 0).then(|| pick(rng, TEXTS)));
        *out += &line(depth + 1);
        out.extend((rng.u8(..8) == 0).then_some("<!-- <a> -->"));
        let name = pick(rng, NAMES);
        element(rng, name, depth + 1, line_end, out);
    }
    match children {
        0 if rng.u8(..5) > 0 => out.extend([pick(rng, &["", "", "<!---->"]), pick(rng, TEXTS)]),
        _ => *out += &line(depth),
    }
    out.extend(["</", name, ">"]);
}

pub fn wrapped(xml: &str) -> String {
    format!("{WRAPPER}{xml}</w>")
}

/// An element, an attribute or a run of text.
#[derive(Clone, Copy)]
pub struct Item<'a> {
    pub name: &'a str,
    /// Where its value starts in the document without the wrapper.
    pub offset: usize,
    pub node: Node<'a, 'a>,
    pub attribute: Option<&'a str>,
}

impl<'a> Item<'a> {
    pub fn root(document: &'a Document<'a>) -> Self {
        Self { name: "", offset: usize::MAX, node: document.root_element(), attribute: None }
    }

    pub fn is_element(self) -> bool {
        self.attribute.is_none() && self.node.is_element()
    }

    /// Its attributes, elements and runs of text, in the order of the document.
    pub fn parts(self) -> Vec<Self> {
        let (node, source) = (self.node, self.node.document().input_text());
        if !self.is_element() {
            return Vec::new();
        }
        let attributes = node.attributes().map(|found| Self {
            name: found.name(),
            offset: found.range_value().start - 1 - WRAPPER.len(),
            node,
            attribute: Some(found.value()),
        });
        let children = node.children().filter_map(|node| {
            let written = &source[node.range()];
            let name = match node.text().filter(|_| node.is_text()) {
                Some(text) if !text.trim().is_empty() => "content",
                _ if node.is_element() => written[1..].split([' ', '\n', '/', '>']).next()?,
                _ => return None,
            };
            let offset = node.range().end - written.trim_start().len() - WRAPPER.len();
            Some(Self { name, offset, node, attribute: None })
        });
        attributes.chain(children).collect()
    }

    /// An element with only text has no members.
    fn members(self) -> Vec<Self> {
        let parts = self.parts();
        if parts.iter().all(|part| part.node.is_text()) { Vec::new() } else { parts }
    }

    pub fn named(self, name: &str) -> Vec<Self> {
        let is_exact = |member: &Self| member.name == name;
        let is_prefixed = |it: &Self| it.is_element() && it.name.strip_prefix("s:") == Some(name);
        let (members, mut runs) = (self.members().into_iter(), 0);
        let has_exact = members.clone().any(|member| is_exact(&member));
        let members = members.filter(|it| if has_exact { is_exact(it) } else { is_prefixed(it) });
        // The first run stands for them all.
        members
            .filter(|it| {
                runs += usize::from(it.node.is_text());
                runs < 2 || !it.node.is_text()
            })
            .collect()
    }

    fn all(self) -> Vec<Self> {
        self.members().into_iter().filter(|member| !member.node.is_text()).collect()
    }

    fn and_descendants(self) -> Vec<Self> {
        [self].into_iter().chain(self.all().into_iter().flat_map(Self::and_descendants)).collect()
    }

    pub fn text(self) -> String {
        let node = self.node.parent().filter(|_| self.node.is_text()).unwrap_or(self.node);
        let texts = node.descendants().filter(Node::is_text).filter_map(|node| node.text());
        self.attribute.map_or_else(|| texts.collect::<String>().trim().into(), String::from)
    }
}

#[derive(Clone, Copy)]
enum Test {
    Has(&'static str),
    Is(&'static str),
    Equals(&'static str, &'static str),
    Differs(&'static str, &'static str),
    LastEquals(&'static str, &'static str),
    Repeats(&'static str),
    EqualsAtRoot(&'static str),
}

impl Test {
    fn draw(rng: &mut Rng) -> Self {
        let (name, literal) = (pick(rng, &["a", "b", "k"]), pick(rng, &["1", "'1'", "'x'", "2"]));
        let with_literal =
            [Self::Equals, Self::Differs, Self::LastEquals].map(|it| it(name, literal));
        let without = [Self::Has, Self::Repeats, Self::EqualsAtRoot].map(|test| test(name));
        pick(rng, &[&with_literal[..], &without, &[Self::Is(literal)]].concat())
    }

    fn holds(self, item: Item<'_>, root: Item<'_>) -> bool {
        let is = |item: &Item<'_>, literal: &str| item.text() == literal.trim_matches('\'');
        match self {
            Self::Has(name) => !item.named(name).is_empty(),
            Self::Is(literal) => is(&item, literal),
            Self::Equals(name, literal) => item.named(name).iter().any(|it| is(it, literal)),
            Self::Differs(name, literal) => !Self::Equals(name, literal).holds(item, root),
            Self::LastEquals(name, literal) => {
                item.named(name).last().is_some_and(|it| is(it, literal))
            }
            Self::Repeats(name) => item.named(name).len() > 1,
            Self::EqualsAtRoot(name) => {
                let (ours, theirs) = (item.named(name), root.named("r")[0].named("b"));
                ours.is_empty() && theirs.is_empty()
                    || ours.iter().any(|it| theirs.iter().any(|other| it.text() == other.text()))
            }
        }
    }
}

impl Display for Test {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Has(name) => write!(f, "@.{name}"),
            Self::Is(literal) => write!(f, "@=={literal}"),
            Self::Equals(name, literal) => write!(f, "@.{name}=={literal}"),
            Self::Differs(name, literal) => write!(f, "@.{name}!={literal}"),
            Self::LastEquals(name, literal) => write!(f, "@.{name}[-1]=={literal}"),
            Self::Repeats(name) => write!(f, "count(@.{name})>1"),
            Self::EqualsAtRoot(name) => write!(f, "@.{name}==$.r.b"),
        }
    }
}

/// What stands directly after a name.
#[derive(Clone, Copy)]
enum Choice {
    Every,
    Star,
    Index(isize),
    Slice(Option<isize>, Option<isize>, isize),
    Filter(Test),
}

impl Choice {
    fn take<'a>(self, items: Vec<Item<'a>>, root: Item<'a>) -> Vec<Item<'a>> {
        let length = items.len() as isize;
        let place = |index: isize| if index < 0 { index + length } else { index };
        let places: Vec<isize> = match self {
            Self::Every | Self::Star => return items,
            Self::Filter(test) => {
                return items.into_iter().filter(|it| test.holds(*it, root)).collect();
            }
            Self::Index(index) => vec![place(index)],
            Self::Slice(start, end, step @ 1..) => {
                let range = start.map_or(0, place).max(0)..end.map_or(length, place);
                range.step_by(step.unsigned_abs()).collect()
            }
            Self::Slice(start, end, step) => {
                let range = end.map_or(-1, place) + 1..=start.map_or(length, place).min(length - 1);
                range.rev().step_by(step.unsigned_abs()).collect()
            }
        };
        places.into_iter().filter_map(|at| items.get(usize::try_from(at).ok()?).copied()).collect()
    }
}

struct Step {
    is_descent: bool,
    /// None for `*`.
    names: Option<&'static [&'static str]>,
    choice: Choice,
}

pub struct Path(Vec<Step>);

impl Path {
    pub fn draw(rng: &mut Rng) -> Self {
        const LISTS: &[&[&str]] =
            &[&["a"], &["a"], &["a"], &["b"], &["k"], &["s:a"], &["content"], &["b", "a"]];
        let mut steps = Vec::new();
        let starts_at_top = rng.u8(..4) > 0;
        if starts_at_top {
            steps.push(Step { is_descent: false, names: Some(&["r"]), choice: Choice::Every });
        }
        for _ in 0..pick(rng, &[1, 1, 2, 2, 3]) {
            let names = (rng.u8(..5) > 0).then(|| pick(rng, LISTS));
            let mut bound = || rng.bool().then(|| rng.isize(-3..3));
            let (start, end) = (bound(), bound());
            let choice = match rng.u8(..9) {
                _ if names.is_none() => Choice::Every,
                0 => Choice::Star,
                1 | 2 => Choice::Index(rng.isize(-2..2)),
                3 => Choice::Slice(start, end, pick(rng, &[1, 1, 2, -1, -2])),
                4 | 5 => Choice::Filter(Test::draw(rng)),
                _ => Choice::Every,
            };
            steps.push(Step { is_descent: steps.is_empty() || rng.u8(..5) == 0, names, choice });
        }
        Self(steps)
    }

    pub fn select<'a>(&self, root: Item<'a>) -> Vec<Item<'a>> {
        self.0.iter().fold(vec![root], |items, step| {
            let parents = items.into_iter().flat_map(|item| match step.is_descent {
                true => item.and_descendants(),
                false => vec![item],
            });
            let children = |parent: Item<'a>| match step.names {
                Some(names) => names
                    .iter()
                    .flat_map(|name| step.choice.take(parent.named(name), root))
                    .collect(),
                None => parent.all(),
            };
            parents.flat_map(children).collect()
        })
    }
}

impl Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("$")?;
        for Step { is_descent, names, choice } in &self.0 {
            match names {
                Some(names) => write!(f, "{}{names:?}", if *is_descent { ".." } else { "" })?,
                None => f.write_str(if *is_descent { "..*" } else { ".*" })?,
            }
            let bound = |bound: &Option<isize>| bound.map(|it| it.to_string()).unwrap_or_default();
            match choice {
                Choice::Every => {}
                Choice::Star => f.write_str("[*]")?,
                Choice::Index(index) => write!(f, "[{index}]")?,
                Choice::Slice(start, end, step) => {
                    write!(f, "[{}:{}:{step}]", bound(start), bound(end))?;
                }
                Choice::Filter(test) => write!(f, "[?{test}]")?,
            }
        }
        Ok(())
    }
}
