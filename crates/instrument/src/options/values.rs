//! The values that options take, read alike from the command line and from a scenario.

use std::{borrow::Cow, fmt, str::FromStr};

use files::{DecimalMark, excerpt};
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Deserializer, Serialize, de};

use crate::heading::Label;

/// How repeated sweeps are averaged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Average {
    /// Average powers and delay profiles; right also if the phase drifts or an antenna moves
    Profiles,
    /// Average the complex values, which lowers the noise; nothing may move
    Coherent,
}

/// What a reference sweep is used for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ReferenceUse {
    /// Divide the sweep by it
    Divide,
    /// Remove only its mean gain and delay, and give its shape to CLEAN as the template
    Template,
}

/// A delay, read from a number of seconds or from text such as `"48.5 ns"`.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "NumberOrText")]
pub struct Delay(f64);

impl Delay {
    /// The value in seconds.
    pub fn seconds(self) -> f64 {
        self.0
    }
}

impl FromStr for Delay {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        const UNITS: [(&str, f64); 5] = [("ps", 1e-12), ("ns", 1e-9), ("us", 1e-6), ("ms", 1e-3), ("s", 1.0)];
        // More than this is a number of nanoseconds that has lost its unit.
        const MAX_S: f64 = 0.01;
        let lower = text.trim().to_lowercase().replace(['µ', 'μ'], "u");
        let with_unit = UNITS.iter().find_map(|&(unit, scale)| Some((lower.strip_suffix(unit)?, scale)));
        let (number, scale) = with_unit.unwrap_or((&lower, 1.0));
        match DecimalMark::Unknown.parse(number.trim()) {
            Ok(number) if (number * scale).abs() <= MAX_S => Ok(Self(number * scale)),
            _ => Err(format!("`{}` is not a delay of up to 10 ms; add the unit, as in \"48.5 ns\"", excerpt(text))),
        }
    }
}

impl TryFrom<NumberOrText> for Delay {
    type Error = String;

    fn try_from(value: NumberOrText) -> Result<Self, String> {
        value.to_string().parse()
    }
}

/// A first and a last value, read from a list of two or from text such as `"0 ns, 300 ns"`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval<T> {
    pub(crate) first: T,
    pub(crate) last: T,
}

impl<T: FromStr<Err: fmt::Display> + PartialOrd> Interval<T> {
    fn between(ends: &[&str]) -> Result<Self, String> {
        let [first, last] = ends else { return Err("give two values with their units: the first and the last".into()) };
        let parse = |end: &str| end.parse::<T>().map_err(|error| error.to_string());
        let (first, last) = (parse(first)?, parse(last)?);
        if first < last { Ok(Self { first, last }) } else { Err("the second value must lie above the first".into()) }
    }
}

impl<T: FromStr<Err: fmt::Display> + PartialOrd> FromStr for Interval<T> {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let separator = ["..", ":", ";"].into_iter().find(|separator| text.contains(separator)).unwrap_or(",");
        Self::between(&text.split(separator).collect::<Vec<_>>())
    }
}

impl<'de, T: FromStr<Err: fmt::Display> + PartialOrd> Deserialize<'de> for Interval<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match OneOrMany::<NumberOrText>::deserialize(deserializer)?.into_vec().as_slice() {
            [text] => text.to_string().parse(),
            [first, last] => Self::between(&[&first.to_string(), &last.to_string()]),
            _ => Self::between(&[]),
        }
        .map_err(de::Error::custom)
    }
}

impl<T: Serialize> Serialize for Interval<T> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        [&self.first, &self.last].serialize(serializer)
    }
}

impl<T> JsonSchema for Interval<T> {
    fn schema_name() -> Cow<'static, str> {
        "Interval".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({ "type": ["array", "string"], "items": { "type": ["number", "string"] }, "minItems": 2, "maxItems": 2 })
    }
}

/// What each column of a table holds, read from a list or from text such as `"mhz,db,deg"`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "OneOrMany<String>")]
pub struct Columns(Vec<String>);

impl Columns {
    pub(crate) fn labels(&self) -> impl ExactSizeIterator<Item = Label> {
        self.0.iter().map(|role| Label::role(role).unwrap_or_default())
    }
}

impl FromStr for Columns {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let roles: Vec<_> = text.split([',', ';']).map(|role| role.trim().to_owned()).collect();
        match roles.iter().find(|role| Label::role(role).is_none()) {
            None => Ok(Self(roles)),
            Some(role) => Err(format!(
                "`{}` does not say what a column holds; use hz, khz, mhz, ghz, s, ns, re, im, db, dbm, loss_db, linear, \
                 power, mw, deg, rad or skip, with commas between",
                excerpt(role)
            )),
        }
    }
}

impl TryFrom<OneOrMany<String>> for Columns {
    type Error = String;

    fn try_from(roles: OneOrMany<String>) -> Result<Self, String> {
        roles.into_vec().join(",").parse()
    }
}

/// A number in the SI unit, or text with a unit.
#[derive(Deserialize, JsonSchema)]
#[serde(untagged, expecting = "expected a number, or text with a unit")]
#[schemars(inline)]
pub(super) enum NumberOrText {
    Number(f64),
    Text(String),
}

impl fmt::Display for NumberOrText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Text(text) => text.fmt(f),
        }
    }
}

/// One value, or a list of them.
#[derive(Deserialize, JsonSchema)]
#[serde(untagged, expecting = "expected text in quotes, or a list")]
#[schemars(inline)]
pub(super) enum OneOrMany<T> {
    One(T),
    Many(Vec<T>),
}

impl<T> OneOrMany<T> {
    pub(super) fn into_vec(self) -> Vec<T> {
        match self {
            Self::One(one) => vec![one],
            Self::Many(many) => many,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_delay_needs_a_believable_size() {
        for text in ["48.5 ns", "48,5NS", "0.0485 µs", "4.85e-8"] {
            assert!((text.parse::<Delay>().unwrap().seconds() - 48.5e-9).abs() < 1e-20, "{text}");
        }
        assert!("48.5".parse::<Delay>().unwrap_err().contains("add the unit"));
    }

    #[test]
    fn an_interval_rises() {
        for text in ["-1ns,2ns", "-1 ns .. 2 ns", "-1,0ns;2,0ns"] {
            assert_eq!(text.parse(), Ok(Interval { first: Delay(-1e-9), last: Delay(2e-9) }), "{text}");
        }
        assert!("2ns,1ns".parse::<Interval<Delay>>().is_err());
    }
}
