//! An edit of YAML or TOML gives the value that it gives on a tree and stays in its place, or is refused.
#![no_main]

#[path = "../../crates/datapath/tests/search/edit_model.rs"]
mod model;

use bytepath_fuzz::Case;
use datapath::{Format, ReadOptions};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some(case) = Case::new(input) else { return };
    let Ok(text) = str::from_utf8(case.body) else { return };
    let options =
        ReadOptions::new().format(case.pick(0, &[Format::Yaml, Format::Toml])).max_depth(60);
    let mut places = (1..8).cycle();
    match model::try_edit(text, options.max_record(1 << 16), &mut |bound| {
        case.setting(places.next().unwrap()) % bound
    }) {
        model::Outcome::Wrong(why) => panic!("{why}"),
        model::Outcome::Refused(error) => assert!(error.position().is_some(), "{error}"),
        model::Outcome::NotTried | model::Outcome::Made => {}
    }
});
