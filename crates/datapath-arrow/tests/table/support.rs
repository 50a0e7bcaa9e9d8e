use arrow_array::cast::AsArray;
use arrow_array::types::{
    Date32Type, Decimal128Type, Float32Type, Float64Type, Int8Type, Int16Type, Int32Type,
    Int64Type, TimestampMicrosecondType,
};
use arrow_array::{Array, RecordBatch, RecordBatchReader, StructArray};
use arrow_schema::{ArrowError, DataType, Field};
use datapath::{Document, Error, JsonPath, Search, Value};
use datapath_arrow::{Format, Table};

pub fn search(path: &str) -> Search {
    path.parse::<JsonPath>().unwrap().into()
}

pub fn table() -> Table {
    Table::new(&search("$"))
}

pub fn with_schema(schema: &str) -> Table {
    table().schema(Some(schema.parse().unwrap()))
}

pub type Owned = Document<'static, std::io::Cursor<String>>;

pub fn document(text: &str) -> Owned {
    Document::from_reader(std::io::Cursor::new(text.to_owned()))
}

/// All that a table gives.
#[derive(Debug, Default, PartialEq)]
pub struct Read {
    /// As a schema is written.
    pub columns: String,
    /// Each as JSON, in which a column of JSON text stands for its value.
    pub rows: Vec<String>,
    /// The kind and the text.
    pub error: Option<String>,
}

pub fn read(table: &Table, text: &str) -> Read {
    read_all(table, vec![document(text)])
}

pub fn read_all(table: &Table, documents: Vec<Owned>) -> Read {
    match table.read(documents.into_iter().map(Ok)) {
        Ok(batches) => drain(batches),
        Err(error) => Read { error: Some(described(&error)), ..Read::default() },
    }
}

pub fn drain(batches: impl RecordBatchReader) -> Read {
    let columns = Vec::from_iter(batches.schema().fields().iter().map(|it| member(it))).join(", ");
    let mut read = Read { columns, ..Read::default() };
    for batch in batches {
        assert_eq!(read.error, None);
        match batch {
            Ok(batch) => read.rows.extend(rows(batch)),
            Err(ArrowError::ExternalError(it)) => {
                read.error = Some(described(it.downcast_ref().unwrap()));
            }
            Err(other) => panic!("{other}"),
        }
    }
    read
}

/// The output, and the errors of the documents and of the whole.
pub fn write(table: &Table, format: Format, documents: Vec<Owned>) -> (Vec<u8>, Vec<String>) {
    let (mut out, mut errors) = (Vec::new(), Vec::new());
    let report = |_, outcome: Result<_, _>| errors.extend(outcome.err());
    let ending = table.write(documents.into_iter().map(Ok), format, &mut out, report);
    (out, errors.iter().chain(&ending.err()).map(described).collect())
}

pub fn described(error: &Error) -> String {
    format!("{}: {error}", error.kind())
}

fn member(field: &Field) -> String {
    format!("{} {}", field.name(), type_of(field))
}

fn type_of(field: &Field) -> String {
    match field.data_type() {
        _ if field.extension_type_name() == Some("arrow.json") => "json".into(),
        DataType::List(entry) => format!("array<{}>", type_of(entry)),
        DataType::Struct(fields) => {
            format!("struct<{}>", Vec::from_iter(fields.iter().map(|it| member(it))).join(", "))
        }
        other => other.to_string(),
    }
}

fn rows(batch: RecordBatch) -> Vec<String> {
    let all = StructArray::from(batch);
    let field = Field::new("", all.data_type().clone(), false);
    (0..all.len()).map(|row| json(&field, &all, row)).collect()
}

fn json(field: &Field, array: &dyn Array, row: usize) -> String {
    match field.data_type() {
        _ if array.is_null(row) => "null".into(),
        _ if field.extension_type_name().is_some() => array.as_string::<i32>().value(row).into(),
        DataType::Utf8 => Value::from(array.as_string::<i32>().value(row)).to_string(),
        DataType::Boolean => array.as_boolean().value(row).to_string(),
        DataType::Int8 => array.as_primitive::<Int8Type>().value(row).to_string(),
        DataType::Int16 => array.as_primitive::<Int16Type>().value(row).to_string(),
        DataType::Int32 => array.as_primitive::<Int32Type>().value(row).to_string(),
        DataType::Int64 => array.as_primitive::<Int64Type>().value(row).to_string(),
        DataType::Float32 => format!("{:?}", array.as_primitive::<Float32Type>().value(row)),
        DataType::Float64 => format!("{:?}", array.as_primitive::<Float64Type>().value(row)),
        DataType::Decimal128(..) => array.as_primitive::<Decimal128Type>().value_as_string(row),
        DataType::Date32 => array.as_primitive::<Date32Type>().value(row).to_string(),
        DataType::Timestamp(..) => {
            array.as_primitive::<TimestampMicrosecondType>().value(row).to_string()
        }
        DataType::List(entry) => {
            let entries = array.as_list::<i32>().value(row);
            let entries = (0..entries.len()).map(|row| json(entry, &entries, row));
            format!("[{}]", Vec::from_iter(entries).join(","))
        }
        DataType::Struct(fields) => {
            let members = fields.iter().zip(array.as_struct().columns());
            let members = members.map(|(it, array)| {
                format!("{}:{}", Value::from(&**it.name()), json(it, array, row))
            });
            format!("{{{}}}", Vec::from_iter(members).join(","))
        }
        other => panic!("no table has {other}"),
    }
}

impl Read {
    #[track_caller]
    pub fn is(&self, columns: &str, rows: &[&str]) {
        assert_eq!((&*self.columns, &self.error), (columns, &None));
        assert_eq!(self.rows, rows);
    }

    #[track_caller]
    pub fn fails_with(&self, piece: &str) {
        assert!(self.error.as_ref().is_some_and(|it| it.contains(piece)), "{:?}", self.error);
    }
}
