//! Cuts a route short so that it reaches its end in time.

use super::Track;
use crate::PlanError;
use crate::world::Site;

/// The seconds that a backend's sweep may take, once the way out of the margin is paid for.
pub fn sweep_time(site: &Site, time_limit: Option<f64>) -> Result<Option<f64>, PlanError> {
    let Some(limit) = time_limit else { return Ok(None) };
    let direct = site.direct();
    let needed = site.joined(&direct).duration(&site.motion);
    if needed > limit {
        return Err(PlanError::TimeLimitTooShort { limit, needed });
    }
    Ok(Some((limit - needed) * (1.0 - 1e-9) + direct.duration(&site.motion)))
}

/// `sweep` if it takes at most `seconds`; otherwise as much of it as leaves time to reach the finish.
pub fn fit(site: &Site, sweep: Track, seconds: f64) -> Track {
    if sweep.duration(&site.motion) <= seconds {
        return sweep;
    }
    // Leaving later never arrives sooner, so the latest time to leave can be found by halving.
    let leaving_at = |time: f64| site.completed(sweep.between(0.0, time, &site.motion));
    let (mut early, mut late, mut best) = (0.0, seconds, site.direct());
    for _ in 0..20 {
        let (time, track) = ((early + late) / 2.0, leaving_at((early + late) / 2.0));
        match track.duration(&site.motion) <= seconds {
            true => (early, best) = (time, track),
            false => late = time,
        }
    }
    best
}

impl Site {
    /// The sweep that does no work: the shortest safe way from home to the finish.
    pub fn direct(&self) -> Track {
        self.completed(vec![self.home].into())
    }

    /// `sweep`, and then the shortest safe way to the finish.
    pub fn completed(&self, mut sweep: Track) -> Track {
        let rest =
            self.finish.and_then(|finish| self.path_within(sweep.last(), finish, f64::INFINITY));
        sweep.extend(rest.into_iter().flatten());
        sweep
    }

    /// `sweep` with the way out of the clearance margin before it and, on a closed route, after it.
    pub fn joined(&self, sweep: &Track) -> Track {
        let mut whole = Track::from(self.exit[..1].to_vec());
        whole.extend(self.exit.iter().copied());
        whole.append(sweep);
        whole.extend(self.exit.iter().rev().copied().filter(|_| self.returns));
        whole
    }
}
