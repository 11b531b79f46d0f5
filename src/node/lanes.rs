//! Threads on which large messages are made and sent, each in the order that they were asked for.

use std::sync::mpsc::{Sender, channel};
use std::thread::JoinHandle;

/// With a topic, only the latest of those that are waiting for it is done.
type Errand = (Option<&'static str>, Box<dyn FnOnce() + Send>);

pub struct Lane {
    errands: Sender<Errand>,
    thread: JoinHandle<()>,
}

impl Lane {
    pub fn new(name: &str) -> std::io::Result<Self> {
        let (errands, waiting) = channel::<Errand>();
        let serve = move || {
            while let Ok(first) = waiting.recv() {
                let mut batch: Vec<_> = [first].into_iter().chain(waiting.try_iter()).collect();
                while !batch.is_empty() {
                    let (topic, errand) = batch.remove(0);
                    if topic.is_none() || batch.iter().all(|later| later.0 != topic) {
                        errand();
                    }
                }
            }
        };
        Ok(Self { errands, thread: std::thread::Builder::new().name(name.into()).spawn(serve)? })
    }

    pub fn run(&self, errand: impl FnOnce() + Send + 'static) {
        // This fails only if the thread has panicked, which has been printed.
        let _ = self.errands.send((None, Box::new(errand)));
    }

    /// Unless a later one for the same `topic` has come by the time that it is its turn.
    pub fn run_latest(&self, topic: &'static str, errand: impl FnOnce() + Send + 'static) {
        let _ = self.errands.send((Some(topic), Box::new(errand)));
    }

    pub fn finish(self) {
        drop(self.errands);
        let _ = self.thread.join();
    }
}
