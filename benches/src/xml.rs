//! The XML inputs: generated documents of two well-known shapes.

use std::fmt::Write;

use fastrand::Rng;

use crate::documents::{word, words};

/// At least `size` bytes of records that are dense with attributes, as in OpenStreetMap.
///
/// Each `osm.node` has an `id`, and about one in a hundred has the `uid` 7.
pub fn map_nodes(size: usize) -> String {
    records("osm", size, |random, id, out| {
        write!(
            out,
            r#"  <node id="{id}" version="{}" timestamp="{}" uid="{}" user="{}" changeset="{}" lat="{:.7}" lon="{:.7}""#,
            random.u8(1..20),
            timestamp(random),
            random.u8(..100),
            word(random),
            random.u32(..150_000_000),
            47.0 + 8.0 * random.f64(),
            6.0 + 9.0 * random.f64(),
        )?;
        if random.u8(..4) > 0 {
            return writeln!(out, "/>");
        }
        writeln!(out, ">")?;
        for _ in 0..random.u8(1..6) {
            writeln!(out, r#"    <tag k="{}" v="{}"/>"#, word(random), words(random, 2))?;
        }
        writeln!(out, "  </node>")
    })
}

/// At least `size` bytes of records that are mostly text, as in the dump of a wiki.
///
/// Each `mediawiki.page` has a `title`, and about one in ten has the `ns` 4.
pub fn wiki_pages(size: usize) -> String {
    records("mediawiki", size, |random, id, out| {
        write!(
            out,
            "  <page>\n    <title>{}</title>\n    <ns>{}</ns>\n    <id>{id}</id>\n    <revision>\n      \
             <timestamp>{}</timestamp>\n      <contributor>\n        <username>{}</username>\n      \
             </contributor>\n      <text xml:space=\"preserve\">",
            words(random, 3),
            random.u8(..10),
            timestamp(random),
            word(random),
        )?;
        for _ in 0..random.u8(1..80) {
            let length = random.usize(5..25);
            let (sentence, term) = (words(random, length), word(random));
            match random.u8(..8) {
                0 => write!(out, "{sentence}.&lt;ref name=&quot;{term}&quot; /&gt; "),
                1 | 2 => write!(out, "{sentence} – [[{term}]]. "),
                3 => write!(out, "{sentence}.\n\n"),
                _ => write!(out, "{sentence}. "),
            }?;
        }
        writeln!(out, "</text>\n    </revision>\n  </page>")
    })
}

fn records(
    top: &str,
    size: usize,
    write_record: impl Fn(&mut Rng, u64, &mut String) -> std::fmt::Result,
) -> String {
    let mut out = format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<{top}>\n");
    let (mut random, mut id) = (Rng::with_seed(7), 100_000_000);
    while out.len() < size {
        id += random.u64(1..50);
        write_record(&mut random, id, &mut out).expect("a string takes any text");
    }
    out + "</" + top + ">\n"
}

fn timestamp(random: &mut Rng) -> String {
    let (month, day, hour) = (random.u8(1..13), random.u8(1..29), random.u8(..24));
    format!("2026-{month:02}-{day:02}T{hour:02}:{:02}:07Z", random.u8(..60))
}
