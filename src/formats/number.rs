//! A number in YAML or JSON, which people also write in quotes.

use serde::{Deserialize, Deserializer};

/// In quotes or not.
#[derive(Clone, Copy, Deserialize)]
pub struct Number(#[serde(deserialize_with = "number")] pub f64);

pub fn number<'de, D: Deserializer<'de>>(input: D) -> Result<f64, D::Error> {
    let value = serde_yaml::Value::deserialize(input)?;
    let number = value.as_f64().or_else(|| value.as_str()?.trim().parse().ok());
    number.ok_or_else(|| serde::de::Error::custom(format!("{value:?} is not a number")))
}
