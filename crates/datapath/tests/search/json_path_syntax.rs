//! What the JSONPath grammar refuses, and the rarer spellings that it takes.

use datapath::{ErrorKind, JsonPath, Predicate};
use serde_json::json;

#[test]
fn each_refusal_names_its_cause_and_its_character() {
    for (typed, character, cause) in [
        ("$[?@.* == 1]", 4, "can select several values"),
        ("$[?1 == @..a]", 9, "can select several values"),
        ("$[?@[0, 1] < 1]", 4, "can select several values"),
        ("$[?length(@[:]) == 1]", 11, "can select several values"),
        ("$[?match(@, 'a') == true]", 4, "is true or false by itself"),
        ("$[?length(@)]", 4, "must be compared"),
        ("$[?true]", 4, "must be compared"),
        ("$[?!@.a == 1]", 5, "needs parentheses"),
        ("$[?count(1) == 1]", 10, "a query from"),
        ("$[?count (@.*) == 1]", 4, "right before its `(`"),
        ("$[?length(@, @) == 1]", 12, "the `)` of `length`"),
        ("$[?names(@)]", 4, "there is no function"),
        ("$[?(@.a]", 8, "an operator or `)`"),
        ("$[?@ == 01]", 9, "is no number"),
        ("$[?@ == 1.]", 9, "is no number"),
        ("$[01]", 3, "no leading zero"),
        ("$[-0]", 3, "zero has no sign"),
        ("$[-]", 4, "a digit"),
        ("$[9007199254740992]", 3, "9007199254740991 at most"),
        ("$[:-9007199254740992]", 4, "9007199254740991 at most"),
        ("$['a", 3, "not closed"),
        ("$['a\tb']", 5, "must be escaped"),
        (r"$['\x']", 4, "no escape"),
        (r#"$['\"']"#, 4, "own quote"),
        (r"$['\u12']", 4, "four hexadecimal digits"),
        (r"$['\ud834']", 4, "surrogate pair"),
    ] {
        let error = typed.parse::<JsonPath>().unwrap_err();
        let message = error.message();
        assert_eq!(error.kind(), ErrorKind::BadPath, "{message}");
        assert!(message.starts_with("in the path "), "{message}");
        assert!(message.contains(&format!("at character {character}: ")), "{message}");
        assert!(message.contains(cause), "{message}");
    }
    let error = "@.* == 1".parse::<Predicate>().unwrap_err();
    assert!(error.message().starts_with("in the condition "), "{error}");
}

#[test]
fn each_escape_and_the_largest_bounds_are_read() {
    let document = json!({"\u{8}\u{c}\n\r\t/\\'\"𝄞 é": [1, 2]});
    for expression in [
        r#"$['\b\f\n\r\t\/\\\'"\uD834\udd1e \u00e9'][-9007199254740991:9007199254740991]"#,
        r#"$ ["\b\f\n\r\t/\\'\"𝄞 é"] [ 0 , -1 ]"#,
    ] {
        let path: JsonPath = expression.parse().unwrap();
        assert_eq!(path.select(&document).unwrap(), [&json!(1), &json!(2)], "{expression}");
    }
}
