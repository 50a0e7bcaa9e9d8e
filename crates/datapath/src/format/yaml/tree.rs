//! The nodes of a document, with their places in its text.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::ops::Range;

use granit_parser::{Event, Parser, ScalarKind, ScanError, Span, StructureStyle, Tag};

use super::Allowance;
use crate::error::{escape_controls, limits, quoted};
use crate::format::fault::{Fault, Outcome, malformed};
use crate::{Dialect, Error, ErrorKind, ReadOptions, Remedy};

/// A node's place among those of its tree, where each container comes right before its children.
pub(crate) type Id = usize;

pub(crate) struct Tree<'t> {
    pub(crate) nodes: Vec<Node<'t>>,
    /// The keys and values of each mapping that has a `<<`, once that is resolved.
    merged: HashMap<Id, Vec<(Id, Id)>>,
}

pub(crate) struct Node<'t> {
    pub(crate) shape: Shape,
    /// A scalar's content.
    pub(crate) text: Cow<'t, str>,
    /// Without its anchor and its tag. A block's end may lie in later comments.
    start: u32,
    end: u32,
    /// The next node that is not inside it. Zero while it is open.
    pub(super) after: u32,
    pub(crate) properties: Option<Box<Properties>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shape {
    Scalar(ScalarKind),
    /// A null that has no text.
    Omitted,
    Alias(u32),
    Sequence {
        is_flow: bool,
    },
    Mapping {
        is_flow: bool,
    },
}

#[derive(Default)]
pub(crate) struct Properties {
    pub(crate) tag: Option<(Tag, Range<usize>)>,
    pub(crate) anchor: Option<Range<usize>>,
}

impl<'t> Node<'t> {
    #[inline]
    pub(super) fn new(shape: Shape, text: Cow<'t, str>, place: Range<usize>, after: Id) -> Self {
        let (start, end) = (place.start as u32, place.end as u32);
        Self { shape, text, start, end, after: after as u32, properties: None }
    }

    pub(crate) fn span(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub(crate) fn after(&self) -> Id {
        self.after as Id
    }

    pub(crate) fn tag(&self) -> Option<&Tag> {
        Some(&self.properties.as_ref()?.tag.as_ref()?.0)
    }

    pub(crate) fn is_merge_key(&self) -> bool {
        self.text == "<<"
            && self.shape == Shape::Scalar(ScalarKind::Plain)
            && self.tag().is_none_or(|tag| tag.suffix() == "merge")
    }
}

fn range(span: &Span) -> Range<usize> {
    span.byte_range().unwrap_or_default()
}

impl<'t> Tree<'t> {
    pub(super) fn for_text(text: &str) -> Self {
        Self { nodes: Vec::with_capacity(text.len().min(1 << 16) / 8), merged: HashMap::new() }
    }

    pub(crate) fn parse(
        text: &'t str,
        options: &ReadOptions,
        allowance: &mut Allowance,
    ) -> Outcome<Self> {
        let parser = Parser::new_from_str_with_options(
            text,
            granit_parser::options! {
                strict_indentation: options.is_strict(),
                emit_comments: false,
                emit_anchor_events: true,
                flow_nesting_limit: options.max_depth.saturating_add(1),
                block_nesting_limit: options.max_depth.saturating_add(1),
            },
        );
        let mut tree = Self::for_text(text);
        let (mut open, mut anchors, mut has_merge) = (Vec::<Id>::new(), HashMap::new(), false);
        for event in parser {
            let (event, span) = event.map_err(|error| explain(&error, text, options))?;
            let (id, mut place) = (tree.nodes.len(), range(&span));
            let is_flow = |style| style == StructureStyle::Flow;
            let (shape, text, tag) = match event {
                Event::Scalar { style, tag, .. } if style.is_omitted() => {
                    (Shape::Omitted, "".into(), tag)
                }
                Event::Scalar { value, style, tag, .. } => {
                    let header = style.block_syntax().and_then(|it| it.header_byte_range(&span));
                    place.start = header.map_or(place.start, |header| header.start);
                    (Shape::Scalar(style.kind()), value, tag)
                }
                Event::SequenceStart { style, tag, .. } => {
                    (Shape::Sequence { is_flow: is_flow(style) }, "".into(), tag)
                }
                Event::MappingStart { style, tag, .. } => {
                    (Shape::Mapping { is_flow: is_flow(style) }, "".into(), tag)
                }
                Event::Alias { anchor_id, .. } => match anchors.get(&anchor_id) {
                    Some(&target) if tree.nodes[target as Id].after != 0 => {
                        (Shape::Alias(target), "".into(), None)
                    }
                    _ => {
                        let why = "this alias lies inside the value that it stands for, which so has no end";
                        return Err(Fault::new(
                            Error::new(ErrorKind::Unsupported, why),
                            place.start,
                        ));
                    }
                },
                Event::Anchor { anchor_id, .. } => {
                    anchors.insert(anchor_id, id as u32 - 1);
                    tree.nodes[id - 1].properties.get_or_insert_default().anchor = Some(place);
                    continue;
                }
                Event::SequenceEnd { .. } | Event::MappingEnd { .. } => {
                    let Some(closed) = open.pop() else { continue };
                    let node = &mut tree.nodes[closed];
                    (node.after, node.end) = (id as u32, place.end as u32);
                    if let Shape::Mapping { .. } = node.shape {
                        tree.check_keys(closed, options)?;
                        if has_merge {
                            tree.merge(closed, allowance)?;
                        }
                    }
                    continue;
                }
                _ => continue,
            };
            let is_open = matches!(shape, Shape::Sequence { .. } | Shape::Mapping { .. });
            open.extend(is_open.then_some(id));
            let properties = tag.map(|tag| {
                let place = span.tag_span().map_or(place.start..place.start, |it| range(&it));
                Box::new(Properties { tag: Some((tag.into_owned(), place)), anchor: None })
            });
            limits::reserve(&mut tree.nodes, 1).map_err(|error| Fault::new(error, place.start))?;
            let after = if is_open { 0 } else { id + 1 };
            has_merge |= text == "<<";
            tree.nodes.push(Node { properties, ..Node::new(shape, text, place, after) });
        }
        Ok(tree)
    }

    /// The node that `id` is or, as an alias, stands for.
    pub(crate) fn resolve(&self, id: Id) -> Id {
        if let Shape::Alias(target) = self.nodes[id].shape { target as Id } else { id }
    }

    /// The nodes from `first` on that follow one another, before `end`.
    fn siblings(&self, first: Id, end: Id) -> impl Iterator<Item = Id> + Clone {
        let next = move |&id: &Id| Some(self.nodes[id].after()).filter(|&next| next < end);
        std::iter::successors(Some(first).filter(|&first| first < end), next)
    }

    pub(crate) fn roots(&self) -> impl Iterator<Item = Id> {
        self.siblings(0, self.nodes.len())
    }

    pub(crate) fn children(&self, container: Id) -> impl Iterator<Item = Id> + Clone {
        self.siblings(container + 1, self.nodes[container].after())
    }

    /// The keys and values that are written in a mapping, with any `<<`.
    pub(crate) fn own_members(&self, mapping: Id) -> impl Iterator<Item = (Id, Id)> + Clone {
        self.children(mapping).step_by(2).map(|key| (key, self.nodes[key].after()))
    }

    /// The keys and values of a mapping, if it has a `<<`. That gives way to what it brings in.
    pub(crate) fn merged(&self, mapping: Id) -> Option<&[(Id, Id)]> {
        self.merged.get(&mapping).map(Vec::as_slice)
    }

    pub(crate) fn members(&self, mapping: Id) -> impl Iterator<Item = (Id, Id)> {
        let merged = self.merged(mapping);
        let own = merged.is_none().then(|| self.own_members(mapping));
        merged.into_iter().flatten().copied().chain(own.into_iter().flatten())
    }

    pub(crate) fn name(&self, key: Id) -> &str {
        &self.nodes[self.resolve(key)].text
    }

    pub(super) fn check_keys(&self, mapping: Id, options: &ReadOptions) -> Outcome {
        let mut names = options.is_strict().then(HashSet::new);
        for (key, _) in self.own_members(mapping) {
            let fault =
                |kind, why: &str| Fault::new(Error::new(kind, why), self.nodes[key].span().start);
            if !matches!(self.nodes[self.resolve(key)].shape, Shape::Scalar(_) | Shape::Omitted) {
                return Err(fault(
                    ErrorKind::Unsupported,
                    "this key is a mapping or a sequence, and a member's name must be text",
                ));
            }
            if names.as_mut().is_some_and(|names| !names.insert(self.name(key))) {
                return Err(fault(
                    ErrorKind::DuplicateKey,
                    &format!("the key {} repeats", quoted(self.name(key))),
                ));
            }
        }
        Ok(())
    }

    /// What the value of a `<<` names.
    pub(crate) fn merge_sources(&self, value: Id) -> Vec<Id> {
        let value = self.resolve(value);
        match self.nodes[value].shape {
            Shape::Sequence { .. } => self.children(value).map(|it| self.resolve(it)).collect(),
            _ => vec![value],
        }
    }

    /// Own keys win, and then earlier merges. What is merged has ended, and so has been resolved.
    fn merge(&mut self, mapping: Id, allowance: &mut Allowance) -> Outcome {
        let is_merge = |&(key, _): &(Id, Id)| self.nodes[key].is_merge_key();
        let own = self.own_members(mapping);
        if !own.clone().any(|member| is_merge(&member)) {
            return Ok(());
        }
        let mut names: HashSet<_> =
            own.clone().filter(|it| !is_merge(it)).map(|(key, _)| self.name(key)).collect();
        let mut members = Vec::new();
        for (key, value) in own {
            if !is_merge(&(key, value)) {
                members.push((key, value));
                continue;
            }
            let at = self.nodes[value].span().start;
            for source in self.merge_sources(value) {
                if !matches!(self.nodes[source].shape, Shape::Mapping { .. }) {
                    return Err(Fault::new(
                        malformed("`<<` merges a mapping, or a sequence of them"),
                        at,
                    ));
                }
                allowance.spend(size_of::<Id>(), at)?;
                // Of a name that the source repeats, the last member counts.
                let first = members.len();
                for member in Vec::from_iter(self.members(source)).into_iter().rev() {
                    allowance.spend(self.name(member.0).len() + size_of::<Id>(), at)?;
                    members.extend(names.insert(self.name(member.0)).then_some(member));
                }
                members[first..].reverse();
            }
        }
        self.merged.insert(mapping, members);
        Ok(())
    }
}

#[cold]
fn explain(error: &ScanError, text: &str, options: &ReadOptions) -> Fault {
    use granit_parser::ErrorKind as Cause;
    let mut at = text.floor_char_boundary(error.marker().byte_offset().unwrap_or(0));
    let refusal = match error.kind() {
        // The parser points at the scalar before it.
        Cause::TabInPlainScalar => {
            let is_indent = |&tab: &usize| text[..tab].trim_end_matches(' ').ends_with('\n');
            at = text[at..]
                .match_indices('\t')
                .map(|(tab, _)| at + tab)
                .find(is_indent)
                .unwrap_or(at);
            malformed("this is no YAML: a line is indented with a tab, and needs blanks")
        }
        Cause::RecursionLimitExceeded => limits::too_deep(options.max_depth),
        _ => malformed(format!("this is no YAML: {}", escape_controls(&error.info()))),
    };
    let relaxed = options.dialect(Dialect::Relaxed);
    let is_only_strict =
        options.is_strict() && Tree::parse(text, &relaxed, &mut Allowance::new()).is_ok();
    Fault::new(
        if is_only_strict {
            refusal.with_remedy(Remedy::UseDialect(Dialect::Relaxed))
        } else {
            refusal
        },
        at,
    )
}

/// Says so if the document that has failed has the actions of Helm or Jinja. GitHub's `${{` is none.
#[cold]
pub(crate) fn blame_template(fault: Fault, text: &str) -> Fault {
    let mut actions =
        text.match_indices('{').filter(|&(at, _)| text[at + 1..].starts_with(['{', '%']));
    let is_template = fault.error.kind() != ErrorKind::LimitExceeded
        && actions.any(|(at, _)| !text[..at].ends_with(['$', '"', '\'']));
    match is_template {
        true => Fault {
            error: fault
                .error
                .and("; this seems to be a template, which is YAML only once it is rendered"),
            ..fault
        },
        false => fault,
    }
}
