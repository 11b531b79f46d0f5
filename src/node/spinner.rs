//! The thread that owns the r2r node, and hands its traffic to the event loop.

use super::Fatal;
use std::sync::mpsc::{self, TryRecvError};
use std::time::Duration;

type Errand = Box<dyn FnOnce(&mut r2r::Node) + Send>;

/// Runs work that needs the node on its thread, within one spin.
#[derive(Clone)]
pub struct Errands(mpsc::Sender<Option<Errand>>);

impl Errands {
    pub fn send(&self, errand: impl FnOnce(&mut r2r::Node) + Send + 'static) {
        // This fails only once the node is shutting down.
        let _ = self.0.send(Some(Box::new(errand)));
    }
}

pub struct Spinner {
    pub errands: Errands,
    thread: std::thread::JoinHandle<()>,
}

impl Spinner {
    pub fn start(mut node: r2r::Node) -> Self {
        let (sender, errands) = mpsc::channel::<Option<Errand>>();
        let thread = std::thread::spawn(move || {
            loop {
                match errands.try_recv() {
                    Ok(Some(errand)) => errand(&mut node),
                    Err(TryRecvError::Empty) => node.spin_once(Duration::from_millis(100)),
                    Ok(None) | Err(TryRecvError::Disconnected) => break,
                }
            }
            // Gives the middleware time to deliver the last result.
            std::thread::sleep(Duration::from_millis(100));
        });
        Self { errands: Errands(sender), thread }
    }

    pub fn stop(self) -> Result<(), Fatal> {
        let _ = self.errands.0.send(None);
        self.thread.join().map_err(|_| "the ROS thread panicked".into())
    }
}
