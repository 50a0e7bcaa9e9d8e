//! The pojo suite.

mod documents;
mod structs;

#[global_allocator]
static HEAP: bytepath_benches::heap::Counting = bytepath_benches::heap::Counting;

bytepath_benches::suite!(structs::get, structs::set, structs::serialized, documents::bench);
