//! Encodes some of the columns of each row group, on a thread of its own or on the caller's.

use std::sync::mpsc::{Receiver, Sender, SyncSender, channel, sync_channel};

use parquet::arrow::arrow_writer::{ArrowColumnChunk, ArrowColumnWriter, ArrowLeafColumn};
use parquet::errors::{ParquetError, Result};

/// How many batches may wait for a thread.
const BACKLOG: usize = 4;

pub(super) enum Order {
    Open(Vec<ArrowColumnWriter>),
    Write(Vec<ArrowLeafColumn>),
    Close,
}

/// It lasts for the whole file, since each new thread would leave the allocator another heap.
pub(super) struct Lane {
    worker: Worker,
    answers: Receiver<Result<Vec<ArrowColumnChunk>>>,
}

enum Worker {
    Here(Encoder),
    Thread(SyncSender<Order>),
}

struct Encoder {
    writers: Vec<ArrowColumnWriter>,
    answers: Sender<Result<Vec<ArrowColumnChunk>>>,
}

impl Lane {
    pub(super) fn new(has_thread: bool) -> Result<Self> {
        let (sender, answers) = channel();
        let mut encoder = Encoder { writers: Vec::new(), answers: sender };
        if !has_thread {
            return Ok(Self { worker: Worker::Here(encoder), answers });
        }
        let (sender, orders) = sync_channel(BACKLOG);
        std::thread::Builder::new().spawn(move || orders.iter().for_each(|it| encoder.obey(it)))?;
        Ok(Self { worker: Worker::Thread(sender), answers })
    }

    /// Any failure is told by [`Self::chunks`].
    pub(super) fn give(&mut self, order: Order) {
        match &mut self.worker {
            Worker::Here(encoder) => encoder.obey(order),
            Worker::Thread(orders) => drop(orders.send(order)),
        }
    }

    /// Waits for the columns of the row group that has been closed.
    pub(super) fn chunks(&self) -> Result<Vec<ArrowColumnChunk>> {
        self.answers.recv().map_err(|_| ParquetError::General("a thread has ended".into()))?
    }
}

impl Encoder {
    fn obey(&mut self, order: Order) {
        let answer = match order {
            Order::Open(writers) => return self.writers = writers,
            Order::Write(leaves) => {
                let mut columns = self.writers.iter_mut().zip(&leaves);
                let Err(error) = columns.try_for_each(|(it, leaf)| it.write(leaf)) else { return };
                Err(error)
            }
            Order::Close => self.writers.drain(..).map(ArrowColumnWriter::close).collect(),
        };
        // A file that has been dropped wants no answer.
        drop(self.answers.send(answer));
    }
}
