//! The thread that owns the r2r node, and hands its traffic to the event loop.

use crate::node::Fatal;
use futures::stream::{BoxStream, SelectAll};
use futures::{FutureExt, StreamExt};
use std::sync::mpsc::{self, TryRecvError};
use std::time::Duration;

/// With this many messages waiting for the event loop, the rest wait in the middleware.
const MOST_WAITING: usize = 32;

type NodeCall = Box<dyn FnOnce(&mut r2r::Node) + Send>;

/// Runs work that needs the node on its thread, within one spin.
#[derive(Clone)]
pub struct NodeQueue(mpsc::Sender<Option<NodeCall>>);

pub struct Inbox(mpsc::Receiver<Option<NodeCall>>);

pub fn node_queue() -> (NodeQueue, Inbox) {
    let (sender, receiver) = mpsc::channel();
    (NodeQueue(sender), Inbox(receiver))
}

impl NodeQueue {
    pub fn send(&self, call: impl FnOnce(&mut r2r::Node) + Send + 'static) {
        // This fails only once the node is shutting down.
        let _ = self.0.send(Some(Box::new(call)));
    }
}

pub struct Spinner<T> {
    incoming: tokio::sync::mpsc::Receiver<T>,
    node_queue: NodeQueue,
    thread: std::thread::JoinHandle<()>,
}

impl<T: Send + 'static> Spinner<T> {
    /// Queued calls may send more streams to `subscribed` at any time.
    pub fn start(
        mut node: r2r::Node,
        subscribed: mpsc::Receiver<BoxStream<'static, T>>,
        node_queue: NodeQueue,
        Inbox(inbox): Inbox,
    ) -> Self {
        let (to_event_loop, incoming) = tokio::sync::mpsc::channel(MOST_WAITING);
        let thread = std::thread::spawn(move || {
            let mut traffic = SelectAll::new();
            loop {
                match inbox.try_recv() {
                    Ok(Some(call)) => call(&mut node),
                    Err(TryRecvError::Empty) => node.spin_once(Duration::from_millis(100)),
                    Ok(None) | Err(TryRecvError::Disconnected) => break,
                }
                traffic.extend(subscribed.try_iter());
                // r2r drops a message when ten are waiting, and a latched one is never sent again.
                while let Some(Some(message)) = traffic.next().now_or_never() {
                    let _ = to_event_loop.blocking_send(message);
                }
            }
            // Gives the middleware time to deliver the empty leg and the last results.
            std::thread::sleep(Duration::from_millis(200));
        });
        Self { incoming, node_queue, thread }
    }

    pub async fn next(&mut self) -> Option<T> {
        self.incoming.recv().await
    }

    pub fn stop(self) -> Result<(), Fatal> {
        drop(self.incoming);
        let _ = self.node_queue.0.send(None);
        self.thread.join().map_err(|_| "the ROS thread panicked".into())
    }
}
