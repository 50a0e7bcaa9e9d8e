use nio_buffer::Record;

#[derive(Record)]
struct Counts {
    uncounted: Vec<u8>,
    #[record(count = later)]
    early: Vec<u8>,
    later: u8,
    #[record(count = latter)]
    misspelled: Vec<u8>,
    #[record(count = 4)]
    constant: Vec<u8>,
    #[record(count = later as usize)]
    cast: Vec<u8>,
    #[record(count = later == 1)]
    compared: Vec<u8>,
    #[record(count = double(later))]
    called: Vec<u8>,
    #[record(count = later)]
    array: [u8; 4],
}

#[derive(Record)]
struct Keys {
    #[record(cuont = 1)]
    unknown: u8,
    #[record(pad_after = 1, pad_after = 2)]
    twice: u8,
    #[record(big_endian, little_endian)]
    both: u16,
    #[record(magic = 0xCAFE)]
    no_width: u8,
    #[record(magic = "RIFF")]
    text: u8,
    #[record(pad_to = 0)]
    no_unit: u8,
}

#[derive(Record)]
enum NoTagType {
    One,
}

#[derive(Record)]
#[record(tag = f32)]
enum FloatTag {
    One,
}

#[derive(Record)]
#[record(tag = u8)]
enum Variants {
    #[record(tag = 1)]
    One,
    Untagged,
    #[record(other)]
    Forgetful,
}

#[derive(Record)]
#[repr(u8)]
enum TwoOthers {
    #[record(other)]
    One(u8),
    #[record(other)]
    Two(u8),
}

#[derive(Record)]
union Union {
    byte: u8,
}

fn main() {}
