//! Which two variables of a file are the water's velocity, and along which axes.

use super::field::Field;
use super::grid::Grid;
use super::units::unit_of;
use crate::formats::netcdf::{damaged, words_of};
use crate::formats::{Remarks, quoted};
use netcdf_reader::{NcFile, NcVariable};

/// Words that show a velocity to be of something else, and of the water.
const NOT_WATER: [&str; 11] = [
    "wind",
    "uwnd",
    "vwnd",
    "air",
    "atmosphere",
    "ice",
    "stokes",
    "wave",
    "stress",
    "flux",
    "transport",
];
const WATER: [&str; 7] = ["water", "sea", "ocean", "current", "currents", "momentum", "seawater"];
/// Words for a part of the current, or something derived from it.
const PARTIAL: [&str; 9] =
    ["barotropic", "integrated", "bar", "geostrophic", "tide", "tides", "tidal", "bottom", "floor"];
const NO_VELOCITY: [&str; 8] =
    ["error", "err", "uncertainty", "deviation", "flag", "variance", "covariance", "anomaly"];
/// The names of pairs that need no attributes to be known for water.
const WATER_NAMES: [&str; 6] = ["water_u", "uo", "ucur", "u_eastward", "utotal", "ssu"];
/// A pair's names differ by one of these.
const COUNTERPARTS: [(&str, &str); 8] = [
    ("u_eastward", "v_northward"),
    ("eastward", "northward"),
    ("east", "north"),
    ("zonal", "meridional"),
    ("zo", "me"),
    ("ew", "ns"),
    ("u", "v"),
    ("x", "y"),
];
/// East and north, or x and y.
pub struct Components(pub [NcVariable; 2]);

/// All that a variable's names say of it.
fn words(variable: &NcVariable) -> Vec<String> {
    let names = [
        variable.name.to_lowercase(),
        words_of(variable, "standard_name"),
        words_of(variable, "long_name"),
    ];
    names.join(" ").split(|mark: char| !mark.is_alphanumeric()).map(String::from).collect()
}

fn says(variable: &NcVariable, any_of: &[&str]) -> bool {
    words(variable).iter().any(|word| any_of.contains(&word.as_str()))
}

/// A standard name of sea water outweighs a long name such as "wind-driven current".
fn is_not_water(variable: &NcVariable) -> bool {
    says(variable, &NOT_WATER)
        && !says(variable, &["utotal", "vtotal"])
        && !words_of(variable, "standard_name").contains("sea_water")
}

/// A merged product gives the circulation the plain standard name, and has the tide only in this.
fn is_total(variable: &NcVariable) -> bool {
    says(variable, &["utotal"]) || says(variable, &["total"]) && says(variable, &WATER)
}

fn is_partial(variable: &NcVariable) -> bool {
    says(variable, &PARTIAL) && !is_total(variable)
}

/// Lower is likelier to be the whole current. `None` if nothing shows it to be a current.
fn rank(first: &NcVariable) -> Option<u8> {
    let standard = words_of(first, "standard_name");
    let is_a_velocity = says(first, &["velocity", "current", "momentum"]) && says(first, &WATER);
    match standard.trim_start_matches("baroclinic_") {
        _ if is_not_water(first) || says(first, &NO_VELOCITY) => None,
        _ if is_total(first) => Some(0),
        "eastward_sea_water_velocity" => Some(1),
        "sea_water_x_velocity" | "x_sea_water_velocity" => Some(2),
        "surface_eastward_sea_water_velocity" | "surface_sea_water_x_velocity" => Some(3),
        _ if is_a_velocity && is_partial(first) => Some(6),
        _ if WATER_NAMES.contains(&first.name.to_lowercase().as_str()) => Some(4),
        _ => is_a_velocity.then_some(5),
    }
}

fn are_counterparts(first: &str, second: &str) -> bool {
    let (first, second) = (first.to_lowercase(), second.to_lowercase());
    COUNTERPARTS.iter().any(|(own, other)| {
        let respelt = |(at, _)| format!("{}{other}{}", &first[..at], &first[at + own.len()..]);
        first.match_indices(own).map(respelt).any(|name| name == second)
    })
}

/// Every pair that may be a vector, by their names, or else by their standard names.
fn pairs(variables: &[NcVariable]) -> Vec<[&NcVariable; 2]> {
    let fields = || {
        variables
            .iter()
            .filter(|own| !own.dimensions.is_empty() && own.dimensions[0].name != own.name)
    };
    let standard = |variable| words_of(variable, "standard_name");
    let pair = |first| {
        let by_name =
            |second: &&NcVariable| are_counterparts(NcVariable::name(first), &second.name);
        let by_standard = |second: &_| are_counterparts(&standard(first), &standard(*second));
        Some([first, fields().find(by_name).or_else(|| fields().find(by_standard))?])
    };
    fields().filter_map(pair).collect()
}

fn listed(pairs: &[[&NcVariable; 2]]) -> String {
    const MOST_LISTED: usize = 12;
    let name =
        |[first, second]: &[&NcVariable; 2]| quoted(&format!("{},{}", first.name, second.name));
    pairs.iter().take(MOST_LISTED).map(name).collect::<Vec<_>>().join(", ")
}

impl Components {
    /// Those that `wanted` names, or if it is empty, those that the file shows to be the current.
    pub fn choose(file: &NcFile, wanted: &str, remarks: &mut Remarks) -> Result<Self, String> {
        let variables = file.variables().map_err(damaged)?;
        let pair = match wanted.trim() {
            "" => likeliest(variables, remarks)?,
            names => named(variables, names)?,
        };
        Ok(Self(pair.map(NcVariable::clone)))
    }

    pub fn are_of_the_surface(&self) -> bool {
        says(&self.0[0], &["surface", "ssu"])
    }

    /// Whether they run along the grid's axes, and not east and north.
    pub fn follow_grid(&self, grid: &Grid, remarks: &mut Remarks) -> bool {
        let first = &self.0[0];
        let standard = words_of(first, "standard_name");
        let is_stated_along_grid =
            standard.split('_').any(|word| word == "x") || standard.contains("grid_eastward");
        if grid.is_staggered || is_stated_along_grid {
            return true;
        }
        if grid.is_regular() || says(first, &["eastward", "east", "zonal"]) {
            return false;
        }
        if !says(first, &["x", "xi"]) {
            remarks.add(format!(
                "does not say which way {} points, and it is taken to follow the grid; if it \
                 points east, give it the standard_name eastward_sea_water_velocity",
                quoted(&first.name)
            ));
        }
        true
    }

    pub fn fields(&self, file: &NcFile, grid: &Grid) -> Result<[Field; 2], String> {
        let field = |variable: &NcVariable| match &variable.dimensions[..] {
            [.., rows, columns] if grid.is_staggered => {
                Field::new(file, variable, [&rows.name, &columns.name])
            }
            _ => Field::new(file, variable, grid.dimensions.each_ref()),
        };
        Ok([field(&self.0[0])?, field(&self.0[1])?])
    }

    /// The m/s to a unit of each.
    pub fn units(&self, remarks: &mut Remarks) -> Result<[f64; 2], String> {
        Ok([unit_of(&self.0[0], remarks)?, unit_of(&self.0[1], remarks)?])
    }
}

fn likeliest<'a>(
    variables: &'a [NcVariable],
    remarks: &mut Remarks,
) -> Result<[&'a NcVariable; 2], String> {
    let (others, possible): (Vec<_>, Vec<_>) =
        pairs(variables).into_iter().partition(|[first, _]| is_not_water(first));
    let best = possible.iter().filter_map(|[first, _]| rank(first)).min();
    let currents = possible.iter().copied().filter(|[first, _]| rank(first).is_some());
    let (likeliest, mut lesser): (Vec<_>, Vec<_>) =
        currents.partition(|[first, _]| rank(first) == best);
    lesser.retain(|[first, _]| !is_partial(first));
    let is_the_tide =
        |[first, _]: &&[&NcVariable; 2]| words_of(first, "standard_name").contains("due_to_tide");
    let tide = possible.iter().find(is_the_tide);
    match likeliest[..] {
        [pair] if tide.is_some_and(|tide| tide[0].name != pair[0].name) && !is_total(pair[0]) => {
            Err(format!(
                "has the tide apart from {}, and no total; add the two with cdo expr, or name the \
                 pair that holds the whole current (--current-variables U,V)",
                listed(&[pair])
            ))
        }
        [pair] => {
            if !lesser.is_empty() || is_partial(pair[0]) {
                let rest = if lesser.is_empty() {
                    "a part of the current".into()
                } else {
                    format!("and not {}", listed(&lesser))
                };
                remarks.add(format!(
                    "{} is used, {rest}; current_variables picks another pair",
                    listed(&[pair])
                ));
            }
            Ok(pair)
        }
        [] if possible.is_empty() => {
            let only = if others.is_empty() {
                String::new()
            } else {
                format!(", but only of wind, ice or waves in {}", listed(&others))
            };
            Err(format!(
                "has no two components of the water's velocity{only}; give an ocean forecast \
                 with both in one file, made from any speed and direction with cdo expr, or name \
                 them as current_variables"
            ))
        }
        _ => Err(format!(
            "does not show which variables are the current; name them (--current-variables U,V), \
             from {}",
            listed(if likeliest.is_empty() { &possible } else { &likeliest })
        )),
    }
}

fn named<'a>(variables: &'a [NcVariable], names: &str) -> Result<[&'a NcVariable; 2], String> {
    let advice = || {
        let mut pairs = pairs(variables);
        pairs.retain(|[first, _]| !is_not_water(first));
        let such =
            if pairs.is_empty() { String::new() } else { format!(", such as {}", listed(&pairs)) };
        format!("give current_variables as the water's eastward and northward velocity{such}")
    };
    let find = |name: &str| match variables.iter().find(|variable| variable.name == name.trim()) {
        None => Err(format!("has no variable {}; {}", quoted(name), advice())),
        Some(variable) if is_not_water(variable) => Err(format!(
            "has {} as wind, ice or waves, which is no current; {}",
            quoted(name),
            advice()
        )),
        Some(variable) => Ok(variable),
    };
    let (first, second) =
        names.split_once(',').ok_or_else(|| format!("needs two variables; {}", advice()))?;
    let (first, second) = (find(first)?, find(second)?);
    let is_swapped = are_counterparts(&second.name, &first.name) || says(first, &["northward"]);
    if is_swapped || first.name == second.name {
        return Err(format!(
            "does not have {} pointing east and then north; {}",
            quoted(names),
            advice()
        ));
    }
    Ok([first, second])
}
