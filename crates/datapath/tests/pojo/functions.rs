use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use datapath::pojo::Mode::{CreateIfNull, FailIfNull, ReturnIfNull};
use datapath::pojo::{Function, Functions, Navigator, PathContext, Pojo, Type};

use crate::support::{Ship, get, harbour, json, ship, shown};

fn constant(text: &'static str) -> Function {
    Function::builder::<dyn Pojo, &str>().get(move |_, _| Ok(Some(text))).into()
}

fn flagship() -> Function {
    Function::builder::<Vec<Ship>, Ship>()
        .get_ref(|fleet, _| Ok(fleet.first()))
        .get_mut(|fleet, _| Ok(fleet.first_mut()))
        .create(|fleet, _| {
            fleet.push(ship("New"));
            Ok(fleet.last_mut())
        })
        .into()
}

#[test]
fn to_string_is_built_in_and_applies_to_maps_too() {
    assert_eq!(
        datapath::pojo::get(&42, "@toString").unwrap().unwrap().downcast_ref(),
        Some(&"42".to_owned())
    );
    assert_eq!(get(&json(r#"{"@toString": 1}"#), "@toString"), r#"{"@toString":1}"#);
    let error = datapath::pojo::get(&42, "@tostring").unwrap_err().to_string();
    assert!(
        error.contains("has no `tostring`") && error.ends_with("did you mean `toString`?"),
        "{error}"
    );
}

#[test]
fn a_function_that_is_not_deterministic_is_called_each_time() {
    let calls = Arc::new(AtomicU32::new(0));
    let next = Function::builder::<dyn Pojo, Vec<u32>>()
        .get(move |_, _| Ok(Some(vec![calls.fetch_add(1, Relaxed)])));
    let next = Function::from(next.deterministic(false));
    assert!(!next.is_deterministic() && constant("").is_deterministic());
    let (navigator, context) = (Navigator::new().function("next", next), PathContext::new());
    let read = || shown(navigator.get(&0, "@next.0", FailIfNull, &context));
    assert_eq!(
        read()
            + &navigator.get_or_create(&mut 0, "@next.0", &context).unwrap().to_string()
            + &read(),
        "012"
    );
}

#[test]
fn the_context_comes_first_and_registering_again_replaces() {
    let mut functions = Functions::new();
    assert!(functions.register("who", flagship()).is_none());
    let earlier = functions.register("who", constant("navigator")).unwrap();
    assert_eq!(
        (earlier.input_type(), earlier.value_type()),
        (Type::of::<Vec<Ship>>(), Type::of::<Ship>())
    );
    let navigator = Navigator::new().functions(functions);
    let own = PathContext::new().function("who", constant("context"));
    let who = |context| shown(navigator.get(&0, "@who", FailIfNull, context));
    assert_eq!([who(&own), who(&PathContext::new())], ["context", "navigator"]);
}

#[test]
fn callbacks_get_their_name_and_the_properties() {
    let setting: Function = Function::builder::<dyn Pojo, String>()
        .get(|_, call| Ok(call.property(call.name()).map(Into::into)))
        .into();
    let navigator = Navigator::new().function("unit", setting.clone()).function("zone", setting);
    let context = PathContext::new().property("unit", "knots");
    let read = |path, mode| shown(navigator.get(&0, path, mode, &context));
    assert_eq!([read("@unit", FailIfNull), read("@zone", FailIfNull)], ["knots", "none"]);
    assert_eq!(
        [read("@zone.bytes", ReturnIfNull), read("@zone.bytes", FailIfNull)],
        ["none", "segment-is-null"]
    );
    assert_eq!(shown(navigator.get_or_create(&mut 0, "@zone", &context).map(Some)), "unsupported");
}

#[test]
fn create_runs_only_in_its_mode_and_after_nothing_was_found() {
    let (navigator, context) = (Navigator::new().function("flag", flagship()), PathContext::new());
    let mut fleet = Vec::<Ship>::new();
    assert_eq!(shown(navigator.set(&mut fleet, "@flag.name", ReturnIfNull, &context, "x")), "none");
    assert_eq!(
        shown(navigator.set(&mut fleet, "@flag.name", FailIfNull, &context, "x")),
        "segment-is-null"
    );
    assert!(fleet.is_empty());
    assert_eq!(
        shown(navigator.set(&mut fleet, "@flag.name", CreateIfNull, &context, "Auk")),
        "New"
    );
    assert_eq!(
        navigator.get_or_create(&mut fleet, "@flag.name", &context).unwrap().to_string(),
        "Auk"
    );
    assert_eq!(fleet, [ship("Auk")]);
    assert_eq!(shown(navigator.get(&harbour(), "name.@flag", FailIfNull, &context)), "access");
    assert_eq!(shown(navigator.remove(&mut fleet, "@flag", &context)), "unsupported");

    let barren = Function::builder::<u8, u8>().get(|_, _| Ok(None)).create(|_, _| Ok(None));
    let context = context.function("flag", barren);
    assert_eq!(shown(navigator.get_or_create(&mut 0u8, "@flag", &context).map(Some)), "creation");
}

#[test]
fn set_gets_a_converted_value_and_may_refuse_it() {
    let octets = Function::builder::<u16, [u8; 2]>()
        .get(|number, _| Ok(Some(number.to_be_bytes())))
        .set(|number, bytes, _| {
            if bytes[0] > 127 {
                return Err("too large\n".into());
            }
            Ok(Some(std::mem::replace(number, u16::from_be_bytes(bytes)).to_be_bytes()))
        });
    let (navigator, context, mut number) =
        (Navigator::new().function("be", octets), PathContext::new(), 1u16);
    assert_eq!(shown(navigator.set(&mut number, "@be", FailIfNull, &context, "1, 2")), "[0,1]");
    assert_eq!(shown(navigator.set(&mut number, "@be.1", FailIfNull, &context, "3")), "2");
    let error = navigator.set(&mut number, "@be.0", FailIfNull, &context, 200).unwrap_err();
    assert_eq!(
        (error.to_string(), number),
        (r"in the path `@be.0`, at `@be`: too large\n".into(), 259)
    );
}

#[test]
fn converters_and_factories_come_before_the_built_in_rules() {
    let answer = |word: &'static str, number: u8| {
        move |value: &dyn Pojo, target: Type| {
            let knows = target.is::<u8>() && [word, "both"].contains(&&*value.to_string());
            Ok(knows.then(|| Box::new(number) as Box<dyn Pojo>))
        }
    };
    let navigator =
        Navigator::new().converter(answer("far", 1)).factory(|declared| match declared {
            _ if declared.is::<Ship>() => Ok(Some(Box::new(ship("Made")))),
            _ if declared.is::<String>() => Err("no strings".into()),
            _ => Ok(None),
        });
    let context = PathContext::new().converter(answer("near", 2));
    let mut map = BTreeMap::<u8, Option<Vec<u8>>>::new();
    navigator.set(&mut map, "far", FailIfNull, &context, "far,near,both,3").unwrap();
    assert_eq!(map, [(1, Some(vec![1, 2, 2, 3]))].into());
    assert_eq!(navigator.get_as::<u8>(&["near"], "0", FailIfNull, &context).unwrap(), Some(2));
    assert_eq!(shown(navigator.get(&map, "far.3", FailIfNull, &context)), "3");

    let mut root = harbour();
    assert_eq!(
        navigator.get_or_create(&mut root, "ships.1.name", &context).unwrap().to_string(),
        "Made"
    );
    assert_eq!(
        shown(navigator.get_or_create(&mut root, "pilot.name", &context).map(Some)),
        "creation"
    );
    assert_eq!(root.pilot, None);
}
