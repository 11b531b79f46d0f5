//! Drawing a job in RViz: the commands that come, and the topics that show it.

mod menu;

use super::incoming::Incoming;
use super::rcl::{Log, latched};
use super::subscriptions::{all, topic, trigger};
use super::{markers, messages};
use crate::executive::{DrawingCommand as Command, DrawingView, Event, Service};
use futures::stream::BoxStream;
use menu::Menu;
use r2r::geometry_msgs::msg::PointStamped;
use r2r::std_msgs::msg::{Header, String as Text};
use r2r::visualization_msgs::msg::MarkerArray;
use r2r::visualization_msgs::srv::GetInteractiveMarkers;
use r2r::{Publisher, QosProfile, ServiceRequest};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Each with its service and its line in the menu. The one that moves the vehicle is last there, away
/// from the pointer.
const COMMANDS: [(Command, &str, &str); 6] = [
    (Command::Undo, "undo", "Undo"),
    (Command::NewArea, "new_area", "Begin another area"),
    (Command::NewKeepOut, "new_keep_out", "Begin a keep-out"),
    (Command::Swap, "swap", "Swap this shape between area and keep-out"),
    (Command::Clear, "clear", "Clear the drawing"),
    (Command::Confirm, "confirm", "Confirm, and drive"),
];

pub struct Board(Mutex<Topics>);

struct Topics {
    markers: Publisher<MarkerArray>,
    status: Publisher<Text>,
    menu: Menu,
    log: Log,
}

impl Board {
    pub fn new(node: &mut r2r::Node) -> r2r::Result<(Self, BoxStream<'static, Incoming>)> {
        let (menu, chosen) = Menu::new(node)?;
        let click =
            |own: PointStamped| Event::Click(own.header.frame_id, messages::position(&own.point));
        let clicks = topic(node, "clicked_point", QosProfile::default().keep_last(100), click);
        let services = COMMANDS.map(|(command, name, _)| {
            trigger(node, &format!("drawing/{name}"), Service::Drawing(command))
        });
        let topics = Topics {
            markers: node.create_publisher("drawing/markers", latched())?,
            status: node.create_publisher("drawing/status", latched())?,
            log: Log::of(node),
            menu,
        };
        Ok((Self(topics.into()), all([Ok(chosen), clicks].into_iter().chain(services))?))
    }

    fn topics(&self) -> MutexGuard<'_, Topics> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn list_menu(&self, request: ServiceRequest<GetInteractiveMarkers::Service>) {
        self.topics().menu.list(request);
    }

    pub fn show(&self, DrawingView { sketch, status, preview, frame, across }: &DrawingView) {
        // With no stamp, RViz goes by its latest transform, however long ago this was drawn.
        let header = Header { frame_id: frame.clone(), ..Header::default() };
        let mut markers = markers::cleared(header.clone()).markers;
        if let Some((plan, courses)) = preview {
            markers.extend(markers::as_preview(markers::markers(plan, courses, &header).markers));
        }
        markers.extend(markers::sketched(sketch, status, *across, &header));
        let mut topics = self.topics();
        topics.log.if_unsent("the drawing", topics.markers.publish(&MarkerArray { markers }));
        topics.menu.show(markers::handle_of(sketch, *across), header);
        topics.log.if_unsent("its status", topics.status.publish(&Text { data: status.clone() }));
    }
}
