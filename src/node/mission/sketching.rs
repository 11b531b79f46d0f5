//! Previews what is drawn in RViz, apart from all goals, and makes it a goal once it is confirmed.

use super::{Mission, verdict};
use crate::geometry::Point;
use crate::node::action_server::Outcome;
use crate::node::drawing::{Board, Call, Command};
use crate::node::goal::Job;
use crate::node::planner::{Planned, Purpose};
use crate::node::refusal::{Refusal, code};
use crate::node::{Background, markers, messages};
use crate::request::validate_point;
use crate::tracking::sketch::{Kind, Sketch};
use crate::{PlanError, Progress};
use r2r::coverage_planner::action::PlanCoverage::Goal;
use r2r::coverage_planner::msg::Polygon;
use r2r::geometry_msgs::msg::PointStamped;
use r2r::std_srvs::srv::Trigger;
use r2r::visualization_msgs::msg::Marker;

pub struct Sketching {
    board: Board,
    sketch: Sketch,
    /// The map's, when the first corner was clicked.
    frame: String,
    state: State,
    pub work: Background<Result<Planned, PlanError>>,
    progress: Progress,
}

enum State {
    /// There is nothing to preview.
    Drawing,
    Previewing,
    Previewed {
        summary: String,
        markers: Vec<Marker>,
    },
    Refused(Refusal),
    /// The planner has it as a goal.
    Confirming,
    Confirmed,
}

#[derive(PartialEq)]
pub enum Renewal {
    Always,
    IfAnInputWasLacking,
}

impl Sketching {
    pub fn new(board: Board) -> Self {
        let (sketch, frame, work) = Default::default();
        Self { board, sketch, frame, work, state: State::Drawing, progress: Progress::new() }
    }

    pub fn cancel_preview(&mut self) {
        std::mem::take(&mut self.progress).cancel();
        self.work = Background::default();
    }

    fn status(&self) -> String {
        let next = self.sketch.shapes().last().filter(|shape| shape.corners.is_empty());
        let next = next.map(|shape| format!("click the corners of the {}", shape.kind.name()));
        let state = match &self.state {
            State::Drawing if next.is_some() => None,
            State::Drawing => {
                Some(self.sketch.lack().unwrap_or("click the corners of an area".into()))
            }
            State::Previewing => Some("planning a preview".into()),
            State::Previewed { summary, .. } => Some(summary.clone()),
            State::Refused(refusal) => Some(format!("no route: {}", refusal.message)),
            State::Confirming => Some("planning the route to drive".into()),
            State::Confirmed => Some("confirmed: the route has been sent".into()),
        };
        state.into_iter().chain(next).collect::<Vec<_>>().join("\n")
    }

    fn goal(&self) -> Goal {
        let polygons = |kind: Kind| {
            let shapes = self.sketch.shapes().iter();
            let outline =
                |corners: &[Point]| corners.iter().copied().map(messages::point).collect();
            let shapes = shapes.filter(|shape| shape.kind == kind && shape.is_finished());
            shapes
                .map(|shape| Polygon { outline: outline(&shape.corners), holes: Vec::new() })
                .collect()
        };
        let (areas, keep_outs) = (polygons(Kind::Area), polygons(Kind::KeepOut));
        Goal { frame_id: self.frame.clone(), areas, keep_outs, ..Goal::default() }
    }
}

impl Mission {
    pub(super) fn take_drawing_call(&mut self, call: Call) {
        let (outcome, request) = match call {
            Call::ListMenu(request) => return self.sketching.board.menu.list(request),
            Call::Click(point) => (self.take_click(&point), None),
            Call::Command(command, request) => (self.obey_drawing(command), request),
        };
        let complaint = outcome.as_ref().err();
        complaint.iter().for_each(|why| self.log.warn(format_args!("drawing: {why}")));
        self.show_drawing(complaint);
        if let Some(request) = request {
            let (success, message) = verdict(outcome.map(|()| self.sketching.status()));
            self.log.if_unsent("a reply", request.respond(Trigger::Response { success, message }));
        }
    }

    fn take_click(&mut self, PointStamped { header, point }: &PointStamped) -> Result<(), String> {
        self.inputs.world().map_err(|refusal| refusal.message)?;
        if self.sketching.sketch.corners().next().is_none() {
            self.sketching.frame = self.inputs.map_frame().unwrap_or("map").into();
        }
        let (frame, node) = (&self.sketching.frame, &self.parameters.node);
        let transform = self.inputs.transform("the point", &header.frame_id, frame, node);
        let place = messages::position(point, &transform.map_err(|refusal| refusal.message)?);
        validate_point("the point", place).map_err(|error| error.to_string())?;
        self.sketching.sketch.add_corner(place.into())?;
        self.preview();
        Ok(())
    }

    fn obey_drawing(&mut self, command: Command) -> Result<(), String> {
        let sketch = &mut self.sketching.sketch;
        match command {
            Command::Undo => sketch.undo()?,
            Command::NewArea => sketch.begin(Kind::Area)?,
            Command::NewKeepOut => sketch.begin(Kind::KeepOut)?,
            Command::Swap => sketch.swap()?,
            Command::Clear => sketch.clear(),
            Command::Confirm => return self.confirm_drawing(),
        }
        self.preview();
        Ok(())
    }

    fn drawn_job(&mut self) -> Result<Job, Refusal> {
        let goal = self.sketching.goal();
        if !self.muster(&goal) {
            return Err(Refusal::new(code!(NO_POSE), "the fleet has not been heard yet"));
        }
        Job::new(goal, &self.parameters, &self.inputs, self.coverage.fleet())
    }

    fn preview(&mut self) {
        self.sketching.cancel_preview();
        let sketch = &self.sketching.sketch;
        if sketch.lack().is_some() || sketch.corners().next().is_none() {
            self.sketching.state = State::Drawing;
            return;
        }
        let order = self.drawn_job().and_then(|job| self.order_for(Purpose::Drawn, job));
        self.sketching.state = match order {
            Ok(order) => {
                let progress = self.sketching.progress.clone();
                self.sketching.work = Background::start(move || order.carry_out(&progress));
                State::Previewing
            }
            Err(refusal) => State::Refused(refusal),
        };
    }

    pub(super) fn take_preview(&mut self, outcome: Result<Planned, PlanError>) {
        self.sketching.state = match outcome {
            Ok(Planned { answer, markers, .. }) => {
                let metrics = &answer.metrics;
                let figures = format!(
                    "preview: {:.1} m, {:.0} s, {:.2} % missed",
                    metrics.length, metrics.duration, metrics.missed_percent
                );
                let summary = answer
                    .warnings
                    .iter()
                    .fold(figures, |text, warning| text + "\nwarning: " + warning);
                State::Previewed { summary, markers: markers::as_preview(markers.markers) }
            }
            Err(error) => State::Refused(error.into()),
        };
        self.show_drawing(None);
    }

    /// It is planned again, since the vehicle or the map may have moved on.
    fn confirm_drawing(&mut self) -> Result<(), String> {
        if !matches!(self.sketching.state, State::Previewed { .. }) {
            return Err("only a route that has been previewed can be confirmed".into());
        }
        let started = self.drawn_job().and_then(|job| self.start(Purpose::Drawn, job));
        started.map_err(|refusal| refusal.message)?;
        self.end_waiting(Outcome::Aborted, Refusal::preempted());
        self.sketching.state = State::Confirming;
        Ok(())
    }

    /// With what became of the goal that the drawing was made. An edit meanwhile is kept.
    pub(super) fn settle_drawing(&mut self, outcome: Result<(), Refusal>) {
        if matches!(self.sketching.state, State::Confirming) {
            if outcome.is_ok() {
                self.sketching.sketch.clear();
            }
            self.sketching.state = outcome.map_or_else(State::Refused, |()| State::Confirmed);
            self.show_drawing(None);
        }
    }

    pub(super) fn notice_a_dropped_drawing(&mut self) {
        let is_awaited = matches!(self.sketching.state, State::Confirming);
        if is_awaited && !self.planner.is_planning_a_drawing() {
            let message = "it was stopped, or a newer goal replaced it; undo or click to go on";
            self.settle_drawing(Err(Refusal::new(code!(PREEMPTED), message)));
        }
    }

    pub(super) fn preview_again(&mut self, renewal: Renewal) {
        let is_due = match &self.sketching.state {
            State::Refused(refusal) => refusal.lacks_input() || renewal == Renewal::Always,
            State::Previewing | State::Previewed { .. } => renewal == Renewal::Always,
            State::Drawing | State::Confirming | State::Confirmed => false,
        };
        if is_due {
            self.preview();
            self.show_drawing(None);
        }
    }

    fn show_drawing(&mut self, complaint: Option<&String>) {
        let (across, status) = (self.metres_across(), self.sketching.status());
        let status = match complaint.filter(|complaint| **complaint != status) {
            Some(complaint) => format!("{status}\nrefused: {complaint}"),
            None => status,
        };
        let Sketching { board, sketch, frame, state, .. } = &mut self.sketching;
        let preview = if let State::Previewed { markers, .. } = state { &markers[..] } else { &[] };
        board.show(sketch, &status, preview, frame, across);
    }
}
