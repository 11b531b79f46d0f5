//! Drawing a job in RViz: the commands that come, and the topics that show it.

mod menu;

use super::{Log, latched, markers};
use crate::tracking::sketch::Sketch;
use futures::stream::{BoxStream, StreamExt, select_all};
use menu::Menu;
use r2r::geometry_msgs::msg::PointStamped;
use r2r::std_msgs::msg::{Header, String as Text};
use r2r::std_srvs::srv::Trigger;
use r2r::visualization_msgs::msg::{Marker, MarkerArray};
use r2r::visualization_msgs::srv::GetInteractiveMarkers;
use r2r::{Publisher, QosProfile, ServiceRequest};

#[derive(Clone, Copy)]
pub enum Command {
    Undo,
    NewArea,
    NewKeepOut,
    Swap,
    Clear,
    Confirm,
}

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

pub enum Call {
    Click(PointStamped),
    /// From a service, or else from the menu.
    Command(Command, Option<ServiceRequest<Trigger::Service>>),
    ListMenu(ServiceRequest<GetInteractiveMarkers::Service>),
}

pub struct Board {
    markers: Publisher<MarkerArray>,
    status: Publisher<Text>,
    pub menu: Menu,
    log: Log,
}

impl Board {
    pub fn new(node: &mut r2r::Node) -> r2r::Result<(Self, BoxStream<'static, Call>)> {
        let (menu, chosen) = Menu::new(node)?;
        let clicks = node.subscribe("clicked_point", QosProfile::default().keep_last(100))?;
        let mut calls = vec![chosen, clicks.map(Call::Click).boxed()];
        for (command, name, _) in COMMANDS {
            let requests =
                node.create_service(&format!("drawing/{name}"), QosProfile::services_default())?;
            calls.push(requests.map(move |request| Call::Command(command, Some(request))).boxed());
        }
        let board = Self {
            markers: node.create_publisher("drawing/markers", latched())?,
            status: node.create_publisher("drawing/status", latched())?,
            log: Log::of(node),
            menu,
        };
        Ok((board, select_all(calls).boxed()))
    }

    /// In `frame`, on a map that is so many metres `across`.
    pub fn show(
        &mut self,
        sketch: &Sketch,
        status: &str,
        preview: &[Marker],
        frame: &str,
        across: f64,
    ) {
        // With no stamp, RViz goes by its latest transform, however long ago this was drawn.
        let header = Header { frame_id: frame.into(), ..Header::default() };
        let mut markers = markers::cleared(header.clone()).markers;
        markers.extend(
            preview.iter().map(|marker| Marker { header: header.clone(), ..marker.clone() }),
        );
        markers.extend(markers::sketched(sketch, status, across, &header));
        self.log.if_unsent("the drawing", self.markers.publish(&MarkerArray { markers }));
        self.menu.show(markers::handle_of(sketch, across), header);
        self.log.if_unsent("its status", self.status.publish(&Text { data: status.into() }));
    }
}
