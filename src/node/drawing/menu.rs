//! Serves one interactive marker, whose menu has the commands. It speaks as the server of ROS's
//! interactive_markers does, which r2r lacks.

use super::COMMANDS;
use crate::Pose;
use crate::executive::Event;
use crate::geometry::Point;
use crate::node::incoming::Incoming;
use crate::node::messages::pose_message;
use crate::node::rcl::Log;
use futures::stream::{self, BoxStream, StreamExt};
use r2r::std_msgs::msg::Header;
use r2r::visualization_msgs::msg::{
    InteractiveMarker, InteractiveMarkerControl, InteractiveMarkerFeedback,
    InteractiveMarkerUpdate, Marker, MenuEntry,
};
use r2r::visualization_msgs::srv::GetInteractiveMarkers;
use r2r::{Publisher, QosProfile, ServiceRequest};

const NAME: &str = "drawing";

pub struct Menu {
    updates: Publisher<InteractiveMarkerUpdate>,
    /// A client starts afresh unless each update has the next.
    sequence_number: u64,
    shown: Option<InteractiveMarker>,
    log: Log,
}

impl Menu {
    pub fn new(node: &mut r2r::Node) -> r2r::Result<(Self, BoxStream<'static, Incoming>)> {
        let qos = || QosProfile::default().keep_last(100);
        let updates = node.create_publisher("drawing/menu/update", qos())?;
        let chosen = |feedback: InteractiveMarkerFeedback| async move {
            let is_a_choice = feedback.event_type == InteractiveMarkerFeedback::MENU_SELECT as u8;
            let index = (feedback.menu_entry_id as usize).checked_sub(1).filter(|_| is_a_choice)?;
            Some(Incoming::Event(Event::Menu(COMMANDS.get(index)?.0)))
        };
        let feedback = node.subscribe("drawing/menu/feedback", qos())?.filter_map(chosen);
        let lists = node.create_service(
            "drawing/menu/get_interactive_markers",
            QosProfile::services_default(),
        )?;
        let menu = Self { updates, sequence_number: 0, shown: None, log: Log::of(node) };
        Ok((menu, stream::select(feedback, lists.map(Incoming::ListMenu)).boxed()))
    }

    pub fn list(&self, request: ServiceRequest<GetInteractiveMarkers::Service>) {
        let (sequence_number, markers) =
            (self.sequence_number, self.shown.iter().cloned().collect());
        let response = GetInteractiveMarkers::Response { sequence_number, markers };
        self.log.if_unsent("a reply", request.respond(response));
    }

    /// `handle` has its place and its looks, or takes the menu away.
    pub fn show(&mut self, handle: Option<(Point, Vec<Marker>)>, header: Header) {
        let wanted = handle.map(|(place, looks)| with_menu(place, looks, header));
        // RViz closes an open menu at every update.
        if wanted == self.shown {
            return;
        }
        self.shown = wanted;
        self.sequence_number += 1;
        let update = InteractiveMarkerUpdate {
            seq_num: self.sequence_number,
            type_: InteractiveMarkerUpdate::UPDATE as u8,
            markers: self.shown.iter().cloned().collect(),
            erases: if self.shown.is_none() { vec![NAME.into()] } else { Vec::new() },
            ..Default::default()
        };
        self.log.if_unsent("the menu", self.updates.publish(&update));
    }
}

fn with_menu(place: Point, markers: Vec<Marker>, header: Header) -> InteractiveMarker {
    let entry = |(id, (_, _, title)): (u32, (_, _, &str))| MenuEntry {
        id,
        title: title.into(),
        command_type: MenuEntry::FEEDBACK as u8,
        ..Default::default()
    };
    let control = InteractiveMarkerControl {
        name: "menu".into(),
        orientation: pose_message(Pose::default()).orientation,
        interaction_mode: InteractiveMarkerControl::MENU as u8,
        always_visible: true,
        markers,
        ..Default::default()
    };
    InteractiveMarker {
        header,
        pose: pose_message(Pose::new(place.x, place.y)),
        name: NAME.into(),
        scale: 1.0,
        menu_entries: (1..).zip(COMMANDS).map(entry).collect(),
        controls: vec![control],
        ..Default::default()
    }
}
