//! No path makes a value that `try_from` refuses.

use std::time::Duration;

use datapath::pojo::{Mode, Pojo};
use serde::{Deserialize, Serialize};

use crate::support::{assign, get, get_in, json_of, refusal, remove, set};

#[derive(Pojo, Serialize, Deserialize)]
#[serde(try_from = "u16")]
struct Port(u16);

impl TryFrom<u16> for Port {
    type Error = &'static str;

    fn try_from(port: u16) -> Result<Self, Self::Error> {
        if port == 0 { Err("0 is no port") } else { Ok(Self(port)) }
    }
}

#[derive(Pojo, Serialize, Deserialize)]
#[serde(try_from = "RawSpan")]
struct Span {
    low: u8,
    high: u8,
    marks: Vec<u8>,
    #[serde(skip_serializing)]
    key: String,
    #[serde(skip)]
    width: u8,
}

/// It is no `Pojo`.
#[derive(Deserialize)]
struct RawSpan {
    low: u8,
    high: u8,
    #[serde(default)]
    marks: Vec<u8>,
    #[serde(default)]
    key: String,
}

impl TryFrom<RawSpan> for Span {
    type Error = &'static str;

    fn try_from(RawSpan { low, high, marks, key }: RawSpan) -> Result<Self, Self::Error> {
        let width = high.checked_sub(low).filter(|&width| width > 0).ok_or("it is empty")?;
        let is_inside = marks.iter().all(|mark| (low..high).contains(mark));
        is_inside.then_some(Self { low, high, marks, key, width }).ok_or("a mark is outside")
    }
}

#[test]
fn a_newtype_is_checked_on_every_way_in() {
    let mut ports = vec![Port(80)];
    for (path, text) in [("0", "0"), ("0.0", "0"), ("1", "0"), ("1.0", "0")] {
        assert_eq!(refusal(&mut ports, path, text), "`Port` refuses the value: 0 is no port");
    }
    assert_eq!([set(&mut ports, "0", 0u16), set(&mut ports, "0.0", 0u16)], ["conversion"; 2]);
    assert_eq!(
        [set(&mut ports, "2", 1), get_in(&mut ports, "1", Mode::CreateIfNull)],
        ["creation"; 2]
    );
    assert!((&"1,0" as &dyn Pojo).convert::<Vec<Port>>().is_err());
    assign(&mut ports, &["0.0=81", "1=443", "2.0=8080"]);
    assert_eq!(json_of(&ports), "[81,443,8080]");
}

#[test]
fn a_write_inside_a_struct_is_checked_and_loses_nothing() {
    let mut spans = Vec::<Span>::new();
    assign(
        &mut spans,
        &["0.high=9", "0.key=k", "0.low=2", "0.marks.0=3", r#"1={"low": 1, "high": "2"}"#],
    );
    assert_eq!((spans[0].width, &*spans[0].key, spans[1].width), (7, "k", 1));
    for (path, text, why) in [
        ("0.low", "9", "it is empty"),
        ("0.marks.0", "1", "a mark is outside"),
        ("0", r#"{"low": 2, "high": 1}"#, "it is empty"),
        ("2.low", "1", "it is empty"),
    ] {
        assert_eq!(refusal(&mut spans, path, text), format!("`Span` refuses the value: {why}"));
    }
    assert_eq!(set(&mut spans, "0.low", 9u8), "conversion");
    let unknown = refusal(&mut spans, "0", r#"{"low": 1, "high": 2, "mark": []}"#);
    assert!(unknown.starts_with("there is no property `mark`"), "{unknown}");
    assert_eq!(
        remove(&mut spans, "0.marks.0") + &get(&spans, "0"),
        r#"3{"low":2,"high":9,"marks":[]}"#
    );
}

#[test]
fn a_type_made_from_text_needs_a_way_back() {
    macro_rules! address {
        ($name:ident, $($attributes:tt)*) => {
            #[derive(Pojo, Serialize, Deserialize, Clone)]
            #[serde($($attributes)*)]
            struct $name {
                user: String,
                host: String,
            }
            impl TryFrom<&str> for $name {
                type Error = &'static str;

                fn try_from(text: &str) -> Result<Self, Self::Error> {
                    let (user, host) = text.split_once('@').filter(|(user, _)| !user.is_empty()).ok_or("no user")?;
                    Ok(Self { user: user.into(), host: host.to_lowercase() })
                }
            }
            impl TryFrom<String> for $name {
                type Error = &'static str;

                fn try_from(text: String) -> Result<Self, Self::Error> {
                    text.as_str().try_into()
                }
            }
        };
    }
    address!(TwoWay, try_from = "String", into = "String");
    address!(OneWay, try_from = "&str");
    impl From<TwoWay> for String {
        fn from(address: TwoWay) -> Self {
            format!("{}@{}", address.user, address.host)
        }
    }

    let mut both = (None::<TwoWay>, None::<OneWay>);
    assign(&mut both, &["0=ann@a", "0.host=B", "1=ann@A"]);
    assert_eq!(json_of(&both), r#"["ann@b",{"user":"ann","host":"a"}]"#);
    assert_eq!(refusal(&mut both, "0.user", ""), "`TwoWay` refuses the value: no user");
    assert_eq!(refusal(&mut both, "1", "@a"), "no user");
    assert!(refusal(&mut both, "1.user", "").ends_with("set it as a whole"));
    assert_eq!(set(&mut both, "1", r#"{"user": "", "host": "a"}"#), "conversion");
}

#[test]
fn generic_types_enums_and_from_go_through_their_raw_types() {
    #[derive(Pojo)]
    #[serde(try_from = "Vec<T>")]
    struct NonEmpty<T>(Vec<T>);
    #[derive(Pojo, Deserialize)]
    #[serde(try_from = "RawLimit")]
    enum Limit {
        None,
        Most { count: u8 },
    }
    #[derive(Deserialize)]
    enum RawLimit {
        None,
        Most { count: u8 },
    }
    #[derive(Pojo, Deserialize)]
    #[serde(from = "u8")]
    struct Percent(u8);
    impl<T> TryFrom<Vec<T>> for NonEmpty<T> {
        type Error = &'static str;

        fn try_from(entries: Vec<T>) -> Result<Self, Self::Error> {
            if entries.is_empty() { Err("it is empty") } else { Ok(Self(entries)) }
        }
    }
    impl TryFrom<RawLimit> for Limit {
        type Error = &'static str;

        fn try_from(raw: RawLimit) -> Result<Self, Self::Error> {
            match raw {
                RawLimit::None => Ok(Self::None),
                RawLimit::Most { count: 0 } => Err("0 is too few"),
                RawLimit::Most { count } => Ok(Self::Most { count }),
            }
        }
    }
    impl From<u8> for Percent {
        fn from(number: u8) -> Self {
            Self(number.min(100))
        }
    }

    let mut root = (NonEmpty(vec![1u8]), Limit::None, Percent(0));
    assert_eq!([remove(&mut root, "0.0"), set(&mut root, "0", "")], ["conversion"; 2]);
    assert_eq!([set(&mut root, "1", "Most"), set(&mut root, "1.Most.count", 0)], ["conversion"; 2]);
    assign(&mut root, &["0.1=2", "1.Most.count=3", "2=200"]);
    assert_eq!(json_of(&root), r#"[[1,2],{"Most":{"count":3}},100]"#);
}

#[test]
fn a_write_that_the_raw_type_would_drop_or_distort_is_refused() {
    #[derive(Pojo, Deserialize)]
    #[serde(try_from = "RawJob")]
    struct Job {
        wait: Duration,
        bytes: u32,
        is_slow: bool,
    }
    #[derive(Deserialize)]
    struct RawJob {
        wait: Duration,
        /// In blocks of two.
        bytes: u32,
    }
    impl TryFrom<RawJob> for Job {
        type Error = &'static str;

        fn try_from(RawJob { wait, bytes }: RawJob) -> Result<Self, Self::Error> {
            let bytes = bytes.checked_mul(2).ok_or("it is too large")?;
            Ok(Self { wait, bytes, is_slow: wait.as_secs() > 9 })
        }
    }

    let mut job = Job { wait: Duration::ZERO, bytes: 0, is_slow: false };
    assign(&mut job, &["wait=1m"]);
    assert_eq!(set(&mut job, "is_slow", false), "access");
    job.bytes = 2;
    assert_eq!(set(&mut job, "wait", 1), "access");
    assert_eq!(json_of(&job), r#"{"wait":60.0,"bytes":2,"is_slow":true}"#);
}
