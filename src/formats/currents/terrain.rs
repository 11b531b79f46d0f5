//! Levels that follow the sea floor. The height of the tide is left out of their depths.

use super::field::Field;
use super::grid::Grid;
use super::levels::TO_DEPTHS;
use super::window::Window;
use crate::formats::netcdf::values;
use crate::formats::netcdf::{damaged, text_of, words_of};
use crate::formats::quoted;
use netcdf_reader::{NcFile, NcVariable};

pub struct Terrain {
    formula: Formula,
    /// CF's s and C, for each level.
    shares: Vec<f64>,
    stretched: Vec<f64>,
    critical_depth: f64,
    /// At each node.
    pub floor: Vec<f64>,
}

#[derive(Clone, Copy, PartialEq)]
enum Formula {
    Sigma,
    FirstForm,
    SecondForm,
}

impl Terrain {
    /// `None` if `axis` names none of the formulas.
    pub fn read(
        file: &NcFile,
        axis: &NcVariable,
        grid: &Grid,
        window: &Window,
    ) -> Result<Option<Self>, String> {
        let formula = match words_of(axis, "standard_name").as_str() {
            "ocean_sigma_coordinate" => Formula::Sigma,
            "ocean_s_coordinate_g1" => Formula::FirstForm,
            "ocean_s_coordinate_g2" => Formula::SecondForm,
            _ => return Ok(None),
        };
        let terms = text_of(axis, "formula_terms").unwrap_or_default();
        let term = |key: &str| {
            let name = terms.split_whitespace().skip_while(|word| *word != key).nth(1);
            let lacking = || {
                format!(
                    "lacks the variable for {key:?} in the formula_terms of {}; keep it in the \
                     file, or {TO_DEPTHS}",
                    quoted(&axis.name)
                )
            };
            name.and_then(|name| file.variable(name).ok()).ok_or_else(lacking)
        };
        let shares = values::whole(file, axis)?;
        let (stretched, critical) = match formula {
            Formula::Sigma => (shares.clone(), vec![0.0]),
            _ => (values::whole(file, term("C:")?)?, values::whole(file, term("depth_c:")?)?),
        };
        let floor =
            Field::new(file, term("depth:")?, grid.dimensions.each_ref())?.plane(file, window)?;
        match critical[..] {
            [critical_depth] if stretched.len() == shares.len() => {
                Ok(Some(Self { formula, shares, stretched, critical_depth, floor }))
            }
            _ => Err(damaged("the terms of its levels do not match")),
        }
    }

    pub fn depths(&self, node: usize) -> impl Iterator<Item = f64> {
        let (floor, critical) = (self.floor[node], self.critical_depth);
        self.shares.iter().zip(&self.stretched).map(move |(share, stretched)| match self.formula {
            Formula::Sigma => floor * share.abs(),
            Formula::FirstForm => -(critical * share + (floor - critical) * stretched),
            Formula::SecondForm => {
                -floor * (critical * share + floor * stretched) / (critical + floor)
            }
        })
    }
}
