//! The views of the rows, their copies, and typed values.

use crate::tape::TapeNode;
use serde::Deserialize;

use super::*;
use crate::model::deserializer::NodeDeserializer;
use crate::model::node::{Name, Role};
use crate::{Kind, Position};

fn top<'a>(tape: &'a Tape<'_>) -> XmlNode<'a> {
    root(tape).members().next().unwrap().1
}

#[test]
fn members_are_gathered_or_stand_alone() {
    let tape = tape_of("<r a='1'>x<b/><a>False</a></r>", DEFAULT).unwrap();
    let list = |node: XmlNode<'_>| -> Vec<_> {
        node.members().map(|(name, value)| (name.role(), json_of(value))).collect()
    };
    let (attribute, run) = (Role::Attribute, (Role::Text, r#""xFalse""#.to_owned()));
    let empty = (Role::Element, r#""""#.to_owned());
    assert_eq!(
        list(top(&tape)),
        [(attribute, r#"[1,"False"]"#.into()), run.clone(), empty.clone()]
    );
    let alone = [(attribute, "1".into()), run, empty, (Role::Element, r#""False""#.into())];
    assert_eq!(list(top(&tape).ungrouped()), alone);

    let array = top(&tape).member("a").unwrap();
    assert_eq!((array.kind(), array.inner_text()), (Kind::Array, None));
    let keyword = array.entries().last().unwrap().by_value();
    assert_eq!(
        (&*keyword.scalar_text(), &*keyword.inner_text().unwrap()),
        (&b"false"[..], &b"False"[..])
    );
    let (mut names, slots) = (crate::tape::NameSet::new(), [const { std::cell::Cell::new(0) }; 3]);
    ["b", "z", "a"].into_iter().zip(0..).for_each(|(name, slot)| names.insert(name, slot));
    top(&tape).bind(&names, &slots);
    let kinds =
        slots.map(|slot| (slot.get() != 0).then(|| top(&tape).at_handle(slot.get()).kind()));
    assert_eq!(kinds, [Some(Kind::String), None, Some(Kind::Array)]);
}

#[test]
fn a_member_knows_its_source_unless_it_has_none() {
    let head = "<!DOCTYPE r [<!ATTLIST r d CDATA '1'><!ENTITY e '<c/>'><!ENTITY t 'x'>]>";
    let text = format!("{head}<r k = 'v'>run<a>&t;</a><b k=''/>&e;</r >");
    let tape = tape_of(&text, STRICT).unwrap();
    let source = |value: XmlNode<'_>| {
        let (name_row, last_row) = (value.row() - 1, tape.index.after(value.row())? - 1);
        let is_supplied = tape.index.tags[name_row] & tag::SUPPLIED != 0;
        (!is_supplied).then(|| &text[tape.offset_of(name_row)..tape.end_of(last_row)])
    };
    let sources: Vec<_> =
        top(&tape).ungrouped().members().map(|(_, value)| source(value)).collect();
    assert_eq!(
        sources,
        [Some("k = 'v'"), None, Some("run"), Some("<a>&t;</a>"), Some("<b k=''/>"), None]
    );
    assert_eq!(source(top(&tape)), Some(&text[head.len()..]));
}

#[test]
fn an_excerpt_is_the_value_that_it_was_made_of() {
    let (mut rng, mut scratch) = (seeded(), Tape::default());
    let last_position = |tape: &Tape<'_>, row| -> (Position, u64) {
        let position = tape.position_at(tape.offset_of(tape.index.after(row).unwrap() - 1));
        (position, position.offset())
    };
    for _ in 0..200 {
        let tape = tape_of(&draw_document(&mut rng), DEFAULT).unwrap();
        let is_value = |tag: u8| tag == b'{' || tag & tag::SCALAR != 0;
        for row in (0..tape.index.len()).filter(|&row| is_value(tape.index.tags[row])) {
            tape.excerpt(row).unwrap().restore(&mut scratch).unwrap();
            let (original, copy) = (XmlNode::at(&tape, row), root(&scratch));
            assert_eq!(json_of(copy), json_of(original));
            assert_eq!(copy.inner_text(), original.inner_text());
            assert_eq!(last_position(&scratch, TokenIndex::FIRST), last_position(&tape, row));
        }
    }
}

fn typed<T: for<'de> Deserialize<'de>>(text: &str) -> Result<T> {
    T::deserialize(NodeDeserializer::new(top(&tape_of(text, DEFAULT)?)))
}

#[test]
fn deserializing_follows_the_target_type() {
    #[derive(Debug, PartialEq, Deserialize)]
    struct Title {
        lang: Option<String>,
        content: String,
    }
    #[derive(Debug, PartialEq, Deserialize)]
    struct Place {
        zip: String,
        tag: Vec<u8>,
        title: Vec<Title>,
    }
    let place = typed::<Place>("<p zip='90210'><tag>007</tag><title>Null</title></p>").unwrap();
    let title = vec![Title { lang: None, content: "Null".into() }];
    assert_eq!(place, Place { zip: "90210".into(), tag: vec![7], title });

    assert_eq!(typed::<String>("<t>On <i>k</i>-means</t>").unwrap(), "On k-means");
    assert_eq!(typed::<String>("<t xml:space='preserve'>Hi </t>").unwrap(), "Hi ");
    assert_eq!(typed::<f32>("<price in='EUR'>+.50</price>").unwrap(), 0.5);
    assert_eq!(typed::<f64>("<a>-INF</a>").unwrap(), f64::NEG_INFINITY);
    assert!(typed::<bool>("<a>1</a>").unwrap());
    assert_eq!(typed::<Option<String>>("<a>null</a>").unwrap().unwrap(), "null");
    for text in ["<a/>", "<a>.</a>", "<a>+-1</a>", "<a>256</a>", "<a>1 2</a>"] {
        assert_eq!(typed::<u8>(text).unwrap_err().kind(), crate::ErrorKind::Conversion, "{text}");
    }
}
