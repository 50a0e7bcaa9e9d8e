//! Types that implement `Pojo` by hand.

use std::ops::Range;

use datapath::Query;
use datapath::pojo::{self, Mode, Navigator, PathContext, Pojo, Proxy, Type};

use crate::support::{assign, get, get_in, json_of, refusal, set};

#[derive(Debug, PartialEq)]
struct Kelvin(f64);

impl Pojo for Kelvin {
    fn pojo_proxy() -> Proxy<Self> {
        Proxy::new(
            |kelvin| kelvin.0,
            |degrees| if degrees < 0.0 { Err("too cold") } else { Ok(Self(degrees)) },
        )
    }
}

struct Span(Range<u8>);

#[derive(Pojo)]
struct Ends {
    start: u8,
    end: u8,
}

impl Pojo for Span {
    fn pojo_proxy() -> Proxy<Self> {
        let make =
            |Ends { start, end }| (start < end).then_some(Self(start..end)).ok_or("it is empty");
        Proxy::new(|span: &Self| Ends { start: span.0.start, end: span.0.end }, make)
            .with_default(|| Self(0..1))
    }
}

struct Serial(u8);

impl Pojo for Serial {
    fn pojo_proxy() -> Proxy<Self> {
        Proxy::read_only(|serial| vec![serial.0])
    }
}

#[derive(Pojo)]
struct Oven {
    heat: Vec<Kelvin>,
    span: Option<Span>,
    serial: Serial,
}

#[test]
fn a_proxy_is_read_searched_written_and_typed_as_its_form() {
    let mut oven = Oven { heat: Vec::new(), span: None, serial: Serial(7) };
    assign(&mut oven, &["heat.1=300", "span.end=9", "span.start=2"]);
    assert_eq!(json_of(&oven), r#"{"heat":[0.0,300.0],"span":{"start":2,"end":9},"serial":[7]}"#);
    assert_eq!(
        ["heat.1", "span.end", "serial.0", "span.class.simpleName"].map(|path| get(&oven, path)),
        ["300.0", "9", "7", "Span"]
    );
    assert_eq!(get_in(&mut oven, "span.end", Mode::CreateIfNull), "9");
    assert_eq!(pojo::get(&oven, "heat.1").unwrap().unwrap().downcast_ref(), Some(&Kelvin(300.0)));
    assert_eq!(pojo::get_as::<u16>(&oven, "heat.1").unwrap(), Some(300));
    assert_eq!(pojo::get_as::<Span>(&oven, "span").unwrap().unwrap().0, 2..9);
    let query: Query = "span||end>5||start".parse().unwrap();
    assert_eq!(query.search(&oven).unwrap().to_string(), r#"{"start":2}"#);
    let declared =
        Navigator::new().get_type(Type::of::<Oven>(), "span.end", true, &PathContext::new());
    assert_eq!(declared.unwrap(), Some(Type::of::<u8>()));

    assert_eq!(refusal(&mut oven, "heat.0", "-1"), "`Kelvin` refuses the value: too cold");
    assert_eq!(refusal(&mut oven, "span.start", "9"), "`Span` refuses the value: it is empty");
    assert_eq!([set(&mut oven, "serial.0", 1), set(&mut oven, "serial", "1")], ["access"; 2]);
    assert_eq!(
        set(&mut oven, "span.middle", 1) + &set(&mut oven, "serial", Serial(8)),
        "unknown-property[7]"
    );
}
