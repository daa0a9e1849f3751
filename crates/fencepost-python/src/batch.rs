//! Answers many inputs on several threads.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};

use fencepost::{Budget, Error, Result};

use crate::job::{Job, POLL};

/// The answers, in order. An input that runs out of memory beside others is tried again alone.
pub(crate) fn map<I: Sync, T: Send>(
    job: &Job,
    inputs: &[I],
    threads: usize,
    answer: impl Fn(&I, &Budget) -> Result<T> + Sync,
) -> Vec<Result<T>> {
    let mut answers: Vec<Option<Result<T>>> = inputs.iter().map(|_| None).collect();
    let (threads, next) = (threads.min(inputs.len()), AtomicUsize::new(0));
    let stride = (inputs.len() / 256 / threads.max(1)).clamp(1, 256);
    let work = || {
        let starts = std::iter::repeat_with(|| next.fetch_add(stride, Relaxed))
            .take_while(|&start| start < inputs.len());
        let places = starts.flat_map(|start| start..inputs.len().min(start + stride));
        places.map(|at| (at, answer(&inputs[at], &job.timed()))).collect::<Vec<_>>()
    };
    std::thread::scope(|scope| {
        let (sender, receiver) = channel();
        for sender in std::iter::repeat_n(sender, if threads > 1 { threads } else { 0 }) {
            _ = std::thread::Builder::new().spawn_scoped(scope, move || drop(sender.send(work())));
        }
        loop {
            match receiver.recv_timeout(POLL) {
                Ok(done) => done.into_iter().for_each(|(at, answer)| answers[at] = Some(answer)),
                Err(RecvTimeoutError::Disconnected) => break,
                Err(RecvTimeoutError::Timeout) if job.is_interrupted() => {
                    next.store(inputs.len(), Relaxed);
                    job.shared.cancel();
                }
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
    });
    let settle = |(input, known)| match known {
        None | Some(Err(Error::MemoryLimit(_))) if job.is_interrupted() => Err(Error::Cancelled),
        None | Some(Err(Error::MemoryLimit(_))) => answer(input, &job.budget()),
        Some(known) => known,
    };
    inputs.iter().zip(answers).map(settle).collect()
}
