//! What documents mean, and what is wrong with them.

use super::*;

#[test]
fn xml_becomes_json() {
    for (text, json) in [
        (r#"<r id="4"><n>a</n><n/>hi</r>"#, r#"{"r":{"id":4,"n":["a",""],"content":"ahi"}}"#),
        (
            "<a>one<b>TRUE</b> two <c> 1.50 </c><b>007</b></a><a/>",
            r#"{"a":[{"content":"oneTRUE two  1.50 007","b":["TRUE","007"],"c":"1.50"},""]}"#,
        ),
        (
            "<a><b><![CDATA[ 1 ]]></b><c> <![CDATA[2]]> </c><d>x <!-- c -->y</d><![CDATA[]]></a>",
            r#"{"a":{"b":" 1 ","c":"2","d":"x y","content":" 1  2 x y"}}"#,
        ),
        (
            "<a><b>&#49;2</b><b> N<!---->ull </b><b> &#32;1</b></a>",
            r#"{"a":{"b":[12,"Null"," 1"]}}"#,
        ),
        (
            "<a t='x\ny\tz\r\nw&#10;' u=' 1'>p\r\nq\rr&#13;</a>",
            r#"{"a":{"t":"x y z w\n","u":" 1","content":"p\nq\nr\r"}}"#,
        ),
        (
            "<a k='&eacute;&x;'>&nbsp;&NotEqualTilde;&y;</a>",
            "{\"a\":{\"k\":\"é&x;\",\"content\":\"\u{a0}\u{2242}\u{338}&y;\"}}",
        ),
        (
            "<a xml:space='preserve'> <b>1</b><c xml:space='default'> 1 </c></a>",
            r#"{"a":{"xml:space":"preserve","content":" 1 1 ","b":"1","c":{"xml:space":"default","content":1}}}"#,
        ),
    ] {
        assert_eq!(read(text, DEFAULT), json);
    }
    let text = "<r zip='90210'><c>False</c></r>";
    assert_eq!(read(text, DEFAULT.xml_strings(true)), r#"{"r":{"zip":"90210","c":"False"}}"#);
}

#[test]
fn the_internal_subset_applies() {
    for (subset, element, json) in [
        ("<!ENTITY e '1'><!ENTITY e '2'>", "<a k='&e;'> &e;0 </a>", r#"{"k":1,"content":10}"#),
        ("<!ENTITY copy 'mine'><!ENTITY lt '&#38;#60;'>", "<a>&copy;&lt;</a>", r#""mine<""#),
        (
            "<!ENTITY e 'x<b>&f;</b>y'><!ENTITY f 'z'>",
            "<a>1&e;2</a>",
            r#"{"content":"1xzy2","b":"z"}"#,
        ),
        ("<!ENTITY e 'a&#13;&#10;b'>", "<a k='&e;'>&e;</a>", r#"{"k":"a  b","content":"a\r\nb"}"#),
        ("<!ATTLIST a k CDATA 'd' j (x|y) #FIXED ' x '>", "<a k='e'/>", r#"{"k":"e","j":"x"}"#),
        ("<!ATTLIST b k NMTOKENS #IMPLIED>", "<a><b k=' x \n y '/></a>", r#"{"b":{"k":"x y"}}"#),
        (
            "<!ATTLIST a xml:space (preserve) 'preserve'>",
            "<a> 1</a>",
            r#"{"xml:space":"preserve","content":" 1"}"#,
        ),
        ("<!ENTITY % p '<!ENTITY e \"x\">'>%p;", "<a>&e;</a>", r#""x""#),
        ("<!ENTITY % p SYSTEM 'p.ent'>%p;<!ATTLIST a k CDATA 'd'>", "<a/>", r#""""#),
    ] {
        let text = format!("<!DOCTYPE a [{subset}]>{element}");
        assert_eq!(read(&text, STRICT), format!(r#"{{"a":{json}}}"#));
    }
}

#[test]
fn nothing_is_loaded() {
    let folder = tempfile::tempdir().unwrap();
    let (entity, subset) = (folder.path().join("entity"), folder.path().join("subset"));
    std::fs::write(&entity, "loaded").unwrap();
    std::fs::write(&subset, "<!ENTITY g 'loaded'>").unwrap();
    let (entity, subset) = (entity.display(), subset.display());
    let text = format!(
        "<!DOCTYPE a SYSTEM '{subset}' [<!ENTITY f SYSTEM '{entity}'>\
         <!ENTITY % p SYSTEM '{subset}'>%p;]>\n<a>&f;&g;</a>"
    );
    assert_eq!(read(&text, STRICT), r#"{"a":"&f;&g;"}"#);
    let warning = "unknown-entity: line 2, column 4: the entity `&f;` is external and is never \
                   loaded, so it stays as written";
    assert_eq!(warnings(&text), [warning]);
}

#[test]
fn faults_are_placed() {
    for (text, message) in [
        ("\n<a>\n  <b></c></a>", "line 3, column 6: expected `</b>`, found `</c>`"),
        ("<a/></a>", "line 1, column 5: `</a>` closes no element"),
        ("<a><b>", "line 1, column 7: the input ends inside an element"),
        ("<a><b", "line 1, column 4: the input ends inside a tag, so it may be truncated"),
        ("<a/>tail", "line 1, column 5: the text `tail` stands outside any element"),
        ("<a>x & y</a>", "column 6: `&` starts an entity, and by itself is written `&amp;`"),
        ("<a k='x & y'/>", "`&amp;`"),
        ("<a>1 < 2 > 0</a>", "`&lt;`"),
        ("<r><a k='1' k='2'/></r>", "column 4: the attribute `k` is given twice"),
        ("<a k=1/>", "in the tag `a`"),
        ("<a>&#xD800;</a>", "names no character"),
        ("<a><!x></a>", "`<!` starts a comment, CDATA or a doctype"),
        ("<a><?><b/><?p?></a>", "column 4: `<?` needs a name"),
        ("<a><!DOCTYPE ></a>", "column 4: the doctype has no name"),
        ("<r><a j='' k=''/><a j='' k='' j=''/></r>        ", "`j` is given twice"),
        ("<!-- only -->", "no XML element"),
    ] {
        let found = read(text, DEFAULT);
        assert!(found.starts_with("bad-document") && found.contains(message), "{text}: {found}");
    }
}

#[test]
fn a_flaw_gives_one_warning_or_a_strict_error() {
    for (text, column, json) in [
        ("<a>fish & chips; & peas;</a>", 9, r#""fish & chips; & peas;""#),
        ("<a>x\u{1}y</a>", 5, r#""x\u0001y""#),
        ("<a>&#1;</a>", 4, r#""\u0001""#),
        ("<a>&#X41;</a>", 4, r#""A""#),
        ("<a>&ouml;</a>", 4, r#""ö""#),
        ("<a>x]]>y</a>", 5, r#""x]]>y""#),
        ("<a b='1<2'/>", 8, r#"{"b":"1<2"}"#),
        ("<a b='1'c='2'/>", 9, r#"{"b":1,"c":2}"#),
        ("<a><×/></a>", 5, r#"{"×":""}"#),
        ("<a><!-- -- --></a>", 9, r#""""#),
        ("<a><?xml version='1.0'?></a>", 4, r#""""#),
        (" <?xml version='1.0'?><a/>", 2, r#""""#),
        ("<?xml version='2'?><a/>", 15, r#""""#),
        ("<!doctype a><a/>", 1, r#""""#),
        ("<a>x<!DOCTYPE b [<!ENTITY c '>'>]>y</a>", 5, r#""xy""#),
        ("<!DOCTYPE a [<!ELEMENT a><!ENTITY e '1'>]><a>&e;</a>", 25, "1"),
        ("<!DOCTYPE a [<!ENTITY e '<b>'>]><a>&e;</a>", 36, r#""&e;""#),
        ("<!DOCTYPE a [<!ENTITY e 'x&e;'>]><a>&e;</a>", 37, r#""x&e;""#),
    ] {
        let json = format!(r#"{{"a":{json}}}"#);
        assert_eq!(read(text, DEFAULT), json);
        assert_eq!(read(text, DEFAULT.dialect(Dialect::Strict)), json);
        let (place, warnings) = (format!(": line 1, column {column}: "), warnings(text));
        assert!(matches!(&warnings[..], [only] if only.contains(&place)), "{text}: {warnings:?}");
        let error = read(text, STRICT);
        assert!(error.starts_with(&format!("bad-document{place}")), "{text}: {error}");
    }
}

#[test]
fn several_top_elements_give_no_warning() {
    assert_eq!(warnings("<a/><b/>"), [""; 0]);
    assert_eq!(
        read("<a/><b/>", STRICT),
        "bad-document: line 1, column 5: `b` is a second top element"
    );
}
