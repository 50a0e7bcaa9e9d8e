//! The bytechain suite.

mod buffers;
mod decompress;
mod memory;
mod pass_through;
mod replace;
mod support;

#[global_allocator]
static HEAP: bytepath_benches::heap::Counting = bytepath_benches::heap::Counting;

bytepath_benches::suite!(
    memory::check,
    pass_through::bench,
    replace::bench,
    decompress::bench,
    buffers::lookahead,
    buffers::queue,
    buffers::typed_reads,
);
