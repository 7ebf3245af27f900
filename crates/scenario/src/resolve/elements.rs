//! One measurement for each element of an array, from one entry.

use std::{ops::Range, path::PathBuf};

use crate::scenario::{Link, Measurement, Terminal};

/// `entry` on every link between some transmitters and some receivers, with their names and numbers in its files.
/// The numbers run from 1, through the receivers first.
pub(super) fn measurements(
    entry: Measurement,
    [from, to]: [Range<usize>; 2],
    [transmitters, receivers]: [&[Terminal]; 2],
) -> Result<Vec<Measurement>, String> {
    if from.len() * to.len() == 1 {
        return Ok(vec![entry]);
    }
    let links = from.flat_map(|transmitter| to.clone().map(move |receiver| Link { transmitter, receiver }));
    let on_link = |(link, number): (Link, usize)| {
        let named = |file: &PathBuf| {
            let numbered = |text: String, digits: usize| {
                text.replace(&format!("{{{}}}", "n".repeat(digits)), &format!("{number:0digits$}"))
            };
            let text = (1..=6).fold(file.to_string_lossy().into_owned(), numbered);
            text.replace("{transmitter}", &transmitters[link.transmitter].name)
                .replace("{receiver}", &receivers[link.receiver].name)
                .into()
        };
        Measurement { link, files: entry.files.iter().map(named).collect(), ..entry.clone() }
    };
    let all: Vec<Measurement> = links.zip(1..).map(on_link).collect();
    // The second link differs from the first in the receiver, and that of the next row in the transmitter.
    if all.iter().skip(1).take(to.len()).any(|other| other.files == all[0].files) {
        let remedy =
            "put `{receiver}` and `{transmitter}` into `file` for the elements' names, or `{n}` for their numbers";
        return Err(format!(
            "this stands for {} links of an array, and each needs a sweep of its own; {remedy}",
            all.len()
        ));
    }
    Ok(all)
}
