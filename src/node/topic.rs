//! A topic that has been silent so far. Its publishers tell the likely cause.

use super::spinner::NodeQueue;
use std::sync::{Arc, Mutex, PoisonError};

pub struct Topic {
    pub name: String,
    published_types: Arc<Mutex<Vec<String>>>,
}

impl Topic {
    pub fn new(name: String) -> Self {
        Self { name, published_types: Arc::default() }
    }

    pub fn look_for_publishers(&self, node_queue: &NodeQueue) {
        let (name, types) = (self.name.clone(), self.published_types.clone());
        node_queue.send(move |node| {
            let publishers = node.get_publishers_info_by_topic(&name, false).unwrap_or_default();
            *types.lock().unwrap_or_else(PoisonError::into_inner) =
                publishers.into_iter().map(|one| one.topic_type).collect();
        });
    }

    pub fn published_types(&self) -> Vec<String> {
        self.published_types.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}
