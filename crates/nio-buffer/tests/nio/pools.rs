//! Both pools.

use std::thread;
use std::time::Duration;

use nio_buffer::{ByteOrder, Error, FixedPool, KeyedPool};

use crate::TestResult;

#[test]
fn a_reissued_buffer_is_cleared_writable_and_big_endian() -> TestResult {
    let (fixed, keyed) = (FixedPool::new(1, 16)?, KeyedPool::new());
    let acquirers: [&dyn Fn() -> _; 2] = [&|| fixed.acquire(), &|| keyed.acquire(16).unwrap()];
    for acquire in acquirers {
        let mut used = acquire().with_order(ByteOrder::LittleEndian);
        used.put(1_u32)?.mark().set_limit(9)?;
        let address = used.into_read_only().base_address()?;

        let again = acquire();
        assert_eq!((again.base_address()?, again.order()), (address, ByteOrder::BigEndian));
        assert_eq!((again.marked_position(), again.position(), again.limit()), (None, 0, 16));
        assert!(!again.is_read_only());
    }
    Ok(())
}

#[test]
fn memory_is_not_reissued_while_a_derived_buffer_lives() -> TestResult {
    let pool = FixedPool::new(3, 16)?;
    let shared = pool.acquire().into_shared().as_view::<i32>()?;
    let frozen = pool.acquire().freeze()?.slice_at(1, 1)?;
    let view = pool.acquire().into_view::<i64>()?;
    assert!(pool.try_acquire().is_none() && pool.acquire_timeout(Duration::ZERO).is_none());
    drop((shared, frozen, view));
    assert_eq!(pool.available(), 3);
    Ok(())
}

#[test]
fn freeing_returns_a_buffer_once_and_cuts_off_its_aliases() -> TestResult {
    let pool = FixedPool::new(1, 16)?;
    let mut first = pool.acquire().into_shared();
    first.slice()?.free()?;
    let second = pool.acquire();
    crate::shared::assert_freed(&mut first);
    drop(first);
    assert_eq!(pool.available(), 0);
    drop(second);
    assert_eq!(pool.available(), 1);
    Ok(())
}

#[test]
fn threads_wait_their_turn_and_never_share_a_buffer() -> TestResult {
    let pool = FixedPool::new(2, 8)?;
    thread::scope(|scope| {
        for id in 0..6_u64 {
            let pool = &pool;
            scope.spawn(move || {
                for _ in 0..20 {
                    let mut buffer = match id % 2 {
                        0 => pool.acquire(),
                        _ => pool.acquire_timeout(Duration::MAX).unwrap(),
                    };
                    buffer.put_at(0, id).unwrap();
                    thread::yield_now();
                    assert_eq!(buffer.get(), Ok(id));
                }
            });
        }
    });
    assert_eq!(pool.available(), 2);
    Ok(())
}

#[test]
fn a_buffer_outlives_its_pool() -> TestResult {
    let mut buffer = FixedPool::new(1, 4)?.acquire();
    assert_eq!(buffer.put(7_u32)?.flip().get::<u32>()?, 7);
    Ok(())
}

#[test]
fn impossible_pools_are_errors() {
    assert_eq!(FixedPool::new(0, 8).err(), Some(Error::EmptyPool));
    for (count, capacity) in [(usize::MAX, 0), (usize::MAX, 2), (2, usize::MAX)] {
        assert!(matches!(FixedPool::new(count, capacity), Err(Error::Allocation { .. })));
    }
    let error = KeyedPool::new().acquire(usize::MAX).err();
    assert_eq!(error, Some(Error::Allocation { capacity: usize::MAX }));
}

#[test]
fn a_keyed_pool_matches_sizes_exactly_and_keeps_to_its_limit() -> TestResult {
    let pool = KeyedPool::with_idle_limit(100);
    let cycle = |capacities: &[usize]| {
        let out: Vec<_> = capacities.iter().map(|&size| pool.acquire(size).unwrap()).collect();
        assert!(out.iter().map(|buffer| buffer.capacity()).eq(capacities.iter().copied()));
        drop(out);
        pool.idle_bytes()
    };
    assert_eq!(cycle(&[50, 20, 0, 101]), 70);
    assert_eq!(cycle(&[50, 19]), 89);
    assert_eq!(cycle(&[30]), 69);
    assert_eq!(cycle(&[40, 40, 40]), 80);
    pool.clear();
    assert_eq!(pool.idle_bytes(), 0);
    Ok(())
}
