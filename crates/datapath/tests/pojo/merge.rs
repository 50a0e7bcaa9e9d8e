//! `merge` and its layers.

use std::collections::BTreeMap;
use std::net::IpAddr;
use std::sync::Arc;
use std::time::Duration;

use datapath::pojo::{self, Layer, Pojo};
use datapath::{ErrorKind, Value};
use proptest::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::{Value as Json, json};

#[derive(Pojo, Debug, Clone, Default, PartialEq)]
struct Config {
    agent_id: String,
    log: Log,
    log_level: u8,
    #[serde(rename = "maxIdle", alias = "idle")]
    max_idle: Option<Duration>,
    ports: Vec<u16>,
    peers: Vec<Peer>,
    zones: BTreeMap<String, Peer>,
    limits: BTreeMap<String, u32>,
    login: Option<Login>,
    shared: Option<Arc<Log>>,
    store: Store,
    sink: Option<Sink>,
    range: Range,
    #[serde(flatten)]
    net: Net,
    #[pojo(serde)]
    pool: Pool,
    extra: Value,
    #[pojo(read_only)]
    version: u8,
    #[pojo(skip)]
    handle: u8,
}

#[derive(Pojo, Debug, Clone, Default, PartialEq)]
struct Log {
    level: Level,
    #[serde(default = "three")]
    keep: u8,
}

fn three() -> u8 {
    3
}

#[derive(Pojo, Debug, Clone, Default, PartialEq)]
#[pojo(rename_all = "lowercase")]
enum Level {
    Debug,
    #[default]
    Info,
}

#[derive(Pojo, Debug, Clone, PartialEq)]
struct Peer {
    address: IpAddr,
    #[serde(default)]
    retry_count: u8,
}

#[derive(Pojo, Debug, Clone, PartialEq)]
struct Login {
    user: String,
    #[serde(skip_serializing)]
    pin: u32,
}

#[derive(Pojo, Debug, Clone, Default, PartialEq)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Store {
    #[default]
    Memory,
    Disk {
        path: String,
    },
    Cloud {
        bucket: String,
        access_key: String,
    },
}

#[derive(Pojo, Debug, Clone, PartialEq)]
enum Sink {
    File(String),
    Udp { port: u16, tag: Option<String> },
}

#[derive(Pojo, Deserialize, Debug, Clone, Default, PartialEq)]
#[serde(try_from = "Bounds")]
struct Range {
    min: u8,
    max: u8,
}

#[derive(Deserialize)]
struct Bounds {
    min: u8,
    max: u8,
}

impl TryFrom<Bounds> for Range {
    type Error = &'static str;

    fn try_from(Bounds { min, max }: Bounds) -> Result<Self, Self::Error> {
        if min <= max { Ok(Self { min, max }) } else { Err("it is upside down") }
    }
}

#[derive(Pojo, Debug, Clone, Default, PartialEq)]
struct Net {
    bind_host: String,
}

#[derive(Serialize, Deserialize, Debug, Clone, Default, PartialEq)]
struct Pool {
    max_size: u8,
    password: String,
}

fn env(variables: &str) -> Layer {
    Layer::variables("APP", variables.split(' ').map(|it| it.split_once('=').unwrap()))
}

fn file(value: Json) -> Layer {
    Layer::from(value).named("app.json")
}

fn peer(address: &str, retry_count: u8) -> Peer {
    Peer { address: address.parse().unwrap(), retry_count }
}

#[track_caller]
fn merged(layer: Layer) -> Config {
    let mut config = Config::default();
    pojo::merge(&mut config, layer).unwrap();
    config
}

/// The error, after which nothing may have changed.
#[track_caller]
fn refused(layer: Layer) -> String {
    let mut config = Config::default();
    let error = pojo::merge(&mut config, env("APP_AGENT_ID=x").then(layer)).unwrap_err();
    assert_eq!(config, Config::default());
    error.to_string()
}

#[test]
fn the_type_tells_where_words_part_and_what_text_means() {
    let config = merged(env(
        "APP_AGENT_ID=007 APP_LOG_LEVEL=007 APP_LOG__LEVEL=debug APP_LOG_KEEP=1 APP_MAX_IDLE=1m \
         APP_PORTS_2=3 APP_PORTS=1,2 APP_LIMITS_MAX_BODY=5 APP_LIMITS_X-Id=6 APP_BIND_HOST=true \
         APP_ZONES_EU_WEST_ADDRESS=::1 APP_ZONES_EU_WEST_RETRY_COUNT=2 APP_PEERS_0_ADDRESS=::2 \
         APP_POOL_MAX_SIZE=8 APP_POOL_PASSWORD=1234 APP_EXTRA_A_B__C=1 APP_SHARED_KEEP=9 APPLE=1",
    ));
    let expected = Config {
        agent_id: "007".into(),
        log_level: 7,
        log: Log { level: Level::Debug, keep: 1 },
        max_idle: Some(Duration::from_secs(60)),
        ports: vec![1, 2, 3],
        limits: [("max_body".into(), 5), ("X-Id".into(), 6)].into(),
        net: Net { bind_host: "true".into() },
        zones: [("eu_west".into(), peer("::1", 2))].into(),
        peers: vec![peer("::2", 0)],
        pool: Pool { max_size: 8, password: "1234".into() },
        extra: json!({"a_b": {"c": "1"}}).into(),
        shared: Some(Arc::new(Log { level: Level::Info, keep: 9 })),
        ..Config::default()
    };
    assert_eq!(config, expected);
}

#[test]
fn variables_find_the_keys_and_entries_that_are_there() {
    let zones = json!({"zones": {"eu-West": {"address": "::1"}}, "extra": {"n": [1, "a", true]}});
    let mut config = merged(file(zones).then(env("APP_ZONES_EU_WEST_RETRY_COUNT=1")));
    let later =
        env("APP_ZONES_EU_WEST_ADDRESS=::2 APP_EXTRA_N_0=2 APP_EXTRA_N_1=2 APP_EXTRA_N_2=no");
    pojo::merge(&mut config, later).unwrap();
    assert_eq!(config.zones, [("eu-West".into(), peer("::2", 1))].into());
    assert_eq!(config.extra.to_string(), r#"{"n":[2,"2",false]}"#);

    let many = (0..12).map(|index| (format!("APP_PORTS_{index}"), index.to_string()));
    assert_eq!(merged(Layer::variables("APP_", many)).ports, Vec::from_iter(0..12));
}

#[test]
fn what_is_not_named_stays_and_null_takes_away() {
    let mut config = merged(file(json!({
        "idle": 1, "log": {"keep": 9, "level": "debug"}, "limits": {"a": 1, "b": 2}, "ports": [1, 2]
    })));
    config.handle = 7;
    let patch =
        json!({"maxIdle": null, "log": {"keep": null}, "limits": {"a": null}, "ports": [3]});
    pojo::merge(&mut config, patch).unwrap();
    let (log, limits) = (Log { level: Level::Debug, keep: 3 }, [("b".into(), 2)].into());
    assert_eq!(config, Config { log, limits, ports: vec![3], handle: 7, ..Config::default() });

    assert_eq!(merged(file(json!({"idle": 1})).then(env("APP_MAX_IDLE="))).max_idle, None);
    assert_eq!(merged(file(Json::Null)), Config::default());
}

#[test]
fn required_fields_and_checks_span_the_layers() {
    let base = file(json!({"login": {"user": "ann"}, "range": {"min": 5}}));
    let config = merged(base.clone().then(env("APP_LOGIN_PIN=12 APP_RANGE_MAX=6")));
    assert_eq!(config.login, Some(Login { user: "ann".into(), pin: 12 }));
    assert_eq!(config.range, Range { min: 5, max: 6 });
    assert_eq!(
        refused(base.clone().then(env("APP_RANGE_MAX=6"))),
        "in `app.json`, at `login`: `Login` needs a value for `pin`"
    );
    assert_eq!(
        refused(base.then(env("APP_LOGIN_PIN=12"))),
        "in `app.json`, at `range`: `Range` refuses the value: it is upside down"
    );
}

#[test]
fn a_layer_fills_a_variant_or_switches_it() {
    let cloud =
        file(json!({"store": {"kind": "cloud", "bucket": "b"}, "sink": {"Udp": {"port": 1}}}));
    let mut config = merged(cloud.clone().then(env("APP_STORE_ACCESS_KEY=1 APP_SINK_UDP_TAG=t")));
    pojo::merge(&mut config, env("APP_STORE_BUCKET=c APP_SINK_UDP_PORT=2")).unwrap();
    assert_eq!(config.store, Store::Cloud { bucket: "c".into(), access_key: "1".into() });
    assert_eq!(config.sink, Some(Sink::Udp { port: 2, tag: Some("t".into()) }));

    let disk = env("APP_STORE_KIND=disk APP_STORE_PATH=/ APP_SINK_FILE=f");
    pojo::merge(&mut config, disk.clone()).unwrap();
    assert_eq!(config, merged(cloud.then(disk)));
    assert_eq!(config.store, Store::Disk { path: "/".into() });
    assert_eq!(config.sink, Some(Sink::File("f".into())));
}

#[test]
fn an_untagged_enum_becomes_the_variant_that_fits() {
    #[derive(Pojo, Debug, Clone, PartialEq)]
    #[serde(untagged)]
    enum Source {
        Name(String),
        Pinned { name: String, version: u8 },
    }
    let mut source = Source::Name("a".into());
    pojo::merge(&mut source, json!({"name": "b", "version": 1})).unwrap();
    pojo::merge(&mut source, env("APP_VERSION=2")).unwrap();
    assert_eq!(source, Source::Pinned { name: "b".into(), version: 2 });
}

#[test]
fn new_values_keep_what_paths_do_not_show() {
    #[derive(Serialize, Deserialize, Debug, Clone, PartialEq)]
    struct Foreign {
        #[serde(default, skip_serializing)]
        token: String,
    }
    #[derive(Pojo, Clone)]
    struct Inner {
        #[pojo(serde)]
        foreign: Foreign,
    }
    #[derive(Pojo, Clone)]
    struct Outer {
        inner: Inner,
    }
    let mut lists = BTreeMap::<u8, Vec<Outer>>::new();
    pojo::merge(&mut lists, json!({"1": [{"inner": {"foreign": {"token": "t"}}}]})).unwrap();
    assert_eq!(lists[&1][0].inner.foreign.token, "t");
}

#[test]
fn errors_name_the_layer_and_the_place() {
    let set = |text: &str| Layer::assignments([text]).named("--set");
    for (layer, start, end) in [
        (env("APP_LOG_KEPP=1"), "in the variable `APP_LOG_KEPP`: `Log` has no", "`APP_LOG_KEEP`?"),
        (env("APP_LOGN_USER=1"), "in the variable `APP_LOGN_USER`: ", "`APP_LOGIN_USER`?"),
        (env("APP_ZONES_EU_ADRESS=1"), "in the variable", "`APP_ZONES_EU_ADDRESS`?"),
        (
            env("APP_BIND_HOTS=1").named(".env"),
            "in the variable `APP_BIND_HOTS` of `.env`",
            "HOST`?",
        ),
        (
            env("APP_LOG__LEVEL=debgu"),
            "in the variable `APP_LOG__LEVEL`, at `log.level`",
            "`debug`?",
        ),
        (
            env("APP_STORE_KIND=dsik"),
            "in the variable `APP_STORE_KIND`, at `store.kind`",
            "`disk`?",
        ),
        (env("APP_IDLE=1 APP_MAX_IDLE=2"), "in the variable `APP_MAX_IDLE`: `APP_IDLE`", "value"),
        (env("APP_PORTS_1=1"), "in the variable `APP_PORTS_1`, at `ports.1`", "(the length is 0)"),
        (
            file(json!({"peers": [{"adress": 1}]})),
            "in `app.json`, at `peers.0.adress`",
            "`address`?",
        ),
        (file(json!({"version": 1})), "in `app.json`, at `version`", "read-only"),
        (file(json!({"ports": {"a": 1}})), "in `app.json`, at `ports.a`", "names an entry"),
        (file(json!([1])), "in `app.json`: ", "does not fit `Config`"),
        (json!({"log_level": 256}).into(), "at `log_level`: `256` does not fit `u8`", ""),
        (set("log.@toString=1"), "in `--set`: in the path", "double quotes"),
        (set("log.keep"), "in `--set`: assignment 1 has no `=`", ""),
    ] {
        let error = refused(layer);
        assert!(error.starts_with(start) && error.ends_with(end), "{error}");
    }
    let error = pojo::merge(&mut Config::default(), env("APP_LOG_KEEP=x")).unwrap_err();
    assert_eq!((error.kind(), error.path()), (ErrorKind::Conversion, Some("log.keep")));
}

#[test]
fn unknown_names_can_be_ignored_in_one_layer() {
    let wide = file(json!({"other": 1, "peers": [{"address": "::1", "note": 1}]}));
    let wide = wide.then(env("APP_SERVICE_HOST=1")).ignore_unknown();
    assert_eq!(merged(wide.clone()).peers, [peer("::1", 0)]);
    assert!(refused(wide.then(json!({"more": 1}))).contains("`more`"));
}

#[test]
fn no_error_repeats_a_secret() {
    let variables = [
        "LOGIN_PIN",
        "LOGIN",
        "LOGIN_PNI",
        "PORTS",
        "PEERS",
        "MAX_IDLE",
        "STORE",
        "STORE_KIND",
        "RANGE",
        "RANGE_MIN",
        "POOL",
        "POOL_MAX_SIZE",
        "LIMITS",
        "LIMITS_A",
        "ZONES_A_ADDRESS",
    ];
    let texts = ["sesame", "1,sesame", "{sesame", r#"{"pin":"sesame","min":"sesame"}"#];
    let variables = variables.iter().flat_map(|name| texts.map(|it| format!("APP_{name}={it}")));
    let others = [
        file(json!({"login": {"user": "ann", "pin": "sesame"}})),
        file(json!({"login": {"user": "ann", "pin": ["sesame"]}})),
        Layer::assignments(["login.pin=sesame"]),
        Layer::assignments(["login.pin:sesame"]),
        Layer::assignments([r#"login={"user":"ann","pin":"sesame"}"#]),
    ];
    for layer in variables.map(|it| env(&it)).chain(others) {
        let shown = format!("{layer:?} {}", refused(layer.clone()));
        assert!(!shown.contains("sesame"), "{shown}");
    }
}

#[test]
fn deep_layers_and_long_names_are_bounded() {
    #[derive(Pojo, Clone, Default)]
    struct Tree {
        a: Option<Box<Tree>>,
        a_a: Option<Box<Tree>>,
    }
    let kind = |layer| pojo::merge(&mut Tree::default(), layer).err().map(|error| error.kind());
    let deep = |levels| (0..levels).fold(json!({}), |inner, _| json!({"a": inner})).into();
    assert_eq!((kind(deep(64)), kind(deep(65))), (None, Some(ErrorKind::LimitExceeded)));
    let long = |words| env(&format!("APP_{}B=1", "A_".repeat(words)));
    assert_eq!(kind(long(125)), Some(ErrorKind::UnknownProperty));
    assert_eq!(kind(long(126)), Some(ErrorKind::LimitExceeded));

    #[derive(Pojo, Clone)]
    struct Endless(Option<Box<Endless>>);
    let error = pojo::merge(&mut Endless(None), json!({"a": 1})).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::LimitExceeded);
}

/// The algorithm of RFC 7396.
fn merge_patch(target: Json, patch: &Json) -> Json {
    let Json::Object(changes) = patch else { return patch.clone() };
    let mut members = if let Json::Object(members) = target { members } else { Default::default() };
    for (name, change) in changes {
        let old = members.remove(name).unwrap_or_default();
        members.extend((!change.is_null()).then(|| (name.clone(), merge_patch(old, change))));
    }
    members.into()
}

fn any_object() -> impl Strategy<Value = Json> {
    let object = |value| prop::collection::btree_map("[ab0]", value, 0..3).prop_map(|it| json!(it));
    let leaf = prop::sample::select(vec![json!(null), json!(1), json!("1"), json!([{"a": null}])]);
    object(leaf.prop_recursive(3, 12, 3, object).boxed())
}

proptest! {
    #[test]
    fn on_json_it_is_the_merge_patch(
        target in any_object(),
        patches in prop::collection::vec(any_object(), 1..4),
    ) {
        let mut merged = target.clone();
        pojo::merge(&mut merged, patches.iter().cloned().fold(Layer::new(), Layer::then)).unwrap();
        prop_assert_eq!(merged, patches.iter().fold(target, merge_patch));
    }
}
