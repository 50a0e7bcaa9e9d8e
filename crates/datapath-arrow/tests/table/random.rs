//! Random nested records come back whole, in the same bytes on any threads.

use datapath::Value;
use datapath_arrow::Format;
use fastrand::Rng;

use crate::support::{document, drain, table, write};

/// `place` decides what kind of value stands somewhere, and `random` which one.
fn value(place: u64, random: &mut Rng, depth: u32) -> String {
    let inner = |step: u64| Rng::with_seed(place ^ (step + 1)).u64(..);
    match if depth == 0 { 7 } else { place % if depth > 3 { 6 } else { 9 } } {
        _ if depth > 0 && random.u8(..8) == 0 => "null".into(),
        0 => random.bool().to_string(),
        1 => (random.i64(..) >> random.u8(..64)).to_string(),
        2 => format!("{}e{}", random.i32(..), random.i8(..)),
        3 => format!("{}.{}", random.u64(..), random.u16(..)),
        4 => {
            let text = (0..random.u8(..9)).map(|_| random.choice(['a', '"', '\n', 'å', '😀']));
            Value::from(String::from_iter(text.flatten())).to_string()
        }
        5 => value(random.u64(..5), random, 9),
        6 => {
            let entries = (0..random.u8(..4)).map(|_| value(inner(0), random, depth + 1));
            format!("[{}]", Vec::from_iter(entries).join(","))
        }
        _ => {
            let mut names = Vec::from_iter(0..if depth == 0 { 8 } else { 3 });
            random.shuffle(&mut names);
            let kept = &names[random.usize(..2)..];
            let members =
                kept.iter().map(|&it| format!("\"k{it}\":{}", value(inner(it), random, depth + 1)));
            format!("{{{}}}", Vec::from_iter(members).join(","))
        }
    }
}

/// Numbers go by value, and a missing member is null.
fn is_same(read: &Value, written: &Value) -> bool {
    match (read, written) {
        (Value::Number(read), Value::Number(written)) => read.compare(written).unwrap().is_eq(),
        (Value::Array(read), Value::Array(written)) => {
            read.len() == written.len() && read.iter().zip(written).all(|(a, b)| is_same(a, b))
        }
        (Value::Object(read), Value::Object(written)) => {
            written.keys().all(|name| read.get(name).is_some())
                && read
                    .iter()
                    .all(|(name, it)| is_same(it, written.get(name).unwrap_or(&Value::Null)))
        }
        _ => read == written,
    }
}

#[test]
fn every_value_comes_back_on_any_threads() {
    for seed in 0..30 {
        let mut random = Rng::with_seed(seed);
        // The first is long enough for pieces and for several batches.
        let (place, count) = (random.u64(..), if seed == 0 { 12_000 } else { 40 });
        let rows = Vec::from_iter((0..count).map(|_| value(place, &mut random, 0)));
        let written = |format| {
            let [one, three] = [1, 3]
                .map(|it| write(&table().threads(it), format, vec![document(&rows.join("\n"))]));
            assert!(one == three && one.1.is_empty(), "seed {seed}: {:?}", one.1);
            one.0
        };
        let stream = written(Format::Arrow);
        let batches = || arrow_ipc::reader::StreamReader::try_new(&stream[..], None).unwrap();
        let found = drain(batches());
        assert_eq!((found.rows.len(), batches().count() > 1), (count, seed == 0));
        for (read, row) in found.rows.iter().zip(&rows) {
            assert!(is_same(&read.parse().unwrap(), &row.parse().unwrap()), "{read}\n{row}");
        }
        #[cfg(feature = "parquet")]
        {
            use parquet::arrow::arrow_reader::ParquetRecordBatchReader;
            let file = bytes::Bytes::from(written(Format::Parquet));
            assert_eq!(drain(ParquetRecordBatchReader::try_new(file, 1000).unwrap()), found);
        }
    }
}

#[test]
#[cfg(feature = "parquet")]
fn parquet_is_written_a_row_group_at_a_time() {
    use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;
    let text = "x".repeat(1 << 20);
    let rows =
        String::from_iter((0..34).map(|it| format!(r#"{{"a":{it},"b":"{text}","c":-{it}}}"#)));
    let table = crate::support::with_schema("a int, b string, c int").threads(2);
    let file = bytes::Bytes::from(write(&table, Format::Parquet, vec![document(&rows)]).0);
    let reader = ParquetRecordBatchReaderBuilder::try_new(file).unwrap();
    assert_eq!(reader.metadata().num_row_groups(), 2);
    let numbers = parquet::arrow::ProjectionMask::roots(reader.parquet_schema(), [0, 2]);
    let expected = Vec::from_iter((0..34).map(|it| format!(r#"{{"a":{it},"c":{}}}"#, -it)));
    assert_eq!(drain(reader.with_projection(numbers).build().unwrap()).rows, expected);
}
