//! CST's text export of a far-field plot: the two angles, the total, and two parts with their phases.

use channel::{Complex64, Frequency, db_to_amplitude};
use raytrace::FarField;

use super::{
    size::Size,
    sphere::{self, Sample},
    text::{cut_short, expected, lines, numbers},
};
use crate::fault::Fault;

/// What the levels are given in.
#[derive(Clone, Copy, PartialEq)]
enum Scale {
    GainDb,
    Gain,
    FieldDb,
    Field,
}

pub(super) fn recognises(text: &str) -> bool {
    lines(text).next().is_some_and(|(_, heading)| {
        let titles = titles(heading);
        titles.len() == 8 && titles[2].0.starts_with("abs(") && titles[4].0.starts_with("phase(")
    })
}

/// Each column's name and unit, in lower case. Either may have spaces in it, but the unit's bracket ends them.
fn titles(heading: &str) -> Vec<(String, String)> {
    let heading = heading.to_lowercase().replace(|c: char| c.is_whitespace() || ",;\"".contains(c), "");
    let titles = heading.split(']').filter_map(|title| title.split_once('['));
    titles.map(|(name, unit)| (name.to_owned(), unit.to_owned())).collect()
}

pub(super) fn read(text: &str) -> Result<Vec<FarField>, Fault> {
    let mut lines = lines(text).filter(|(_, line)| !line.starts_with("--"));
    let (first, heading) = lines.next().ok_or_else(|| cut_short(text))?;
    let titles = titles(heading);
    let names: Vec<&str> = titles.iter().map(|(name, _)| name.as_str()).collect();
    let ["theta", "phi", total, "abs(theta)", _, "abs(phi)", _, _] = names[..] else {
        let remedy = "in the far-field plot's properties, choose spherical axes and linear polarisation";
        return Err(Fault::at(first, format!("the field is not given along theta and phi; {remedy}")));
    };
    let is_gain = ["abs(dir", "abs(gain", "abs(grlz", "abs(realiz"].iter().any(|name| total.starts_with(name));
    let scale = match (is_gain, titles[3].1.starts_with("db")) {
        (true, true) => Scale::GainDb,
        (true, false) => Scale::Gain,
        (false, true) if ["abs(e)", "abs(v)"].contains(&total) => Scale::FieldDb,
        (false, false) if ["abs(e)", "abs(v)"].contains(&total) => Scale::Field,
        _ => return Err(expected(first, "the directivity, a gain or the electric field", total)),
    };

    let (mut samples, mut size) = (Vec::new(), Size::default());
    size.add(lines.clone().count(), first)?;
    for (number, line) in lines {
        let [theta_deg, phi_deg, _, a, a_deg, b, b_deg, _] =
            numbers(line).ok_or_else(|| expected(number, "eight numbers", line))?;
        let part = |level: f64, phase_deg: f64| match scale {
            Scale::GainDb | Scale::FieldDb => Ok(Complex64::from_polar(db_to_amplitude(level), phase_deg.to_radians())),
            _ if level < 0.0 => Err(expected(number, "no negative level on a linear scale", line)),
            Scale::Gain => Ok(Complex64::from_polar(level.sqrt(), phase_deg.to_radians())),
            Scale::Field => Ok(Complex64::from_polar(level, phase_deg.to_radians())),
        };
        samples.push(Sample { theta_deg, phi_deg, parts: [part(a, a_deg)?, part(b, b_deg)?] });
    }
    if samples.is_empty() {
        return Err(cut_short(text));
    }
    let field = sphere::assemble(Frequency::from_hz(0.0), &samples, true, first)?;
    // A field is that of a feed which the file does not state.
    Ok(vec![if is_gain { field } else { field.lossless() }])
}
