//! Searching JSON in memory on one thread. Every contender validates all of its input.

mod peers;
mod programs;

use std::hint::black_box;
use std::path::PathBuf;

use bytepath_benches::documents::{CORPUS_VARIABLE, Shape};
use bytepath_benches::{heap, outside};
use criterion::{Criterion, Throughput};
use datapath::{Document, JsonPath, Query, SearchResult};
use serde::de::{DeserializeOwned, IgnoredAny};

#[global_allocator]
static ALLOCATOR: heap::Counting = heap::Counting;

fn load(shape: Shape) -> Vec<u8> {
    let corpus = std::env::var_os(CORPUS_VARIABLE).map(PathBuf::from);
    shape.load(corpus.as_deref()).expect("the corpus folder has the three files").into_bytes()
}

/// Times `query` beside peers that read the document into a `T`, which skips all but the answer.
fn compare<T: peers::Answer + DeserializeOwned>(
    criterion: &mut Criterion,
    name: &str,
    shape: Shape,
    query: &str,
) {
    let (json, query) = (&load(shape)[..], &query.parse::<Query>().unwrap());
    let slice = || query.search_document(Document::from_slice(black_box(json))).unwrap();
    let reader = || query.search_document(Document::from_reader(black_box(json))).unwrap();
    let serde_json =
        || serde_json::from_str::<T>(str::from_utf8(black_box(json)).unwrap()).unwrap().answer();
    let sonic_rs = || sonic_rs::from_slice::<T>(black_box(json)).unwrap().answer();
    // It parses in place, so each run needs a copy, which is not timed.
    let mut buffers = simd_json::Buffers::new(json.len());

    let answer = |result: SearchResult| {
        serde_json::Value::try_from(result.into_first_result().unwrap()).unwrap()
    };
    for other in [answer(reader()), serde_json(), sonic_rs()] {
        assert_eq!(other, answer(slice()));
    }

    let mut group = criterion.benchmark_group(name);
    group.throughput(Throughput::Bytes(json.len() as u64));
    group.bench_function("datapath_reader", |bencher| bencher.iter(reader));
    group.bench_function("datapath", |bencher| bencher.iter(slice));
    group.bench_function("serde_json_ignored_any", |bencher| {
        bencher.iter(|| {
            serde_json::from_str::<IgnoredAny>(str::from_utf8(black_box(json)).unwrap()).unwrap()
        });
    });
    group.bench_function("serde_json_typed", |bencher| bencher.iter(serde_json));
    group.bench_function("sonic_rs_typed", |bencher| bencher.iter(sonic_rs));
    group.bench_function("sonic_rs_value", |bencher| {
        bencher.iter(|| sonic_rs::from_slice::<sonic_rs::Value>(black_box(json)).unwrap());
    });
    group.bench_function("sonic_rs_lazy", |bencher| {
        bencher.iter(|| sonic_rs::from_slice::<sonic_rs::LazyValue<'_>>(black_box(json)).unwrap());
    });
    group.bench_function("simd_json_tape", |bencher| {
        let parse = |copy: &mut Vec<u8>| {
            simd_json::to_tape_with_buffers(copy, &mut buffers).unwrap().0.len()
        };
        bencher.iter_batched_ref(|| json.to_vec(), parse, criterion::BatchSize::PerIteration);
    });
}

fn large_documents(criterion: &mut Criterion) {
    compare::<peers::Metadata>(criterion, "late_tweets", Shape::Tweets, "search_metadata.count");
    compare::<peers::Venues>(criterion, "late_catalog", Shape::Catalog, "venueNames.PLEYEL_PLEYEL");
    compare::<peers::Features>(criterion, "late_map", Shape::Map, "features[0].geometry.type");
    compare::<peers::EnglishTweets>(
        criterion,
        "filter_tweets",
        Shape::Tweets,
        "statuses||user.lang=en||id,text",
    );
}

/// The tweet filter of [`large_documents`], by peers that are programs of their own.
fn outside_peers(criterion: &mut Criterion) {
    let json = &load(Shape::Tweets)[..];
    let english: peers::EnglishTweets = serde_json::from_slice(json).unwrap();
    let answer = outside::answer(english.ids_and_texts());
    let mut group = criterion.benchmark_group("filter_tweets");
    group.throughput(Throughput::Bytes(json.len() as u64));
    for (name, variable, method) in [
        ("simdjson_dom", outside::SIMDJSON_VARIABLE, "dom"),
        ("simdjson_on_demand", outside::SIMDJSON_VARIABLE, "on-demand"),
        ("sonic_rs_native", outside::SONIC_NATIVE_VARIABLE, "typed"),
    ] {
        if let Some(peer) = outside::Peer::named_by(variable) {
            group.bench_function(name, |bencher| {
                bencher.iter_custom(|runs| peer.time(method, runs, json, &answer));
            });
        }
    }
}

/// Both sides parse the text, and print the matches.
fn json_path(criterion: &mut Criterion) {
    let json = &load(Shape::Tweets)[..];
    for (name, path) in [
        ("ids", "$.statuses[*].user.id"),
        ("descent", "$..screen_name"),
        ("filter", "$.statuses[?@.user.lang=='en'].text"),
    ] {
        let (ours, theirs): (JsonPath, serde_json_path::JsonPath) =
            (path.parse().unwrap(), path.parse().unwrap());
        let ours = || {
            let mut out = Vec::new();
            let document = Document::from_slice(black_box(json));
            ours.printer().threads(1).print(document, &mut out).unwrap();
            out
        };
        let peer = || {
            let (value, mut out) = (serde_json::from_slice(black_box(json)).unwrap(), Vec::new());
            for found in theirs.query(&value) {
                serde_json::to_writer(&mut out, found).unwrap();
                out.push(b'\n');
            }
            out
        };
        // serde_json sorts an object's members, and so the matches of a descent.
        let [our_lines, their_lines] = [ours(), peer()].map(|out| {
            let values =
                serde_json::Deserializer::from_slice(&out).into_iter::<serde_json::Value>();
            let mut lines: Vec<_> = values.map(|value| value.unwrap().to_string()).collect();
            lines.sort();
            lines
        });
        assert!(our_lines == their_lines && !our_lines.is_empty(), "{path}");

        let mut group = criterion.benchmark_group(format!("json_path_{name}"));
        group.throughput(Throughput::Bytes(json.len() as u64));
        group.bench_function("datapath", |bencher| bencher.iter(ours));
        group.bench_function("serde_json_path", |bencher| bencher.iter(peer));
    }
}

/// Both sides borrow the matches from the same `serde_json::Value`.
fn select_in_memory(criterion: &mut Criterion) {
    let value: serde_json::Value = serde_json::from_slice(&load(Shape::Tweets)).unwrap();
    for (name, path) in [
        ("one", "$.statuses[3].user.id"),
        ("ids", "$.statuses[*].user.id"),
        ("slice", "$.statuses[10:20]['id','text']"),
        ("descent", "$..screen_name"),
        ("all", "$..*"),
        ("text", "$.statuses[?@.user.lang=='en'].text"),
        ("number", "$.statuses[?@.user.followers_count>100].id"),
        ("equal", "$.statuses[?@.favorite_count==0].id"),
        ("pair", "$.statuses[?@.user.followers_count>@.user.friends_count].id"),
        ("exists", "$..[?@.screen_name].id"),
    ] {
        let (ours, theirs): (JsonPath, serde_json_path::JsonPath) =
            (path.parse().unwrap(), path.parse().unwrap());
        let ours = || ours.select(black_box(&value)).unwrap();
        let peer = || theirs.query(black_box(&value)).all();
        assert!(ours() == peer() && !ours().is_empty(), "{path}");

        let mut group = criterion.benchmark_group(format!("select_{name}"));
        group.bench_function("datapath", |bencher| bencher.iter(ours));
        group.bench_function("serde_json_path", |bencher| bencher.iter(peer));
    }
}

fn small_document(criterion: &mut Criterion) {
    let json = br#"{"id":48213,"kind":"order.paid","time":"2027-03-14T09:26:53Z","customer":{"name":"Skarvik Ferries","tier":"gold","country":"NO"},"items":[{"sku":"rope-12","count":3}],"total":129.5,"is_a_trial":false}"#;
    let query: Query = "customer.country".parse().unwrap();
    let ours = || query.search_document(Document::from_slice(black_box(json))).unwrap();
    let peer = || {
        serde_json::from_slice::<serde_json::Value>(black_box(json))
            .unwrap()
            .pointer_mut("/customer/country")
            .unwrap()
            .take()
    };
    assert_eq!((json.len(), ours().first_result().unwrap().as_str()), (200, peer().as_str()));

    let mut group = criterion.benchmark_group("small_document");
    group.throughput(Throughput::Bytes(json.len() as u64));
    group.bench_function("datapath", |bencher| bencher.iter(ours));
    group.bench_function("serde_json_value", |bencher| bencher.iter(peer));
}

fn owned_value(criterion: &mut Criterion) {
    let json = &load(Shape::Tweets)[..];
    let ours = || Document::from_slice(black_box(json)).into_value().unwrap();
    let peer = || serde_json::from_slice::<serde_json::Value>(black_box(json)).unwrap();
    assert_eq!(serde_json::Value::try_from(ours()).unwrap(), peer());

    let mut group = criterion.benchmark_group("owned_value");
    group.throughput(Throughput::Bytes(json.len() as u64));
    group.bench_function("datapath", |bencher| bencher.iter(ours));
    group.bench_function("serde_json_value", |bencher| bencher.iter(peer));
}

/// A rejected candidate allocates nothing, so twice as many cost no more allocations.
fn allocations(_: &mut Criterion) {
    let query: Query = ".||user.lang=none;id>0||id".parse().unwrap();
    // The first run compiles the query.
    let [_, some, more] = [1, 50_000, 100_000].map(|records| {
        let json = "{\"id\":1,\"user\":{\"lang\":\"ja\"}}\n".repeat(records);
        heap::measure(|| assert_eq!(query.stream(Document::from_text(&json)).count(), 0))
    });
    println!("rejecting 50,000 and 100,000 candidates: {some:?} and {more:?}");
    assert_eq!(some, more);
}

bytepath_benches::suite!(
    large_documents,
    outside_peers,
    json_path,
    select_in_memory,
    small_document,
    owned_value,
    allocations,
    programs::sets,
    programs::typed
);
