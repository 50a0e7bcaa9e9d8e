//! JSONPath on XML: beside a model, and in the cases that the model lacks.

use std::io::Read;

use datapath::{Document, ErrorKind, JsonPath, ReadOptions, Result, Search, Value};

use crate::random;
use crate::support::drip;
use crate::xml_model::{self, Item, Path};

/// Each match's offset, path and JSON.
fn matches(
    search: impl Into<Search>,
    document: Document<'_, impl Read>,
) -> Result<Vec<(usize, String, String)>> {
    let (mut stream, mut matches) = (search.into().stream(document), Vec::new());
    while let Some(found) = stream.next_match()? {
        let offset = found.position().offset() as usize;
        matches.push((offset, found.path().as_str().into(), found.to_string()));
    }
    Ok(matches)
}

fn path(text: &str) -> JsonPath {
    text.parse().unwrap()
}

fn found(expression: &str, xml: &str, options: ReadOptions) -> String {
    let [whole, drops] = [usize::MAX, 1].map(|step| {
        match matches(path(expression), drip(xml.as_bytes(), step).with_options(options)) {
            Ok(all) => all.into_iter().map(|(_, _, json)| json).collect::<Vec<_>>().join(" "),
            Err(error) => format!("{}: {error}", error.kind()),
        }
    });
    assert_eq!(whole, drops, "{expression}");
    whole
}

#[test]
fn random_paths_select_what_the_model_does() {
    let mut fruitful = 0;
    for mut rng in random::cases(1000) {
        let rng = &mut rng;
        let (xml, model) = (xml_model::document(rng), Path::draw(rng));
        let (wrapped, ours) = (xml_model::wrapped(&xml), path(&model.to_string()));
        let tree = roxmltree::Document::parse(&wrapped).unwrap();
        let (expected, case) = (model.select(Item::root(&tree)), format!("{model} on {xml:?}"));
        let offsets = |all: &[(usize, _, _)]| all.iter().map(|it| it.0).collect::<Vec<_>>();
        let mut expected_offsets: Vec<_> = expected.iter().map(|item| item.offset).collect();

        let all = matches(&ours, Document::from_text(&xml)).expect(&case);
        assert_eq!(offsets(&all), expected_offsets, "{case}");
        assert_eq!(matches(&ours, drip(xml.as_bytes(), rng.usize(1..20))).unwrap(), all, "{case}");
        let in_order = Search::from(&ours).in_document_order(true);
        let mut in_order = offsets(&matches(in_order, drip(xml.as_bytes(), 7)).expect(&case));
        assert!(in_order.is_sorted(), "{case}");
        expected_offsets.sort_unstable();
        expected_offsets.dedup();
        in_order.dedup();
        assert_eq!(in_order, expected_offsets, "{case}");

        for ((offset, own_path, json), item) in all.iter().zip(&expected).take(3) {
            let again = offsets(&matches(path(own_path), Document::from_text(&xml)).unwrap());
            // No index tells an attribute from the elements that have its name.
            let is_alone = item.attribute.is_some() || again.len() == 1;
            assert!(is_alone && again.first() == Some(offset), "{own_path} of {case}");
            if item.is_element() {
                let alone = Document::from_text(&wrapped[item.node.range()]).into_value().unwrap();
                let name = Value::from(item.name);
                assert_eq!(alone.to_string(), format!("{{{name}:{json}}}"), "{case}");
            }
        }
        fruitful += usize::from(!all.is_empty());
    }
    assert!(fruitful > 300, "only {fruitful} paths selected something");
}

#[test]
fn comparisons_follow_the_text() {
    let xml = "<r><e n='007' ok='False'>On <i>k</i>-means</e><e n='7.0' ok='true'/></r>";
    for (expression, expected) in [
        ("$.r.e[?@.n == '007'].ok", "\"False\""),
        ("$.r.e[?@.n == '7.0'].ok", "true"),
        ("$.r.e[?@.n == 7].ok", "true"),
        ("$.r.e[?@.ok == 'False'].n", "\"007\""),
        ("$.r.e[?@.ok == false].n", "\"007\""),
        ("$.r.e[?@ == 'On k-means'].i", "\"k\""),
        ("$.r.e[?search(@, 'k-m')].content", "\"On k-means\""),
        ("$.r.e[0].*", "\"007\" \"False\" \"k\""),
        ("$.r[*].e[*].i[*]", "\"k\""),
        ("$.r.*[?@ == 'k']", "\"k\""),
    ] {
        assert_eq!(found(expression, xml, ReadOptions::new()), expected, "{expression}");
    }
}

#[test]
fn a_literal_is_compared_with_each_namesake() {
    let xml = "<r xmlns:p='urn:p'><e id='1'><n>3</n><n>9</n></e><e id='2'><p:n>5</p:n></e>\
               <e id='3' n='7'/><e id='4' p:n='7'><pn>7</pn></e></r>";
    for (condition, expected) in [
        ("@.n == 9", "1"),
        ("@.n == 5", "2"),
        ("@.n == 7", "3"),
        ("@.n < 5", "1"),
        ("5 < @.n", "1 3"),
        ("5 <= @.n", "1 2 3"),
        ("@.n != 9", "2 3 4"),
        ("@['p:n'] > 0", "2 4"),
        ("@.n[0] > 4", "2 3"),
        ("@.m < 100", ""),
    ] {
        let expression = format!("$.r.e[?{condition}].id");
        assert_eq!(found(&expression, xml, ReadOptions::new()), expected, "{expression}");
    }
}

#[test]
fn the_last_element_does_not_hold_the_siblings_after_it() {
    let xml = format!("<r><a k='1'/><a k='2'><b>3</b></a>{}</r>", "<c>filler</c>".repeat(100));
    let options = ReadOptions::new().max_record(100);
    assert_eq!(found("$.r.a[-1].b", &xml, options), "3");
    assert_eq!(found("$.r.a[-2]", &xml, options), r#"{"k":1}"#);
    assert_eq!(found("$.r.a[-3]", &xml, options), "");
    assert!(found("$.r.c[?@ == $.r.a]", &xml, options).starts_with("limit-exceeded: line 1"));
}

#[test]
fn typed_targets_decide_what_text_is() {
    #[derive(serde::Deserialize, Debug, PartialEq)]
    struct Place {
        zip: String,
        code: u8,
        open: bool,
        tag: Vec<String>,
        note: Option<String>,
    }
    let xml = "<r>\n<p zip='90210' code='007'><open>1</open><tag>True</tag></p>\n<p zip='1' code='x'/></r>";
    let mut places = path("$.r.p").stream(Document::from_text(xml));
    let first = places.next_match().unwrap().unwrap().to_typed::<Place>().unwrap();
    let tag = vec!["True".into()];
    assert_eq!(first, Place { zip: "90210".into(), code: 7, open: true, tag, note: None });
    let error = places.next_match().unwrap().unwrap().to_typed::<Place>().unwrap_err();
    assert_eq!((error.kind(), error.position().unwrap().line()), (ErrorKind::Conversion, 3));
}

#[test]
fn errors_of_a_search_have_a_place() {
    let xml = "<r>\n <i k='1'/>\n <i j='2'/>\n</r>";
    for (query, line, column) in [("r.i[*]||k=1", 3, 2), ("r.x", 4, 1), ("r.i.k", 3, 2)] {
        let query = query.parse::<datapath::Query>().unwrap();
        let error = query.search_document(drip(xml.as_bytes(), 3)).unwrap_err();
        let position = error.position().unwrap();
        assert_eq!((position.line(), position.column()), (line, column), "{query}: {error}");
    }
}

#[test]
fn paths_number_each_of_many_names_up_to_the_limit() {
    let children: String = (0..20_000).map(|number| format!("<n{number}/>")).collect();
    let xml = format!("<r n7='1'>{children}{children}</r>");
    let all = matches(path("$.r.*"), Document::from_text(&xml)).unwrap();
    let element = |place: usize| {
        let (number, round) = (place % 20_000, place / 20_000);
        format!("$['r'][0]['n{number}'][{}]", round + usize::from(number == 7))
    };
    assert_eq!(all.len(), 40_001);
    for (place, (_, path, _)) in all[1..].iter().enumerate() {
        assert_eq!(*path, element(place));
    }

    let limited = Document::from_text(&xml).with_options(ReadOptions::new().max_record(1000));
    let error = matches(path("$.r.*"), limited).unwrap_err();
    assert!(error.message().contains("the names here take more than"), "{error}");
}

#[test]
fn text_is_typed_only_where_nothing_can_be_lost() {
    let texts = "0 -7 999999999999999 true false 1000000000000000 -0 1.10 1e5 007 True null Null";
    let xml: String = texts.split(' ').map(|text| format!("<v>{text}</v>")).collect();
    let printed = |options| found("$.v", &xml, options).replace('"', "'");
    let safe = "0 -7 999999999999999 true false";
    assert_eq!(
        printed(ReadOptions::new()),
        format!("{safe} '1000000000000000' '-0' '1.10' '1e5' '007' 'True' 'null' 'Null'")
    );
    assert_eq!(
        printed(ReadOptions::new().xml_numbers(true)),
        format!("{safe} 1000000000000000 -0 1.10 1e5 '007' 'True' 'null' 'Null'")
    );
    // A match that has waited off the tape is typed alike.
    assert_eq!(found("$.v[-6]", &xml, ReadOptions::new().xml_numbers(true)), "1.10");
    assert_eq!(
        found("$.v[?@ == 1.1 || @ == null]", &xml, ReadOptions::new()),
        r#""1.10" "null" "Null""#
    );

    let mut names =
        path("$.p").stream(Document::from_text("<p>Null</p>")).typed::<Option<String>>();
    assert_eq!(names.next().unwrap().unwrap().as_deref(), Some("Null"));
}

#[test]
fn content_beside_children_is_all_the_text_in_order() {
    let options = ReadOptions::new();
    for (expression, xml, expected) in [
        ("$.t", "<t>On <i>k</i>-means.</t>", r#"{"content":"On k-means.","i":"k"}"#),
        ("$.t.content", "<t><i>k</i>-means <b>now</b>!</t>", r#""k-means now!""#),
        ("$.t.content", "<t>1<b/>2</t>", r#""12""#),
        ("$.t.content", "<t a='1'>7</t>", "7"),
        ("$.t.content[-1]", "<t>a&amp;<b>c</b><![CDATA[<]]></t>", r#""a&c<""#),
        ("$..content", "<t><i>x<b/>y</i>z</t>", r#""xyz" "xy""#),
        ("$.t.content", "<t xml:space='preserve'> a <b>c</b> </t>", r#"" a c ""#),
        ("$.t.content", "<!DOCTYPE t [<!ENTITY e 'x<b>y</b>z'>]><t>w&e;</t>", r#""wxyz""#),
        ("$.t[?@.content == 'a b'].b", "<t>a <b>b</b></t>", r#""b""#),
    ] {
        assert_eq!(found(expression, xml, options), expected, "{xml}");
    }

    let (children, options) = ("<c>x</c>".repeat(20), options.max_record(100));
    assert_eq!(
        found("$.t.content", &format!("<t>{children}<content>1</content></t>"), options),
        "1"
    );
    for xml in [format!("<t>{children}late</t>"), format!("<t>early{children}</t>")] {
        assert!(found("$.t.content", &xml, options).starts_with("limit-exceeded"), "{xml}");
    }
}

#[test]
fn text_that_each_level_repeats_counts_against_the_limit() {
    let xml = ["<a>x".repeat(1000), "y".repeat(1 << 20), "</a>".repeat(1000)].concat();
    let error = matches(path("$.a"), Document::from_text(&xml)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::LimitExceeded);
}

#[test]
fn a_name_takes_prefixed_elements_only_where_none_has_it_exactly() {
    let options = ReadOptions::new().max_record(100);
    let far = "<c>filler</c>".repeat(10);
    for (expression, children, expected) in [
        ("$.r.a", "<s:a>1</s:a><a>2</a><s:a>3</s:a><a>4</a>", "2 4"),
        ("$.r.a[-1]", "<a>2</a><s:a>3</s:a>", "2"),
        ("$.r.a[0]", "<s:a>1</s:a><a>2</a>", "2"),
        ("$.r.a", "<s:a>1</s:a><t:a>2</t:a>", "1 2"),
        ("$.r['s:a']", "<s:a>1</s:a><a>2</a>", "1"),
        ("$.r[?@.a == 1].b", "<s:a>1</s:a><a>2</a><b>3</b>", ""),
        ("$.r.a", &format!("<s:a>1</s:a>{far}<s:a>2</s:a>"), "1 2"),
        ("$.r.a", &format!("<a>1</a>{far}<s:a>2</s:a>"), "1"),
    ] {
        assert_eq!(
            found(expression, &format!("<r>{children}</r>"), options),
            expected,
            "{children}"
        );
    }
    let late = found("$.r.a", &format!("<r><s:a>1</s:a>{far}<a>2</a></r>"), options);
    assert!(late.starts_with("duplicate-key: line 1, column 146: `a` comes more than"), "{late}");
}
