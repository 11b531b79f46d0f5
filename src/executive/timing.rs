//! A route that is new, repaired or a next trip is only a proposal, until it has been timed among
//! the routes of the other vehicles.

use super::gates::rules;
use super::route::ActiveRoute;
use super::transitions::VehicleState;
use super::work::Slot;
use super::{CallId, Code, Effect, Executive, Refusal};
use crate::Progress;
use crate::tracking::traffic::Traffic;

pub struct Proposal {
    pub route: ActiveRoute,
    pub purpose: Purpose,
}

pub enum Purpose {
    Replan,
    /// It is the present route up to pose `unchanged`. `cause` says what it goes round.
    Repair {
        unchanged: usize,
        cause: String,
    },
    NextTrip(CallId),
}

impl Executive {
    pub(super) fn propose(&mut self, route: ActiveRoute, purpose: Purpose) {
        let vehicle = route.vehicle;
        self.vehicles[vehicle].proposal = Some(Proposal { route, purpose });
        self.works.abandon(Slot::Timetable);
    }

    pub(super) fn drop_proposal(&mut self, vehicle: usize, why: &str) {
        if let Some(Proposal { purpose: Purpose::NextTrip(call), .. }) =
            self.vehicles[vehicle].proposal.take()
        {
            self.effects.push(Effect::Reply(call, Err(why.into())));
        }
    }

    pub(super) fn has_proposals(&self) -> bool {
        self.vehicles.iter().any(|vehicle| vehicle.proposal.is_some())
    }

    pub(super) fn time_proposals(&mut self) {
        let is_due = self.has_proposals() && !self.works.is_busy(Slot::Timetable);
        let Some(job) = self.job.as_ref().filter(|_| is_due) else { return };
        let routes = self.vehicles.iter().filter_map(|own| match &own.proposal {
            Some(proposal) => Some(proposal.route.clone()),
            None => own.route.clone().filter(|_| own.state().is_underway()),
        });
        let (routes, slipways): (Vec<_>, _) = (routes.collect(), job.gates.slipways.clone());
        let not_before = routes.iter().map(|route| route.brief.not_before).fold(0.0, f64::max);
        let (now, epoch) = (self.clock.job(), self.clock.job_time_of(not_before));
        let (node, needs_a_search) =
            (self.parameters.node.clone(), routes.len() > 1 && routes[0].settings.separation > 0.0);
        let timetable = move |_: &Progress| {
            let drivers: Vec<_> = routes.iter().map(ActiveRoute::driver).collect();
            let mut traffic =
                Traffic::from_here(&drivers, &rules(&slipways, &routes[0], &node), epoch).map_err(
                    |at| {
                        let message = format!(
                            "the vehicles could not keep their separation at ({:.3}, {:.3})",
                            at.x, at.y
                        );
                        Refusal::new(Code::NoSeparation, message)
                    },
                )?;
            drivers
                .iter()
                .filter(|_| epoch > now)
                .for_each(|driver| traffic.hold_until(driver, epoch));
            Ok(traffic)
        };
        match needs_a_search {
            true => self.works.start(Slot::Timetable, timetable, Self::take_timetable),
            false => self.take_timetable(timetable(&Progress::new())),
        }
    }

    fn take_timetable(&mut self, outcome: Result<Traffic, Refusal>) {
        let proposals: Vec<_> =
            self.vehicles.iter_mut().filter_map(|own| own.proposal.take()).collect();
        let traffic = match outcome {
            Ok(traffic) => traffic,
            Err(refusal) => return self.turn_down(proposals, &refusal),
        };
        if let Some(job) = &mut self.job {
            (job.gates.traffic, job.failed_timings) = (traffic, 0);
        }
        for Proposal { route, purpose } in proposals {
            match purpose {
                Purpose::Replan => self.set_out(vec![route]),
                Purpose::Repair { unchanged, cause } => {
                    self.switch_to_repair(route, unchanged, &cause)
                }
                Purpose::NextTrip(call) => {
                    self.vehicles[route.vehicle].spent = 0.0;
                    self.set_out(vec![route]);
                    self.effects.push(Effect::Reply(call, Ok("the next trip has begun".into())));
                }
            }
        }
        let lies_still = |state| {
            matches!(state, VehicleState::Planning | VehicleState::Blocked | VehicleState::Retired)
        };
        self.vehicles_that(lies_still).into_iter().for_each(|vehicle| self.fence_off(vehicle));
    }

    fn turn_down(&mut self, proposals: Vec<Proposal>, refusal: &Refusal) {
        let (mut replanned, why) = (Vec::new(), &refusal.message);
        for Proposal { route, purpose } in proposals {
            match purpose {
                Purpose::Replan => replanned.push(route.vehicle),
                Purpose::Repair { cause, .. } => {
                    self.block(route.vehicle, &format!("{cause}, and on the way round {why}"))
                }
                Purpose::NextTrip(call) => {
                    self.effects.push(Effect::Reply(call, Err(format!("{why}; call again later"))))
                }
            }
        }
        if !replanned.is_empty() {
            self.take_failed_timing(&replanned, refusal);
        }
    }
}
