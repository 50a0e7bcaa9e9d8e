//! Reads and writes values in an object graph by dotted path.
