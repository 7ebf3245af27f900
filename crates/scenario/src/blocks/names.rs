//! Ties the names in a file to those that the scenario maps.

use std::collections::BTreeMap;

/// What `map` has for a name in a file, in whatever case it is written.
pub(super) fn look_up<'a, T>(map: &'a BTreeMap<String, T>, name: &str) -> Option<(&'a String, &'a T)> {
    map.get_key_value(name).or_else(|| map.iter().find(|(key, _)| key.eq_ignore_ascii_case(name)))
}
