//! Chunked byte buffers, lookahead and stream-editing pipelines.
