//! The states of a job and of a vehicle, and every way between them. No state changes but by these
//! tables, which docs/jobs.md draws.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum JobState {
    NoJob,
    UnderWay,
    /// Every route has been driven, and what is left is being worked out.
    Auditing,
    /// It is stored, and can be continued.
    Interrupted,
    Done,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum JobTrigger {
    Begin,
    Restore,
    Arrive,
    GoBack,
    Complete,
    Interrupt,
    Follow,
    ChangeMap,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum VehicleState {
    Idle,
    Following,
    Strayed,
    Stalled,
    /// It is stopped, and is to have a new route.
    Planning,
    /// It is stopped, and has no route until something changes.
    Blocked,
    Recharging,
    /// It is at its route's end, and may yet be sent out again.
    Arrived,
    Finished,
    Retired,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum VehicleTrigger {
    SetOut,
    Stray,
    Stall,
    Rejoin,
    Replan,
    Block,
    EndTrip,
    Arrive,
    Release,
    Follow,
    Stop,
    Retire,
    Return,
}

/// From any of these states, on this trigger, to that state.
pub type Row<S, T> = (&'static [S], T, S);

pub const JOB: &[Row<JobState, JobTrigger>] = {
    use JobState::*;
    use JobTrigger as On;
    &[
        (&[NoJob, UnderWay, Auditing, Interrupted, Done], On::Begin, UnderWay),
        (&[NoJob], On::Restore, Interrupted),
        (&[UnderWay], On::Arrive, Auditing),
        (&[Auditing], On::GoBack, UnderWay),
        (&[Auditing], On::Complete, Done),
        (&[UnderWay, Auditing], On::Interrupt, Interrupted),
        (&[Interrupted, Done], On::Follow, UnderWay),
        (&[Interrupted, Done], On::ChangeMap, NoJob),
    ]
};

pub const VEHICLE: &[Row<VehicleState, VehicleTrigger>] = {
    use VehicleState::*;
    use VehicleTrigger as On;
    const IN_SERVICE: &[VehicleState] =
        &[Following, Strayed, Stalled, Planning, Blocked, Recharging, Arrived, Finished];
    &[
        (&[Idle, Planning, Recharging], On::SetOut, Following),
        (&[Following, Strayed], On::Stray, Strayed),
        (&[Following, Strayed, Stalled], On::Stall, Stalled),
        (&[Following, Strayed, Stalled], On::Rejoin, Following),
        (&[Following, Strayed, Stalled], On::EndTrip, Recharging),
        (&[Following, Strayed, Stalled, Planning], On::Arrive, Arrived),
        (&[Arrived], On::Release, Finished),
        (&[Finished], On::Follow, Arrived),
        (IN_SERVICE, On::Replan, Planning),
        (IN_SERVICE, On::Block, Blocked),
        (IN_SERVICE, On::Stop, Idle),
        (IN_SERVICE, On::Retire, Retired),
        (&[Idle], On::Retire, Retired),
        (&[Retired], On::Return, Idle),
    ]
};

fn look_up<S: Copy + PartialEq, T: PartialEq>(
    table: &[Row<S, T>],
    state: S,
    trigger: &T,
) -> Option<S> {
    table.iter().find(|(from, on, _)| on == trigger && from.contains(&state)).map(|row| row.2)
}

impl JobState {
    /// `None` if `trigger` means nothing in this state.
    pub fn after(self, trigger: JobTrigger) -> Option<Self> {
        look_up(JOB, self, &trigger)
    }

    pub fn is_active(self) -> bool {
        matches!(self, Self::UnderWay | Self::Auditing)
    }
}

impl VehicleState {
    /// `None` if `trigger` means nothing in this state.
    pub fn after(self, trigger: VehicleTrigger) -> Option<Self> {
        look_up(VEHICLE, self, &trigger)
    }

    /// Whether it has a route to drive, held or not.
    pub fn is_underway(self) -> bool {
        matches!(self, Self::Following | Self::Strayed | Self::Stalled)
    }

    /// Whether it has a part in the latest job.
    pub fn is_in_service(self) -> bool {
        !matches!(self, Self::Idle | Self::Retired)
    }

    /// Whether it has driven all of its routes.
    pub fn is_done(self) -> bool {
        matches!(self, Self::Arrived | Self::Finished)
    }

    /// Whether it is at the end of a route, where it may well have been switched off.
    pub fn is_resting(self) -> bool {
        self.is_done() || self == Self::Recharging
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::fmt::Debug;

    /// In Mermaid. An arrow from most states is drawn once, from `many`.
    fn diagram<S: Debug + PartialEq, T: Debug>(table: &[Row<S, T>], many: &str) -> String {
        let arrows = table.iter().flat_map(|(from, on, to)| {
            let names = match from.len() > 4 {
                true => vec![many.to_owned()],
                false => {
                    from.iter().filter(|from| *from != to).map(|from| format!("{from:?}")).collect()
                }
            };
            names.into_iter().map(move |from| format!("    {from} --> {to:?}: {on:?}\n"))
        });
        format!("```mermaid\nstateDiagram-v2\n{}```\n", arrows.collect::<String>())
    }

    #[test]
    fn the_docs_draw_the_tables() {
        let page = include_str!("../../docs/jobs.md");
        for diagram in [diagram(JOB, "Any"), diagram(VEHICLE, "InService")] {
            assert!(page.contains(&diagram), "docs/jobs.md should have\n{diagram}");
        }
    }
}
