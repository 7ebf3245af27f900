//! Planet's `.msi` or `.pln`: a peak gain, and the loss from it round two cuts. Several files joined
//! end to end give several frequencies.

use channel::Frequency;
use raytrace::{FarField, Polarization};

use super::{
    cuts::{self, Cut},
    size::{Size, too_large},
    text::{cut_short, expected, lines, numbers},
};
use crate::fault::Fault;

const DIPOLE_DBI: f64 = 2.15;
const MAX_CUT_POINTS: usize = 36_000;

pub(super) fn recognises(text: &str) -> bool {
    lines(text)
        .take(200)
        .map(|(_, line)| setting(line))
        .any(|(key, value)| key == "horizontal" && value.parse::<usize>().is_ok())
}

/// The polarisation that the file states, or else why it cannot be taken from what the file says.
pub(super) fn polarization(text: &str) -> Result<Option<Polarization>, Fault> {
    let mut stated = None;
    for (number, line) in lines(text).filter(|(_, line)| line.starts_with(char::is_alphabetic)) {
        let (key, value) = setting(line);
        let unclear = |cause: &str| Fault::at(number, format!("`{}` {cause}", files::excerpt(line)));
        if key.starts_with("polari") {
            let own = named_polarization(&value).ok_or_else(|| unclear("is not one polarisation"))?;
            if stated.replace(own).is_some_and(|earlier| earlier != own) {
                return Err(unclear("differs from the polarisation above"));
            }
        }
    }
    let remark = lines(text).find(|(_, line)| line.to_lowercase().contains("polari")).filter(|_| stated.is_none());
    remark.map_or(Ok(stated), |(number, _)| Err(Fault::at(number, "the polarisation is only remarked on")))
}

fn named_polarization(value: &str) -> Option<Polarization> {
    let fillers = ["linear", "slant", "circular", "polarized", "polarised", "degrees", "deg", "hand", "pol"];
    let word = fillers.iter().fold(value.replace([' ', '\t', '°', '_'], ""), |word, filler| word.replace(filler, ""));
    match word.trim_end_matches(['-', '.']) {
        "vert" => Some(Polarization::VERTICAL),
        "hor" | "horiz" => Some(Polarization::HORIZONTAL),
        "right" | "rhc" => Some(Polarization::RightHand),
        "left" | "lhc" => Some(Polarization::LeftHand),
        word => word.parse().ok(),
    }
}

pub(super) fn read(text: &str) -> Result<Vec<FarField>, Fault> {
    let (mut fields, mut size) = (Vec::new(), Size::default());
    let (mut frequency, mut gain_dbi, mut cuts) = (Frequency::from_hz(0.0), None, [None, None]);
    let mut lines = lines(text);
    while let Some((number, line)) = lines.next() {
        let (key, value) = setting(line);
        let leading = |unit: &str| numbers::<1>(value.trim_end_matches(unit).trim()).map(|[number]| number);
        match key.as_str() {
            // A range such as `1710-1880` says nothing that a single table needs.
            "frequency" => {
                frequency =
                    leading("").map(|mhz| Frequency::from_hz(mhz * 1e6)).or(value.parse().ok()).unwrap_or(frequency)
            }
            "gain" => {
                let gain = leading("dbd").map(|dbd| dbd + DIPOLE_DBI).or(leading("dbi"));
                gain_dbi = Some(gain.ok_or_else(|| expected(number, "a gain in dBd or dBi", line))?);
            }
            "horizontal" | "vertical" => {
                let count: usize = value.parse().map_err(|_| expected(number, "a count of angles", line))?;
                if count > MAX_CUT_POINTS {
                    return Err(too_large(number));
                }
                let peak_dbi = gain_dbi
                    .ok_or_else(|| Fault::at(number, "no gain is stated; add a line such as `GAIN 8 dBi` above"))?;
                let point = |_| {
                    let (number, line) = lines.next().ok_or_else(|| cut_short(text))?;
                    let [angle, loss_db] =
                        numbers(line).ok_or_else(|| expected(number, "an angle and a loss", line))?;
                    // The angles run clockwise from above, and downwards. Some makers write the loss as negative.
                    Ok((-angle, peak_dbi - loss_db.abs()))
                };
                let points = (0..count).map(point).collect::<Result<Vec<_>, Fault>>()?;
                cuts[usize::from(key == "vertical")] = Some(Cut::new(points.into_iter(), number)?);
            }
            _ if numbers::<2>(line).is_some() => {
                return Err(expected(number, "no more rows than the cut declares", line));
            }
            _ => {}
        }
        cuts = match cuts {
            [Some(horizontal), Some(vertical)] => {
                let both = [horizontal, vertical];
                fields.push(cuts::combine(frequency, &both, cuts::azimuth_of_beam(&both), &mut size, number)?);
                gain_dbi = None;
                [None, None]
            }
            unfinished => unfinished,
        };
    }
    if gain_dbi.is_some() { Err(cut_short(text)) } else { Ok(fields) }
}

/// A line's first word and the rest, in lower case.
fn setting(line: &str) -> (String, String) {
    let is_gap = |c: char| c.is_whitespace() || ",;\"".contains(c);
    let (key, value) = line.split_once(is_gap).unwrap_or((line, ""));
    (key.to_lowercase(), value.trim_start_matches(is_gap).to_lowercase())
}
