//! XML as the JSON that it maps to, read and searched through the public API.

use datapath::{Context, Document, Flags, Query, ReadOptions};
use proptest::prelude::*;

use crate::support::{drip, lines, shown, stream_every_way};

fn read(xml: impl AsRef<[u8]>) -> String {
    stream_every_way(xml, ".", ReadOptions::new()).join(" ")
}

#[test]
fn xml_becomes_json() {
    for (xml, json) in [
        (r#"<r id="4"><n>a</n><n/>hi</r>"#, r#"{"r":{"id":4,"n":["a",""],"content":"ahi"}}"#),
        (
            "\n <?xml version='1.0'?><!DOCTYPE a [<!ENTITY e 'x>'>]><a>&e;</a><x:b/>",
            r#"{"a":"x>","x:b":""}"#,
        ),
        (
            "<a>one<b>TRUE</b> two <c> 1.50 </c><b>007</b></a>",
            r#"{"a":{"content":"oneTRUE two  1.50 007","b":["TRUE","007"],"c":"1.50"}}"#,
        ),
        (
            "<a><b><![CDATA[ 1 ]]></b><c> <![CDATA[2]]> </c><d>x <!-- c -->y</d></a>",
            r#"{"a":{"b":" 1 ","c":"2","d":"x y"}}"#,
        ),
        (
            "<a k='&lt;&#233;&x;' n='null'>&#x1F600; &amp; \"q\"\r\nz</a>",
            r#"{"a":{"k":"<é&x;","n":"null","content":"😀 & \"q\"\nz"}}"#,
        ),
        (
            "<a k='&lt;&gt;&amp;&quot;&apos;'>&lt;&gt;&amp;&quot;&apos;</a>",
            r#"{"a":{"k":"<>&\"'","content":"<>&\"'"}}"#,
        ),
        ("<a b='1'><b>2</b></a>", r#"{"a":{"b":[1,2]}}"#),
    ] {
        assert_eq!(read(xml), json);
        assert_eq!(xml.parse::<Context>().unwrap().to_string(), json);
    }
}

#[test]
fn the_declared_encoding_is_honoured() {
    assert_eq!(
        read(b"<?xml version=\"1.0\" encoding=\"ISO-8859-15\"?><a>\xA4</a>"),
        r#"{"a":"€"}"#
    );
}

#[test]
fn no_entity_is_loaded() {
    let xml =
        r#"<!DOCTYPE a [<!ENTITY f SYSTEM "notes.txt"><!ENTITY b "&f;&f;&f;">]><a>&b;&f;</a>"#;
    assert_eq!(read(xml), r#"{"a":"&f;&f;&f;&f;"}"#);
}

#[test]
fn malformed_xml_is_placed() {
    for (xml, message) in [
        ("\n<a>\n  <b></c></a>", "line 3, column 6: expected `</b>`, found `</c>`"),
        ("<a><b>", "line 1, column 7: the input ends inside an element"),
        ("<a><b", "truncated"),
        ("<a/>tail", "line 1, column 5: the text `tail` stands outside any element"),
        ("<a>x & y</a>", "`&amp;`"),
        ("<a k='x & y'/>", "`&amp;`"),
        ("<a>1 < 2 > 0</a>", "`&lt;`"),
        ("<a k='1' k='2'/>", "the attribute `k` is given twice"),
        ("<a k=1/>", "in the tag `a`"),
        ("<a>&#xD800;</a>", "names no character"),
        ("<!-- only -->", "no XML element"),
    ] {
        let found = read(xml);
        assert!(found.starts_with("bad-document") && found.contains(message), "{xml} gave {found}");
    }
}

#[test]
fn repeated_elements_stream_within_the_record_limit() {
    let xml = format!(
        "<feed><title>t</title>{}</feed>",
        "<entry id='1'><t>x</t></entry><other>y</other>".repeat(500)
    );
    let stream = |query: &str| {
        lines(
            &query.parse().unwrap(),
            drip(xml.as_bytes(), 50).with_options(ReadOptions::new().max_record(64)),
        )
    };
    assert_eq!(stream("feed.entry[*]"), vec![r#"{"id":1,"t":"x"}"#; 500]);
    assert_eq!(stream("feed.entry").len(), 500);
    assert_eq!(stream("feed.entry[-1].t"), [r#""x""#]);
    assert!(stream("feed")[0].starts_with("limit-exceeded: line 1, column 1"));
    assert!(stream("feed.entyr")[0].ends_with("did you mean `entry`?"));
    assert!(stream("feed.entry.t").last().unwrap().ends_with("write `feed.entry[*].t`"));
}

#[test]
fn a_keyword_matches_as_spelled_but_has_no_order() {
    let xml = "<r><e d='Null'/><e d='true'/><e d='2025-01-01'/></r>";
    let kept = |query| stream_every_way(xml, query, ReadOptions::new());
    assert_eq!(kept("r.e[*]||d=Null"), [r#"{"d":"Null"}"#]);
    assert_eq!(kept("r.e[*]||d>=2024-01-01"), [r#"{"d":"2025-01-01"}"#]);
}

#[test]
fn names_repeat_among_many() {
    let many = |form: &str| (0..300).map(|n| form.replace('#', &n.to_string())).collect::<String>();
    let elements = many("<n#>#</n#>");
    let expected = format!(r#"{{"r":{{{}}}}}"#, many(r#""n#":[#,#],"#).trim_end_matches(','));
    assert_eq!(read(format!("<r>{elements}{elements}</r>")), expected);
    assert!(read(format!("<r{} n77=''/>", many(" n#=''"))).contains("`n77` is given twice"));
    let doctype = "<!DOCTYPE r [<!ATTLIST r n77 CDATA 'x' z CDATA 'y'>]>";
    let expected = format!(r#"{{"r":{{{}"z":"y"}}}}"#, many(r#""n#":#,"#));
    assert_eq!(read(format!("{doctype}<r{}/>", many(" n#='#'"))), expected);
}

#[test]
fn depth_counts_elements() {
    let nested = |depth: usize| format!("{}{}", "<a><a/>".repeat(depth), "</a>".repeat(depth));
    assert!(read(nested(1023)).starts_with('{'));
    assert!(read(nested(1024)).starts_with("limit-exceeded"));
}

fn element() -> impl Strategy<Value = String> {
    let pick = |choices: &'static [&'static str]| proptest::sample::select(choices);
    pick(&["", "1", " x ", "<a/>", "<b>2</b>"]).prop_map(String::from).prop_recursive(
        4,
        24,
        4,
        move |inner| {
            (
                pick(&["a", "b", "content"]),
                pick(&["", "", " a='3'"]),
                prop::collection::vec(inner, 0..4),
            )
                .prop_map(|(name, attribute, inner)| {
                    format!("<{name}{attribute}>{}</{name}>", inner.concat())
                })
        },
    )
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn streaming_equals_the_search_on_the_whole(
        children in prop::collection::vec(element(), 0..4),
        steps in prop::collection::vec(proptest::sample::select(&[".a", ".a", ".b", ".content", "[*]", "[0]", "[1]", "[-1]"][..]), 0..4),
        tolerant in any::<bool>(),
    ) {
        let xml = format!("<r>{}</r>", children.concat());
        let flags = if tolerant { Flags::IGNORE_MISSING } else { Flags::NONE };
        let query = Query::builder(format!("r{}", steps.concat())).flags(flags).build().unwrap();
        let whole = xml.parse::<Context>().unwrap();
        prop_assert_eq!(shown(query.search_document(Document::from_text(&xml))), shown(query.search(&whole)));
    }
}
