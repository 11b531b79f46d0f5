//! Threads to plan on. One is kept between plans, since ending a thread takes as long as a third
//! of a small plan.

use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Mutex, PoisonError};

type Job = Box<dyn FnOnce(Worker) + Send>;

/// A thread, which ends when this is dropped.
struct Worker(Sender<(Job, Worker)>);

static IDLE: Mutex<Option<Worker>> = Mutex::new(None);

fn swap_idle(worker: Option<Worker>) -> Option<Worker> {
    std::mem::replace(&mut IDLE.lock().unwrap_or_else(PoisonError::into_inner), worker)
}

impl Worker {
    fn spawn() -> std::io::Result<Self> {
        let (sender, jobs) = mpsc::channel::<(Job, Worker)>();
        let serve = move || jobs.iter().for_each(|(job, itself)| job(itself));
        std::thread::Builder::new().name("planner".into()).spawn(serve)?;
        Ok(Self(sender))
    }
}

/// Starts `work` on a thread that is doing nothing else. If it panics, the receiver is disconnected.
pub fn start<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> std::io::Result<Receiver<T>> {
    let (sender, receiver) = mpsc::channel();
    let job = move |worker| {
        let outcome = work();
        // First, so that the caller's next plan finds it.
        swap_idle(Some(worker));
        drop(sender.send(outcome));
    };
    let worker = swap_idle(None).map_or_else(Worker::spawn, Ok)?;
    let jobs = worker.0.clone();
    jobs.send((Box::new(job), worker)).map_err(|_| std::io::Error::other("it has ended"))?;
    Ok(receiver)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neither_a_busy_thread_nor_one_that_panicked_holds_up_the_next_job() {
        let (release, held) = mpsc::channel::<u8>();
        let busy = start(move || held.recv().unwrap()).unwrap();
        assert!(start(|| panic!("on purpose")).unwrap().recv().is_err());
        assert_eq!(start(|| 2).unwrap().recv(), Ok(2));
        release.send(1).unwrap();
        assert_eq!(busy.recv(), Ok(1));
    }
}
