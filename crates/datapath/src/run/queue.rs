//! Lets threads finish their work in any order, and hands it on in the order of its numbers.

use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use crate::input::lock;

/// Takes finished work in order.
pub(super) trait Consumer {
    type Work;

    /// To break stops the queue. Work that comes back with the break stays in it.
    fn consume(&mut self, number: usize, work: Self::Work) -> ControlFlow<Option<Self::Work>>;
}

pub(super) struct OrderedQueue<C: Consumer> {
    state: Mutex<State<C>>,
    progress: Condvar,
}

pub(super) struct State<C: Consumer> {
    pub(super) consumer: C,
    /// The number of the work that is consumed next.
    pub(super) turn: usize,
    /// The work from that one on, with none for what is not finished.
    pub(super) finished: VecDeque<Option<C::Work>>,
    pub(super) is_stopped: bool,
}

impl<C: Consumer> OrderedQueue<C> {
    pub(super) fn new(consumer: C) -> Self {
        let state = State { consumer, turn: 0, finished: VecDeque::new(), is_stopped: false };
        Self { state: Mutex::new(state), progress: Condvar::new() }
    }

    /// Waits until at most `lead` pieces of work come before `number`, or the queue has stopped.
    pub(super) fn wait_until_within(&self, lead: usize, number: usize) -> MutexGuard<'_, State<C>> {
        let must_wait = |state: &mut State<C>| !state.is_stopped && number - state.turn > lead;
        self.progress
            .wait_while(lock(&self.state), must_wait)
            .unwrap_or_else(PoisonError::into_inner)
    }

    /// Adds finished work, and consumes all whose turn has come.
    pub(super) fn finish(&self, number: usize, work: C::Work) -> MutexGuard<'_, State<C>> {
        let mut guard = lock(&self.state);
        let state = &mut *guard;
        let place = number - state.turn;
        state.finished.resize_with(state.finished.len().max(place + 1), || None);
        state.finished[place] = Some(work);
        while !state.is_stopped
            && let Some(work) = state.finished.front_mut().and_then(Option::take)
        {
            match state.consumer.consume(state.turn, work) {
                ControlFlow::Continue(()) => {
                    state.finished.pop_front();
                    state.turn += 1;
                }
                ControlFlow::Break(unconsumed) => {
                    state.finished[0] = unconsumed;
                    state.is_stopped = true;
                }
            }
        }
        self.progress.notify_all();
        guard
    }

    /// Runs `work` on the calling thread and on as many of the other `threads` as can be started.
    pub(super) fn fill_on(&self, threads: usize, work: impl Fn() + Sync)
    where
        Self: Sync,
    {
        run_on(threads, &|| {
            let _guard = StopOnPanic(self);
            work();
        });
    }

    pub(super) fn into_state(self) -> State<C> {
        self.state.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}

fn run_on(threads: usize, work: &(dyn Fn() + Sync)) {
    std::thread::scope(|scope| {
        let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, work).ok();
        let others = Vec::from_iter((1..threads).map_while(spawn));
        work();
        // The caller gets the panic itself, and not the scope's word of it.
        others
            .into_iter()
            .for_each(|it| it.join().unwrap_or_else(|it| std::panic::resume_unwind(it)));
    });
}

/// A caller's reader or writer may panic, and the other threads must not be left waiting.
struct StopOnPanic<'q, C: Consumer>(&'q OrderedQueue<C>);

impl<C: Consumer> Drop for StopOnPanic<'_, C> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            lock(&self.0.state).is_stopped = true;
            self.0.progress.notify_all();
        }
    }
}
