//! Edits of XML: beside the same edits on a tree, and byte for byte.

use std::collections::HashSet;

use datapath::pojo::Edit;
use datapath::{Document, ErrorKind, JsonPath, PojoPath, ReadOptions, Value};

use crate::random;
use crate::support::drip;
use crate::xml_model::{self, Item, Path};

/// The edited bytes or the error, which must not depend on the chunks.
pub fn applied(
    edit: &Edit,
    xml: &[u8],
    options: ReadOptions,
) -> Result<Vec<u8>, (ErrorKind, String)> {
    let [whole, drops, pieces] = [usize::MAX, 1 + xml.len() / 200, 11].map(|step| {
        let mut out = Vec::new();
        let outcome = edit.apply(drip(xml, step).with_options(options), &mut out);
        assert!(outcome.is_ok() || out.is_empty());
        outcome.map(|_| out).map_err(|error| (error.kind(), error.to_string()))
    });
    assert_eq!((&whole, &whole), (&drops, &pieces), "{edit:?} on {}", xml.escape_ascii());
    whole
}

fn edited(edit: &Edit, xml: &str) -> Result<String, (ErrorKind, String)> {
    applied(edit, xml.as_bytes(), ReadOptions::new()).map(|bytes| String::from_utf8(bytes).unwrap())
}

pub fn set(path: &str, value: impl Into<Value>) -> Edit {
    Edit::set(path.parse().unwrap(), value)
}

fn remove(path: &str) -> Edit {
    Edit::remove(path.parse().unwrap())
}

fn all(path: &str) -> JsonPath {
    path.parse().unwrap()
}

/// An edit of the items at some offsets, in terms of the tree.
#[derive(Default)]
struct TreeEdit {
    removed: HashSet<usize>,
    replaced: HashSet<usize>,
    given_a_child: HashSet<usize>,
}

const NEW: &str = "<'&\">";

impl TreeEdit {
    /// The edited tree without its blanks, or none if the edit would reach into child elements.
    fn outline(&self, item: Item<'_>) -> Option<String> {
        let is_replaced = self.replaced.contains(&item.offset);
        let text = |old: &str| if is_replaced { NEW.into() } else { old.replace([' ', '\n'], "") };

        if is_replaced
            && item.attribute.is_none()
            && item.node.text().is_some_and(|own| item.node.is_text() && own.trim() != item.text())
        {
            return None;
        }
        match item.attribute {
            _ if self.removed.contains(&item.offset) => return Some(String::new()),
            Some(value) => return Some(format!("@{}={};", item.name, text(value))),
            None if item.node.is_text() => return item.node.text().map(text),
            None => {}
        }
        let mut parts = item.parts();
        if is_replaced && parts.iter().any(|part| part.is_element()) {
            return None;
        }
        let is_run = |part: &Item<'_>| part.node.is_text();
        let loses_text =
            is_replaced || parts.iter().any(|it| is_run(it) && self.removed.contains(&it.offset));
        parts.retain(|part| !(loses_text && is_run(part)));
        let inside: String = parts.into_iter().map(|it| self.outline(it)).collect::<Option<_>>()?;
        let child = self.given_a_child.contains(&item.offset).then(|| format!("(n 0:{NEW})"));
        let comments = item.node.children().filter(|node| node.is_comment()).count();
        Some(format!(
            "({} {comments}:{inside}{}{})",
            item.name,
            text(""),
            child.unwrap_or_default()
        ))
    }
}

#[test]
fn each_edit_equals_the_same_edit_on_a_tree() {
    let mut changed = 0;
    for mut rng in random::cases(500) {
        let rng = &mut rng;
        let (xml, model) = (xml_model::document(rng), Path::draw(rng));
        let wrapped = xml_model::wrapped(&xml);
        let tree = roxmltree::Document::parse(&wrapped).unwrap();
        let (root, mut on_tree) = (Item::root(&tree), TreeEdit::default());
        let items = model.select(root);
        let offsets = items.iter().map(|item| item.offset).collect();
        let edit = match rng.u8(..3) {
            0 => {
                on_tree.removed = offsets;
                Edit::remove_all(all(&model.to_string()))
            }
            1 => {
                on_tree.replaced = offsets;
                Edit::set_all(all(&model.to_string()), NEW)
            }
            _ => {
                let parents = items.iter().filter(|item| item.is_element());
                on_tree.given_a_child = parents.map(|item| item.offset).collect();
                Edit::set_all(all(&format!("{model}.n")), NEW).create(true).create_attributes(false)
            }
        };
        let expected = on_tree.outline(root).filter(|_| !on_tree.removed.contains(&0));
        let found = edited(&edit.force(true), &xml).map_err(|(kind, _)| kind).map(|text| {
            changed += usize::from(text != xml);
            let wrapped = xml_model::wrapped(&text);
            let tree = roxmltree::Document::parse(&wrapped).expect(&text);
            TreeEdit::default().outline(Item::root(&tree)).unwrap()
        });
        assert_eq!(found, expected.ok_or(ErrorKind::Unsupported), "{model} on {xml:?}");
    }
    assert!(changed > 120, "only {changed} edits changed something");
}

#[test]
fn a_set_changes_only_the_text() {
    for (path, xml, expected) in [
        (
            "r.a",
            "<?p?>\r\n<r>\r\n <a >1</a ><!--c-->\r\n</r>",
            "<?p?>\r\n<r>\r\n <a >v</a ><!--c-->\r\n</r>",
        ),
        ("r.a", "<r a = '1' b=\"2\"/>", "<r a = 'v' b=\"2\"/>"),
        ("r", "<r/>", "<r>v</r>"),
        ("r", "<r k='>' />", "<r k='>'>v</r>"),
        ("r", "<r k='>'></r>", "<r k='>'>v</r>"),
        ("r", "<r>\n  <!-->-->1<?p?>2<![CDATA[<!--]]>\n</r>", "<r>\n  <!-->-->v<?p?>\n</r>"),
        ("r", "<r k='1'>\n  old\n</r>", "<r k='1'>\n  v\n</r>"),
        ("r", "<r xml:space='preserve'> old </r>", "<r xml:space='preserve'>v</r>"),
        ("r.a", "<r xml:space='preserve'><a> 1 </a></r>", "<r xml:space='preserve'><a>v</a></r>"),
        ("r.content", "<r><a/> old </r>", "<r><a/> v </r>"),
        ("r.content", "<r k='1'/>", "<r k='1'>v</r>"),
        ("r.a.1", "<r><a>1</a><b/><a>2</a></r>", "<r><a>1</a><b/><a>v</a></r>"),
        ("r.0.a.0", "<r><a>1</a></r>", "<r><a>v</a></r>"),
        ("r", "<!DOCTYPE r [<!ENTITY e 'x'>]><r>&e;</r>", "<!DOCTYPE r [<!ENTITY e 'x'>]><r>v</r>"),
    ] {
        assert_eq!(edited(&set(path, "v"), xml).as_deref(), Ok(expected), "{path}");
    }
    let spelled = Edit::set_json("r".parse().unwrap(), "1.10").unwrap();
    assert_eq!(edited(&spelled, "<r/>").unwrap(), "<r>1.10</r>");
    assert_eq!(edited(&set("r", ""), "<r />").unwrap(), "<r />");
}

#[test]
fn a_new_element_is_laid_out_like_its_siblings() {
    for (path, xml, expected) in [
        (
            "r.n",
            "<r>\r\n\t<a/>\r\n\t<!--c-->\r\n</r>",
            "<r>\r\n\t<a/>\r\n\t<!--c-->\r\n\t<n>v</n>\r\n</r>",
        ),
        ("r.n", "<r><a/></r>", "<r><a/><n>v</n></r>"),
        ("r.n", "<r>\n</r>", "<r>\n  <n>v</n>\n</r>"),
        ("r.n", "<r k='1'>text</r>", "<r k='1'>text<n>v</n></r>"),
        ("r.a.1", "<r>\n <a/>\n</r>", "<r>\n <a/>\n <a>v</a>\n</r>"),
        ("r.a.n", "<r>\n\t<a/>\n</r>", "<r>\n\t<a>\n\t\t<n>v</n>\n\t</a>\n</r>"),
        ("r.m.0.n", "<r>\n <a/>\n</r>", "<r>\n <a/>\n <m>\n  <n>v</n>\n </m>\n</r>"),
        (
            "r.n",
            "<r xml:space='preserve'>\n <a/>\n</r>",
            "<r xml:space='preserve'>\n <a/>\n<n>v</n></r>",
        ),
    ] {
        assert_eq!(edited(&set(path, "v").create(true), xml).as_deref(), Ok(expected), "{path}");
    }
}

#[test]
fn a_removal_takes_its_line_if_nothing_else_is_on_it() {
    for (path, xml, expected) in [
        ("r.a", "<r>\r\n <a>\r\n  <b/>\r\n </a> \r\n <c/>\r\n</r>", "<r>\r\n <c/>\r\n</r>"),
        ("r.a", "<r>\n <a/> <!--c-->\n</r>", "<r>\n  <!--c-->\n</r>"),
        ("r.a", "<r>\n <a/> <a/>\n\n <b/><a/>\n</r>", "<r>\n\n <b/>\n</r>"),
        ("r.a", "<r a='1' b='2'/>", "<r b='2'/>"),
        ("r.b", "<r a='1' b='2' />", "<r a='1' />"),
        ("r.a", "<r\n  a='1'\n  b='2'/>", "<r\n  b='2'/>"),
        ("r.a", "<r\n  a='1' b='2'/>", "<r\n  b='2'/>"),
        ("r.content", "<r>\n <a/>\n text\n</r>", "<r>\n <a/>\n</r>"),
        ("r.a", "<r>]]<a/>></r>", "<r>]]<!---->></r>"),
        ("a", "<a/>\n<b/>\n", "<b/>\n"),
        ("r.a.b", "<r><a/></r>", "<r><a/></r>"),
    ] {
        assert_eq!(edited(&remove(path), xml).as_deref(), Ok(expected), "{path}");
    }
}

/// Going over the blanks that are left, once for each removal, would take quadratic time.
#[test]
fn many_removals_on_one_line_leave_their_blanks() {
    let (count, blanks) = (20_000, " ".repeat(12));
    let xml = format!("<r>{}</r>", format!("<a/>{blanks}").repeat(count));
    let edited = remove("r.a").apply_to_text(&xml).unwrap();
    assert!(edited == format!("<r>{}</r>", blanks.repeat(count)));
}

/// So would going over the blank lines that are left, or over the parent's indentation.
#[test]
fn many_changes_among_many_blanks_leave_them() {
    const COUNT: usize = 50_000;
    let xml = format!("<r>\n{}</r>", "<a/>\n\n text\n\n".repeat(COUNT));
    let edited = Edit::remove_all(all("$.r['a','content']")).apply_to_text(&xml).unwrap();
    assert!(edited.replace('\n', "") == "<r></r>" && edited.len() > COUNT);
    let xml = format!("\n{}<r>{}<b>1</b></r>", " ".repeat(COUNT * 4), "<a/>".repeat(COUNT));
    assert!(set("r.b", 2).apply_to_text(&xml).unwrap() == xml.replace('1', "2"));
}

#[test]
fn an_element_with_only_text_gets_a_new_child_like_the_others() {
    let create = |path| Edit::set_all(all(path), "v").create(true);
    let xml = "<r><a>x</a><a k='1'>y</a><a/></r>";
    assert_eq!(
        edited(&create("$.r.a.n"), xml).unwrap(),
        "<r><a>x<n>v</n></a><a k='1'>y<n>v</n></a><a><n>v</n></a></r>"
    );
    let supplied = "<!DOCTYPE r [<!ENTITY e '<a>x</a>'>]><r>&e;</r>";
    for (path, xml) in [("$.r.a.content", xml), ("$.r.a.n", supplied)] {
        assert_eq!(edited(&create(path), xml).unwrap_err().0, ErrorKind::Unsupported, "{path}");
    }
}

#[test]
fn a_new_name_needs_a_prefix_that_is_bound() {
    let xml = "<r xmlns:p='u'><a xmlns:q='u'/><b/></r>";
    for path in ["r.p:n", "r.a.q:n", "r.b.p:m.p:n"] {
        roxmltree::Document::parse(&edited(&set(path, 1).create(true), xml).unwrap()).unwrap();
    }
    let defaulted = "<!DOCTYPE r [<!ATTLIST r xmlns:p CDATA #FIXED 'u'>]><r/>";
    assert!(edited(&set("r.p:n", 1), defaulted).unwrap().ends_with("<r><p:n>1</p:n></r>"));
    for (name, cause) in [
        ("q:n", "no `xmlns:q` binds"),
        ("xmlns:q", "declares a namespace"),
        ("xmlns", "declares a namespace"),
        ("xml:lang", "attribute"),
        ("p:m:n", "no XML name"),
        (":n", "no XML name"),
        ("p:", "no XML name"),
        ("p:1", "no XML name"),
    ] {
        for edit in [
            set(&format!("r.{name}"), 1),
            set(&format!("r.b.{name}"), 1),
            set(&format!("r.{name}.n"), 1),
            Edit::set_all(all(&format!("$.r.*['{name}']")), 1),
        ] {
            let (kind, message) =
                edited(&edit.create(true).create_attributes(false), xml).unwrap_err();
            assert!(kind == ErrorKind::Unsupported && message.contains(cause), "{name}: {message}");
        }
    }
}

#[test]
fn a_declaration_stays_while_its_prefix_is_in_use() {
    let long = format!("<r xmlns:p='u'>{0}<p:a/>{0}</r>", "<b>text</b>".repeat(30_000));
    for xml in [
        "<r p:k='1' xmlns:p='u'/>",
        "<r xmlns:p='u' p:k = '1'/>",
        "<p:r xmlns:p='u'/>",
        "<r xmlns:p='u'><a><p:b/></a></r>",
        &long,
    ] {
        let refused = Edit::remove_all(all("$.r['xmlns:p']")).apply_to_text(xml).unwrap_err();
        assert!(refused.message().contains("`p` is in use"), "{refused}");
    }
    assert!(edited(&set("r.xmlns:p", ""), "<r xmlns:p='u'/>").is_err());
    for (path, xml, expected) in [
        ("$.r['xmlns:p']", "<r xmlns:p='u'>p:a p: b</r>", "<r>p:a p: b</r>"),
        ("$.r['xmlns:p','p:k']", "<r xmlns:p='u' p:k='1'/>", "<r/>"),
        ("$.r.a['xmlns:p']", "<r xmlns:p='u'><p:a xmlns:p='u'/></r>", "<r xmlns:p='u'><p:a/></r>"),
        (
            "$.r.a['xmlns:p']",
            "<r><p:b xmlns:p='u'/><a xmlns:p='u'/><p:b xmlns:p='u'/></r>",
            "<r><p:b xmlns:p='u'/><a/><p:b xmlns:p='u'/></r>",
        ),
    ] {
        assert_eq!(edited(&Edit::remove_all(all(path)), xml).as_deref(), Ok(expected));
    }
}

#[test]
#[cfg(feature = "legacy")]
fn what_only_a_superset_of_the_declared_encoding_has_is_a_reference() {
    for (labels, value, new) in [
        ("ISO-8859-9 latin5 iso8859_9", "ğ€", &b"\xF0&#8364;"[..]),
        ("windows-1254 cp1254", "ğ€", b"\xF0\x80"),
        ("TIS-620 ISO-8859-11", "ก…", b"\xA1&#8230;"),
        ("windows-874", "ก…", b"\xA1\x85"),
        ("GB2312 EUC_CN", "中€镕ⅰ", b"\xD6\xD0&#8364;&#38229;&#8560;"),
        ("GBK", "镕€", b"\xE9\x46&#8364;"),
        ("Shift_JIS sjis", "あ①髙～", b"\x82\xA0&#9312;&#39641;&#65374;"),
        ("windows-31j cp932", "あ①", b"\x82\xA0\x87\x40"),
        ("EUC-JP", "あ①", b"\xA4\xA2&#9312;"),
        ("ISO-2022-JP", "あ①", b"\x1B$B$\"\x1B(B&#9312;"),
        ("EUC-KR", "가똠", b"\xB0\xA1&#46624;"),
        ("cp949 UHC", "가똠", b"\xB0\xA1\x8C\x63"),
        ("Big5", "女€碁", b"\xA4\x6B&#8364;&#30849;"),
        ("windows-1255", "א\u{5BA}", b"\xE0&#1466;"),
        ("KOI8-U", "їў", b"\xA7&#1118;"),
    ] {
        for label in labels.split(' ') {
            let start = format!("<?xml version='1.0' encoding='{label}'?><a>");
            let xml = format!("{start}x</a>");
            let edited = applied(&set("a", value), xml.as_bytes(), ReadOptions::new());
            assert_eq!(edited, Ok([start.as_bytes(), new, b"</a>"].concat()), "{label}");
        }
    }
    let xml = b"<?xml version='1.0' encoding='GB2312'?><a/>";
    let refused = applied(&set("a.镕", 1), xml, ReadOptions::new());
    assert_eq!(refused.unwrap_err().0, ErrorKind::Unsupported);
}

#[test]
fn text_reads_back_as_it_was_given() {
    for text in [" a\tb\n", "\r\n", " ", "<a b='1' c=\"2\">&amp;]]>", "é\u{85}\u{2028}😀"] {
        for (path, xml) in [
            ("r.a", "<r a='1'/>"),
            ("r.a", "<r a=\"1\"/>"),
            ("r.a", "<r><a>\n1\n</a></r>"),
            ("r.n", "<r/>"),
        ] {
            let changed = edited(&set(path, text), xml).unwrap();
            let read = path.parse::<PojoPath>().unwrap().read(Document::from_text(&changed));
            assert_eq!(read.unwrap(), Some(text.into()), "{changed}");
            roxmltree::Document::parse(&changed).unwrap();
        }
    }
}

#[test]
fn what_xml_cannot_say_is_refused() {
    use ErrorKind::{IndexOutOfBounds, SegmentIsNull, UnknownProperty, Unsupported};

    let xml = "<!DOCTYPE r [<!ENTITY e '<s><t/></s>'><!ATTLIST r d CDATA '1'>]>\n<r>&e;<a>1</a><a/><b/></r>";
    let json = |value| Edit::set_json("r.b".parse().unwrap(), value).unwrap();
    for (edit, kind, cause) in [
        (json("[1]"), Unsupported, "an array"),
        (json("{\"c\": [[1]]}"), Unsupported, "an array"),
        (Edit::append_to_all(all("$.r"), 1), Unsupported, "top element"),
        (Edit::set_all(all("$"), 1), Unsupported, "whole document"),
        (set("r.b", "\u{1}"), Unsupported, "U+0001"),
        (set("r.b", "\u{FFFF}"), Unsupported, "U+FFFF"),
        (set("r.\"x y\"", 1), Unsupported, "`x y` is no XML name"),
        (Edit::set_all(all("$.r['<']"), 1).create(true), Unsupported, "no XML name"),
        (set("r", 1), Unsupported, "line 2, column 4: `r` has child elements"),
        (set("r.d", 2), Unsupported, "`d` comes from"),
        (remove("r.s"), Unsupported, "`s` comes from"),
        (set("r.s.t", 1), Unsupported, "`t` comes from"),
        (set("r.s.n", 1), Unsupported, "`s` comes from"),
        (set("r.a", 1), Unsupported, "repeats"),
        (set("other", 1), Unsupported, "top element"),
        (remove("r"), Unsupported, "top element"),
        (set("r.a.3", 1), IndexOutOfBounds, "length is 2"),
        (set("r.m.n", 1), SegmentIsNull, "`m`"),
        (set("r.b.m.n", 1), SegmentIsNull, "`m`"),
        (set("r.a.n", 1), UnknownProperty, "repeats"),
        (set("r.a.0.n", 1), UnknownProperty, "`n`"),
    ] {
        let (found, message) = edited(&edit, xml).unwrap_err();
        assert!(found == kind && message.contains(cause), "{edit:?}: {found}: {message}");
    }
}

#[test]
fn a_refusal_comes_before_a_later_fault() {
    assert_eq!(edited(&set("r", 1), "<r><a/></x>").unwrap_err().0, ErrorKind::Unsupported);
}

#[test]
fn a_long_document_is_edited_within_the_record_limit() {
    let document = |record: &str| format!("<r>\n{}</r>\n", record.repeat(20_000));
    let xml = document(" <e k='1'>\n  <a>1</a>\n </e>\n");
    for (edit, record) in [
        (Edit::remove_all(all("$..a")), " <e k='1'>\n </e>\n"),
        (Edit::remove_all(all("$.r.e")), ""),
        (
            Edit::set_all(all("$.r.e.n"), 2).create(true),
            " <e k='1'>\n  <a>1</a>\n  <n>2</n>\n </e>\n",
        ),
    ] {
        let (options, mut out) = (ReadOptions::new().max_record(64), Vec::new());
        edit.apply(drip(xml.as_bytes(), 5003).with_options(options), &mut out).unwrap();
        assert!(out == document(record).as_bytes(), "{edit:?}");
    }
}
