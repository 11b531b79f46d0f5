//! The result of `follow_coverage`.

use crate::node::messages::point;
use crate::node::refusal::{Refusal, Report, code};
use crate::tracking::leftover::{Gap, Leftover, Reason};
use crate::tracking::supervisor::Supervisor;
use r2r::coverage_planner::msg::Gap as Listed;
use r2r::std_msgs::msg::Header;

const MOST_LISTED: usize = 100;

pub fn of(
    leftover: &Leftover,
    supervisor: &Supervisor,
    header: Header,
    failure: Option<Refusal>,
) -> Report {
    let (covered, slivers) = (leftover.covered_percent(), leftover.percent_left(Reason::Slivers));
    let lacks_only_slivers =
        covered < supervisor.target && leftover.meets_but_for_slivers(supervisor.target);
    let warning = format!(
        "{covered:.2} % is covered; {slivers:.2} % lies in slivers that are not worth the trip: \
         plan with a larger tracking_error, or lower sliver_width"
    );
    Report {
        header,
        covered_percent: covered,
        covered_area: leftover.covered_area(),
        left: leftover.gaps.iter().take(MOST_LISTED).map(listed).collect(),
        rounds: supervisor.rounds,
        setbacks: supervisor.setbacks,
        warnings: lacks_only_slivers.then_some(warning).into_iter().collect(),
        ..failure.map(Report::from).unwrap_or_default()
    }
}

pub fn incomplete(leftover: &Leftover, supervisor: &Supervisor) -> Refusal {
    let reasons = [Reason::GivenUp, Reason::Blocked, Reason::NotReached, Reason::Slivers];
    let parts = reasons.map(|reason| (leftover.percent_left(reason), words(reason)));
    let parts: Vec<_> = parts
        .iter()
        .filter(|(percent, _)| *percent > 0.0)
        .map(|(percent, why)| format!("{percent:.2} % {why}"))
        .collect();
    let message = format!(
        "{:.2} % is covered where {} % was asked: {}; see `left` for the places",
        leftover.covered_percent(),
        supervisor.target,
        parts.join(", ")
    );
    Refusal::new(code!(follow INCOMPLETE), message)
}

fn words(reason: Reason) -> &'static str {
    match reason {
        Reason::Slivers => "lies in slivers",
        Reason::GivenUp => "lies at or behind a spot that the vehicle could not get past",
        Reason::Blocked => "is blocked on the latest map",
        Reason::NotReached => "was not reached",
    }
}

fn listed(gap: &Gap) -> Listed {
    let reason = match gap.reason {
        Reason::Slivers => Listed::SLIVERS as u8,
        Reason::GivenUp => Listed::GIVEN_UP as u8,
        Reason::Blocked => Listed::BLOCKED as u8,
        Reason::NotReached => Listed::NOT_REACHED as u8,
    };
    Listed {
        reason,
        message: format!("{:.3} m2 {}", gap.area, words(gap.reason)),
        position: point(gap.place),
        area: gap.area,
    }
}
