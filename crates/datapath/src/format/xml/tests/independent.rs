//! Holds the reader equal to roxmltree.

use indexmap::IndexMap;
use roxmltree::{Document, ParsingOptions};

use super::*;
use crate::Value;
use crate::model::node::{Name, Role};

fn parse(text: &str) -> Result<Document<'_>, roxmltree::Error> {
    Document::parse_with_options(text, ParsingOptions { allow_dtd: true, ..Default::default() })
}

fn string(text: Option<impl AsRef<[u8]>>) -> String {
    String::from_utf8(text.unwrap().as_ref().to_vec()).unwrap()
}

/// The mapping to JSON, with all text as strings. The drawn documents have no blank that is
/// written as a reference or at the edge of CDATA, which a tree could not tell from others.
fn mapped(element: roxmltree::Node<'_, '_>, mut is_preserved: bool) -> Value {
    let mut members = IndexMap::<String, Vec<Value>>::new();
    for attribute in element.attributes() {
        let prefix = if attribute.namespace().is_some() { "xml:" } else { "" };
        if attribute.name() == "space" {
            is_preserved = attribute.value() == "preserve";
        }
        members.insert(format!("{prefix}{}", attribute.name()), vec![attribute.value().into()]);
    }
    let trimmed = |run: &str| String::from(if is_preserved { run } else { run.trim_ascii() });
    let texts = element.descendants().filter(roxmltree::Node::is_text);
    let mut all = Some(trimmed(&texts.filter_map(|node| node.text()).collect::<String>()));
    let mut run = String::new();
    let tags = element.children().map(Some).chain([None]);
    for child in
        tags.filter(|child| child.is_none_or(|child| child.is_text() || child.is_element()))
    {
        match child {
            Some(text) if text.is_text() => run.push_str(text.text().unwrap()),
            None if members.is_empty() => return trimmed(&run).into(),
            _ => {
                let content = Some(trimmed(&std::mem::take(&mut run)))
                    .filter(|run| !run.is_empty())
                    .and_then(|_| all.take());
                let child =
                    child.map(|child| (child.tag_name().name(), mapped(child, is_preserved)));
                for (name, value) in
                    content.map(|run| ("content", run.into())).into_iter().chain(child)
                {
                    members.entry(name.into()).or_default().push(value);
                }
            }
        }
    }
    let gathered = |mut values: Vec<Value>| {
        if values.len() == 1 { values.remove(0) } else { Value::Array(values) }
    };
    Value::Object(members.into_iter().map(|(name, values)| (name, gathered(values))).collect())
}

fn check_inner_text(ours: XmlNode<'_>, theirs: roxmltree::Node<'_, '_>, text: &str) {
    let texts = theirs.descendants().filter(roxmltree::Node::is_text);
    let expected: String = texts.filter_map(|node| node.text()).collect();
    if theirs.is_element() {
        assert_eq!(string(ours.inner_text()).trim_ascii(), expected.trim_ascii(), "{text:?}");
    }
    let children = ours.members().filter(|(name, _)| name.role() == Role::Element);
    for ((_, ours), theirs) in children.zip(theirs.children().filter(roxmltree::Node::is_element)) {
        check_inner_text(ours, theirs, text);
    }
}

#[test]
fn values_equal_those_of_an_independent_parser() {
    let mut rng = seeded();
    for _ in 0..1500 {
        let text = draw_document(&mut rng);
        // The other parser leaves some line ends beside a reference as they are.
        let normalized = text.replace("\r\n", "\n");
        let tree = parse(&normalized).unwrap_or_else(|error| panic!("{error}: {text:?}"));
        let tape = tape_of(&text, STRICT.xml_strings(true)).unwrap();
        let expected = mapped(tree.root(), false).to_string();
        assert_eq!(json_of(root(&tape)), expected, "{text:?}");
        assert_eq!(root(&tape).to_value().unwrap().to_string(), expected);
        check_inner_text(root(&tape).ungrouped(), tree.root(), &text);
    }
}

#[test]
fn what_an_independent_parser_rejects_is_rejected() {
    let mut rng = seeded();
    for _ in 0..3000 {
        let text = draw_damaged(&mut rng);
        // The other parser also asks for namespaces, and knows only part of the doctype's grammar.
        let is_comparable = !text.contains("DOCTYPE") && !text.contains(':');
        if let (true, Err(error)) = (is_comparable, parse(&text)) {
            assert!(tape_of(&text, STRICT).is_err(), "{error}: {text:?}");
        }
    }
}
