//! Aliases, and what freeing does to them.

use std::cell::Cell;
use std::fmt::{self, Write};
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use nio_buffer::{ByteBuffer, ByteOrder, DirectStorage, Error, IntBuffer, Shared};

use crate::TestResult;

fn shared_direct(len: usize) -> ByteBuffer<Shared> {
    ByteBuffer::allocate_direct(len).unwrap().into_shared()
}

/// Every way to the content of a freed buffer with bytes remaining.
pub fn assert_freed(buffer: &mut ByteBuffer<impl DirectStorage>) {
    let mut live = ByteBuffer::wrap([0; 64]);
    let position = buffer.position();
    let errors = [
        buffer.check_address().err(),
        buffer.base_address().err(),
        buffer.effective_address().err(),
        buffer.alignment_offset(0, 8).err(),
        buffer.get::<u8>().err(),
        buffer.peek::<u64>().err(),
        buffer.get_at::<u8>(0).err(),
        buffer.get_slice(&mut [0_u8; 0]).err(),
        buffer.get_slice_at(0, &mut [0_u8]).err(),
        buffer.to_vec().err(),
        buffer.put(1_u8).err(),
        buffer.put_at(0, 1_u8).err(),
        buffer.put_slice(b"x").err(),
        buffer.put_buffer(&mut ByteBuffer::wrap(b"x")).err(),
        live.put_buffer(buffer).err(),
        buffer.put_within(0, 0, 1).err(),
        buffer.compact().err(),
        buffer.iter().err(),
        buffer.hex_dump().err(),
        buffer.hash_code().err(),
        buffer.equals(&live).err(),
        live.compare_to(buffer).err(),
        live.mismatch(buffer).err(),
        buffer.slice().err(),
        buffer.duplicate_mut().err(),
        buffer.as_view::<i32>().err(),
    ];
    assert_eq!(errors, [Some(Error::Freed); 26]);
    assert_eq!((buffer.position(), live.position()), (position, 0));
    assert!(!buffer.is_address_valid() && *buffer != live && *buffer < live);
    assert_eq!(buffer.free(), Ok(()));
}

#[test]
fn freeing_through_one_alias_invalidates_all() -> TestResult {
    let mut parent = shared_direct(32);
    let (mut slice, mut chars) = (parent.slice_at(4, 16)?, parent.as_view::<u16>()?);
    parent.as_read_only()?.free()?;

    assert_freed(&mut parent);
    assert_freed(&mut slice);
    assert_eq!(chars.put_str("").err(), Some(Error::Freed));
    assert_eq!(chars.char_at(0), Err(Error::Freed));
    assert_eq!(chars.to_string(), "CharBuffer[pos=0 lim=16 cap=16]");
    Ok(())
}

#[test]
fn freed_direct_memory_stays_freed_in_every_storage() -> TestResult {
    let freed = || {
        let mut direct = ByteBuffer::allocate_direct(32).unwrap();
        direct.free().map(|()| direct)
    };
    assert_freed(&mut freed()?);
    assert_freed(&mut freed()?.into_shared());
    assert_eq!(freed()?.as_slice(), Err(Error::Freed));
    assert_eq!(freed()?.as_mut_slice(), Err(Error::Freed));
    assert_eq!(freed()?.into_bytes(), Err(Error::Freed));
    assert_eq!(freed()?.into_view::<i32>().err(), Some(Error::Freed));
    Ok(())
}

#[test]
fn memory_lives_until_its_last_sharer_is_dropped() -> TestResult {
    let mut view = shared_direct(16).put_at(8, 7_i64)?.as_view::<i64>()?.slice_at(1, 1)?;
    assert_eq!(view.get()?, 7);
    Ok(())
}

#[test]
fn heap_memory_cannot_be_freed_under_its_array() -> TestResult {
    let ints = IntBuffer::wrap([1, 2]).into_shared();
    let array = ints.array()?;
    assert_eq!(ints.duplicate()?.put(5)?.free(), Err(Error::NotDirect));
    assert_eq!(array[0].get(), 5);
    assert_eq!(shared_direct(4).array().err(), Some(Error::NoArray));
    Ok(())
}

#[test]
fn a_wrapped_array_of_cells_is_shared_both_ways() -> TestResult {
    let array: Rc<[Cell<i32>]> = [0; 3].map(Cell::new).into();
    let mut buffer = IntBuffer::wrap_range(array.clone(), 1, 2)?;
    buffer.put(4)?;
    array[2].set(5);
    assert_eq!((array[1].get(), buffer.get()?), (4, 5));
    Ok(())
}

#[test]
fn an_iterator_sees_writes_and_holds_off_free() -> TestResult {
    let buffer = shared_direct(2);
    let mut alias = buffer.duplicate()?;
    let mut bytes = buffer.iter()?.clone();
    assert_eq!(bytes.next(), Some(0));
    assert_eq!(alias.put_at(1, 9_u8)?.free(), Err(Error::InUse));
    assert_eq!(bytes.next(), Some(9));
    drop(bytes);
    assert_eq!(alias.free(), Ok(()));
    Ok(())
}

/// Foreign code that tries to free the buffer which is calling it.
struct Freer(ByteBuffer<Shared>, Vec<Result<(), Error>>);

impl Hasher for Freer {
    fn write(&mut self, bytes: &[u8]) {
        if bytes.len() > size_of::<usize>() {
            self.1.push(self.0.free());
            assert!(bytes.iter().all(|&byte| byte == 0));
        }
    }

    fn finish(&self) -> u64 {
        0
    }
}

impl Write for Freer {
    fn write_str(&mut self, _: &str) -> fmt::Result {
        self.1.push(self.0.free());
        Ok(())
    }
}

#[test]
fn a_hasher_or_formatter_cannot_free_memory_that_is_being_read() -> TestResult {
    let buffer = shared_direct(1000);
    let mut freer = Freer(buffer.duplicate()?, Vec::new());
    write!(freer, "{}", buffer.hex_dump()?)?;
    write!(freer, "{}", buffer.as_view::<u16>()?)?;
    assert!(freer.1.drain(..).all(|freed| freed == Err(Error::InUse)));

    buffer.hash(&mut freer);
    assert_eq!(freer.1, [Ok(())]);
    Ok(())
}

#[test]
fn overlapping_views_of_opposite_order_copy_as_through_a_temporary() -> TestResult {
    let original: Vec<u8> = (0..=250).cycle().take(1000).collect();
    for (from, to) in [(0, 0), (0, 1), (0, 4), (7, 2), (0, 190), (190, 0)] {
        let mut bytes = ByteBuffer::wrap(original.clone()).into_shared();
        let mut source = bytes.slice_at(from, 800)?.as_view::<i32>()?;
        let target = bytes.set_position(to)?.set_order(ByteOrder::LittleEndian);
        target.as_view::<i32>()?.put_buffer(&mut source)?;

        let mut expected = original.clone();
        expected.copy_within(from..from + 800, to);
        expected[to..to + 800].chunks_mut(4).for_each(<[u8]>::reverse);
        assert_eq!(bytes.clear().to_vec()?, expected, "from {from} to {to}");
    }
    Ok(())
}
