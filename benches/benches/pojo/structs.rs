//! One path into a nested struct, beside bevy_reflect and serde_json.

use std::hint::black_box;

use bevy_reflect::{GetPath, ParsedPath, Reflect, ReflectPath};
use bytepath_benches::heap;
use criterion::{Criterion, Throughput};
use datapath::{Pojo, PojoPath, pojo};
use serde::Serialize;

const OURS: &str = "a.b.2.c";
const THEIRS: &str = "a.b[2].c";

#[derive(Pojo, Reflect, Serialize, Debug, PartialEq)]
struct Root {
    id: u64,
    name: String,
    a: Middle,
}

#[derive(Pojo, Reflect, Serialize, Debug, PartialEq)]
struct Middle {
    enabled: bool,
    b: Vec<Leaf>,
}

#[derive(Pojo, Reflect, Serialize, Debug, PartialEq)]
struct Leaf {
    label: String,
    c: u32,
}

fn root() -> Root {
    let b = (0..4).map(|number| Leaf { label: format!("leaf {number}"), c: number * 10 }).collect();
    Root { id: 1, name: "root".into(), a: Middle { enabled: true, b } }
}

fn number(root: &Root, path: &(impl pojo::AsPath + ?Sized)) -> u32 {
    *pojo::get(root, path).unwrap().unwrap().downcast_ref::<u32>().unwrap()
}

pub fn get(criterion: &mut Criterion) {
    let (root, path, parsed) =
        (root(), OURS.parse::<PojoPath>().unwrap(), ParsedPath::parse(THEIRS).unwrap());
    let (root, path, parsed) = (&root, &path, &parsed);
    compare(
        criterion,
        "get_parsed",
        || number(black_box(root), black_box(path)),
        || *black_box(root).path::<u32>(black_box(parsed)).unwrap(),
    );
    compare(
        criterion,
        "get_string",
        || number(black_box(root), black_box(OURS)),
        || *black_box(root).path::<u32>(black_box(THEIRS)).unwrap(),
    );
}

fn compare(criterion: &mut Criterion, name: &str, ours: impl Fn() -> u32, peer: impl Fn() -> u32) {
    assert_eq!((ours(), peer()), (20, 20));
    let usage = heap::measure(|| assert_eq!(ours(), 20));
    println!("{name}: {} allocations", usage.allocations);
    assert_eq!(usage.allocations, 0);
    let mut group = criterion.benchmark_group(name);
    group.throughput(Throughput::Elements(1));
    group.bench_function("datapath", |bencher| bencher.iter(&ours));
    group.bench_function("bevy_reflect", |bencher| bencher.iter(&peer));
}

pub fn set(criterion: &mut Criterion) {
    let (path, parsed) = (OURS.parse::<PojoPath>().unwrap(), ParsedPath::parse(THEIRS).unwrap());
    compare_sets(criterion, "set_parsed", &path, &parsed);
    compare_sets(criterion, "set_string", OURS, THEIRS);
}

fn compare_sets<'p>(
    criterion: &mut Criterion,
    name: &str,
    path: &(impl pojo::AsPath + ?Sized),
    peer_path: impl ReflectPath<'p> + Copy,
) {
    let ours = |root: &mut Root| drop(pojo::set(root, black_box(path), black_box(7u32)).unwrap());
    let peer = |root: &mut Root| {
        root.reflect_path_mut(black_box(peer_path)).unwrap().try_apply(&black_box(7u32)).unwrap();
    };
    let (mut one, mut other) = (root(), root());
    ours(&mut one);
    peer(&mut other);
    assert!(one == other && one != root());
    let mut group = criterion.benchmark_group(name);
    group.throughput(Throughput::Elements(1));
    group.bench_function("datapath", |bencher| bencher.iter(|| ours(black_box(&mut one))));
    group.bench_function("bevy_reflect", |bencher| bencher.iter(|| peer(black_box(&mut other))));
}

pub fn serialized(criterion: &mut Criterion) {
    let (root, path) = (root(), OURS.parse::<PojoPath>().unwrap());
    let ours = || path.read_serialized(black_box(&root)).unwrap().unwrap().as_u64();
    let peer = || serde_json::to_value(black_box(&root)).unwrap().pointer("/a/b/2/c")?.as_u64();
    assert_eq!((ours(), peer()), (Some(20), Some(20)));
    let mut group = criterion.benchmark_group("get_serialized");
    group.throughput(Throughput::Elements(1));
    group.bench_function("datapath", |bencher| bencher.iter(ours));
    group.bench_function("serde_json", |bencher| bencher.iter(peer));
}
