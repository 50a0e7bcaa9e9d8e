//! What a program does with a large document: many searches at once, and typed records on every core.

use std::hint::black_box;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU64, Ordering};

use bytepath_benches::documents::{Shape, log_record};
use criterion::{Criterion, Throughput};
use datapath::{Document, JsonPath, Search, SearchSet};
use serde::Deserialize;

/// The tweets, one a line.
static TWEETS: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let (path, mut lines) = ("$.statuses[*]".parse::<JsonPath>().unwrap(), Vec::new());
    path.printer().print(Document::from_slice(&super::load(Shape::Tweets)), &mut lines).unwrap();
    lines
});

/// Ten alerts on the same records, each a condition and a selection. The first is the one run alone.
const TWEET_ALERTS: [(&str, &str); 10] = [
    ("user.lang == 'en'", "id,text"),
    ("retweet_count > 1000", "id"),
    ("favorite_count > 0", "id"),
    ("user.followers_count > 5000", "user.screen_name"),
    ("lang == 'zh'", "id,text"),
    ("user.verified == true", "id"),
    ("in_reply_to_user_id != null", "id,in_reply_to_user_id"),
    ("user.statuses_count > 100000", "user.name"),
    ("truncated == true", "id"),
    ("user.time_zone == 'Tokyo'", "created_at"),
];

const LOG_ALERTS: [(&str, &str); 10] = [
    ("status == 500", "time,message"),
    ("status == 404", "time"),
    ("status == 503", "time,service"),
    ("ms > 1990", "time,ms"),
    ("ms < 5", "time"),
    ("user < 10000000", "user"),
    ("level == 'fatal'", "time,message"),
    ("level == 'error' && ms > 1980", "service"),
    ("service == 'billing'", "time"),
    ("status == 429", "user"),
];

pub fn sets(criterion: &mut Criterion) {
    let mut random = fastrand::Rng::with_seed(1);
    let logs = String::from_iter((0..30_000).map(|_| log_record(&mut random) + "\n")).into_bytes();
    for (name, text, alerts) in
        [("tweets", TWEETS.repeat(10), TWEET_ALERTS), ("logs", logs, LOG_ALERTS)]
    {
        let searches = alerts.map(|(condition, selection)| {
            let root = Search::from("$".parse::<JsonPath>().unwrap());
            root.with_predicate(condition.parse().unwrap())
                .with_selection(selection.parse().unwrap())
        });
        let alone = |search: &Search| {
            let (mut matches, mut out) =
                (search.stream(Document::from_slice(black_box(&text))), Vec::new());
            while let Some(found) = matches.next_match().unwrap() {
                found.write_json(&mut out);
            }
            out
        };
        let set = SearchSet::from_iter(&searches);
        let together = || {
            let (mut matches, mut outs) =
                (set.stream(Document::from_slice(black_box(&text))), [const { Vec::new() }; 10]);
            while let Some((number, found)) = matches.next_match().unwrap() {
                found.write_json(&mut outs[number]);
            }
            outs
        };
        assert!(together() == searches.each_ref().map(alone));

        let mut group = criterion.benchmark_group(format!("set_{name}"));
        group.throughput(Throughput::Bytes(text.len() as u64));
        group.bench_function("ten", |bencher| bencher.iter(together));
        group.bench_function("one", |bencher| bencher.iter(|| alone(&searches[0])));
    }
}

#[derive(Deserialize)]
struct Tweet {
    id: u64,
    text: String,
    retweet_count: u32,
    user: User,
}

#[derive(Deserialize)]
struct User {
    screen_name: String,
    followers_count: u32,
}

impl Tweet {
    fn digest(self) -> u64 {
        let lengths = (self.text.len() + self.user.screen_name.len()) as u64;
        self.id % 1000 + lengths + u64::from(self.retweet_count + self.user.followers_count)
    }
}

/// Both sides read a file of 200 MB in the fastest way that they have. For serde_json that is whole.
pub fn typed(criterion: &mut Criterion) {
    let copies = 200_000_000_usize.div_ceil(TWEETS.len());
    let file = LazyLock::new(|| {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, TWEETS.repeat(copies)).map(|()| file).unwrap()
    });
    let ours = || {
        let (root, sum) = ("$".parse::<JsonPath>().unwrap(), AtomicU64::new(0));
        let add = |_, tweet: Tweet| {
            sum.fetch_add(tweet.digest(), Ordering::Relaxed);
            datapath::Result::<()>::Ok(())
        };
        root.for_each(Document::open(&*file).unwrap(), 2, add).map(|_| sum.into_inner()).unwrap()
    };
    let peer = |text: &mut String| {
        text.clear();
        std::io::Read::read_to_string(&mut file.reopen().unwrap(), text).unwrap();
        let tweets = serde_json::Deserializer::from_str(text).into_iter::<Tweet>();
        tweets.map(|tweet| tweet.unwrap().digest()).sum::<u64>()
    };
    let (checked, mut text) =
        (LazyLock::new(|| assert_eq!(ours(), peer(&mut String::new()))), String::new());

    let mut group = criterion.benchmark_group("typed_tweets");
    group.throughput(Throughput::Bytes((copies * TWEETS.len()) as u64));
    group.bench_function("datapath", |bencher| {
        LazyLock::force(&checked);
        bencher.iter(ours)
    });
    group.bench_function("serde_json_stream", |bencher| bencher.iter(|| peer(&mut text)));
}
