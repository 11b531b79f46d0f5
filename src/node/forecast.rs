//! Plans in the node's current forecast, by the node's clock.

use super::goal::Job;
use crate::formats::read_currents;
use crate::{Plan, PlanError, Request, Time, World};

/// `plan`, in the forecast `file` if there is one. `now` is in seconds since 1970. The job gains
/// what the reader had to say, and keeps its time for replans.
pub fn plan_in(
    file: &str,
    now: f64,
    job: &mut Job,
    (world, mut request): (World, Request),
    plan: impl FnOnce(&World, Request) -> Result<Plan, PlanError>,
) -> Result<Plan, PlanError> {
    if file.is_empty() {
        return plan(&world, request);
    }
    let settings = &mut request.settings;
    if let Some(lag) = job.forecast_lag {
        (settings.departure, settings.latest_departure) =
            (Some(Time::from_unix_seconds(now.max(job.not_before) - lag)), None);
    }
    settings.departure.get_or_insert(Time::from_unix_seconds(now));
    let loaded = read_currents(file, &world, &request)
        .map_err(|error| PlanError::BeyondForecast(format!("current_file: {error}")))?;
    let plan = plan(&loaded.content, request)?;

    let departure = plan.departure.map_or(now, Time::unix_seconds);
    job.forecast_lag = Some((now - departure).max(0.0));
    job.not_before = departure;
    job.forecast_warnings = loaded.warnings;
    Ok(plan)
}
