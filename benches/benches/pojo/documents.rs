//! Getting and setting one value of a large JSON text, beside a tree of serde_json's.

use std::io;

use bytepath_benches::heap;
use criterion::{Criterion, Throughput};
use datapath::pojo::Edit;
use datapath::{Document, PojoPath};
use serde_json::{Value, json};

const PATH: &str = "orders.9000.customer.name";
const POINTER: &str = "/orders/9000/customer/name";

fn orders(count: usize) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(6);
    let mut words = |length| (0..length).map(|_| random.lowercase()).collect::<String>();
    let mut order = |id| {
        json!({
            "id": id,
            "customer": {"name": words(12), "town": words(9)},
            "lines": [{"item": words(20), "count": id % 7}, {"item": words(16), "count": id % 5}],
            "note": words(120),
        })
    };
    serde_json::to_vec(&json!({"orders": (0..count).map(&mut order).collect::<Vec<_>>()})).unwrap()
}

pub fn bench(criterion: &mut Criterion) {
    let (text, path) = (orders(10_000), PATH.parse::<PojoPath>().unwrap());
    let tree = || serde_json::from_slice::<Value>(&text).unwrap();

    let ours = || path.read(Document::from_slice(&text)).unwrap().unwrap();
    let peer = || tree().pointer_mut(POINTER).unwrap().take();
    assert_eq!(ours(), peer().into());
    let mut group = criterion.benchmark_group("get_document");
    group.throughput(Throughput::Bytes(text.len() as u64));
    group.bench_function("datapath", |bencher| bencher.iter(ours));
    group.bench_function("serde_json", |bencher| bencher.iter(peer));
    group.finish();

    let edit = Edit::set(path.clone(), "Tern");
    let ours = |out: &mut Vec<u8>| {
        out.clear();
        edit.apply(Document::from_slice(&text), out).unwrap();
    };
    let peer = |out: &mut Vec<u8>| {
        let mut tree = tree();
        *tree.pointer_mut(POINTER).unwrap() = "Tern".into();
        out.clear();
        serde_json::to_writer(out, &tree).unwrap();
    };
    let (mut one, mut other) = (Vec::new(), Vec::new());
    ours(&mut one);
    peer(&mut other);
    assert!(one == other && one != text);
    let mut group = criterion.benchmark_group("set_document");
    group.throughput(Throughput::Bytes(text.len() as u64));
    group.bench_function("datapath", |bencher| bencher.iter(|| ours(&mut one)));
    group.bench_function("serde_json", |bencher| bencher.iter(|| peer(&mut other)));
    group.finish();

    for text in [&text, &orders(100_000)] {
        let edits = heap::measure(|| {
            assert_eq!(edit.apply(Document::from_reader(&text[..]), io::sink()).unwrap(), 1)
        });
        let reads = heap::measure(|| {
            assert!(path.read(Document::from_reader(&text[..])).unwrap().is_some())
        });
        println!("memory at {} bytes: set {edits:?}, get {reads:?}", text.len());
        assert!(edits.peak_bytes.max(reads.peak_bytes) < 2 << 20);
    }
}
