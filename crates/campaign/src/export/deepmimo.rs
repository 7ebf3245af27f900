//! A scenario of DeepMIMO 4: one set of transmitters, one of receivers, and a file for each quantity.

use std::{collections::BTreeMap, iter::repeat, path::Path};

use channel::amplitude_to_db;
use files::{Outputs, WriteError};
use instrument::NumpyArray;
use raytrace::InteractionKind;
use serde_json::json;

use super::{Export, ExportedLink, Ray};

/// Single precision holds so many digits of the code for the interactions.
const DIGITS: usize = 7;
const SCATTERING: f64 = 3.0;

/// A file's key, and a ray's value in it.
type Quantity = (&'static str, fn(&Ray) -> f64);

/// Each quantity that has one value for each ray.
const QUANTITIES: [Quantity; 8] = [
    ("power", |ray| amplitude_to_db(ray.amplitude.norm())),
    ("phase", |ray| ray.amplitude.arg().to_degrees()),
    ("delay", |ray| ray.delay_s),
    ("aoa_az", |ray| ray.arrival.azimuth_deg),
    ("aoa_el", |ray| 90.0 - ray.arrival.elevation_deg),
    ("aod_az", |ray| ray.departure.azimuth_deg),
    ("aod_el", |ray| 90.0 - ray.departure.elevation_deg),
    ("inter", code),
];

pub(super) fn write(export: &Export, folder: &Path, outputs: &Outputs) -> Result<(), WriteError> {
    let mut by_transmitter: BTreeMap<usize, BTreeMap<usize, &ExportedLink>> = BTreeMap::new();
    let mut receivers = BTreeMap::new();
    for link in &export.links {
        by_transmitter.entry(link.link.transmitter).or_default().insert(link.link.receiver, link);
        receivers.insert(link.link.receiver, link);
    }
    let transmitters: Vec<&ExportedLink> =
        by_transmitter.values().flat_map(|links| links.values().next().copied()).collect();
    for (index, links) in by_transmitter.values().enumerate() {
        let strongest_first = |receiver| {
            let mut rays: Vec<&Ray> = links.get(receiver).iter().flat_map(|link| &link.rays).collect();
            rays.sort_by(|a, b| b.amplitude.norm_sqr().total_cmp(&a.amplitude.norm_sqr()));
            rays
        };
        let rows: Vec<Vec<&Ray>> = receivers.keys().map(strongest_first).collect();
        let paths = rows.iter().map(Vec::len).max().unwrap_or(0).max(1);
        let padded = || rows.iter().flat_map(|row| row.iter().copied().map(Some).chain(repeat(None)).take(paths));
        let write = |key: &str, array: NumpyArray| {
            let file = folder.join(format!("{key}_t000_tx{index:03}_r001.npz"));
            outputs.write_with(&file, |out| NumpyArray::write_all(out, [(key, array)]))
        };
        for (key, value) in QUANTITIES {
            write(key, NumpyArray::float32(&[rows.len(), paths], padded().map(|ray| ray.map_or(f64::NAN, value))))?;
        }
        let depth = rows.iter().flatten().map(|ray| ray.interactions.len()).max().unwrap_or(0).clamp(1, DIGITS);
        let points = padded().flat_map(|ray| {
            let points = ray.into_iter().flat_map(|ray| &ray.interactions).flat_map(|&(_, point)| point);
            points.chain(repeat(f64::NAN)).take(3 * depth)
        });
        write("inter_pos", NumpyArray::float32(&[rows.len(), paths, depth, 3], points))?;
        write(
            "rx_pos",
            NumpyArray::float32(&[rows.len(), 3], receivers.values().flat_map(|link| link.positions_m[1])),
        )?;
        write("tx_pos", NumpyArray::float32(&[1, 3], transmitters[index].positions_m[0]))?;
    }
    let set = |id: usize, name: &str, points: usize| json!({ "name": name, "id": id, "is_tx": id == 0, "is_rx": id == 1, "num_points": points });
    let parameters = json!({
        "version": "4.0.0",
        "rt_params": {
            "frequency": export.carrier.hz(),
            "raytracer_name": "Feixe",
            "raytracer_version": env!("CARGO_PKG_VERSION"),
        },
        "scene": { "num_scenes": 1 },
        "materials": {},
        "txrx_sets": {
            "txrx_set_0": set(0, "transmitters", transmitters.len()),
            "txrx_set_1": set(1, "receivers", receivers.len()),
        },
        "feixe": {
            "bandwidth_hz": export.bandwidth.hz(),
            "worst_error_db": export.worst_error_db,
            "most_paths": export.most_rays,
            "transmitters": Vec::from_iter(transmitters.iter().map(|link| &link.transmitter)),
            "receivers": Vec::from_iter(receivers.values().map(|link| &link.receiver)),
        },
    });
    outputs.write(&folder.join("params.json"), format!("{parameters:#}\n"))
}

/// A digit for each of the first interactions.
fn code(ray: &Ray) -> f64 {
    let digit = |(kind, _): &(InteractionKind, _)| match kind {
        InteractionKind::Reflection => 1.0,
        InteractionKind::Diffraction => 2.0,
        InteractionKind::Transmission => 4.0,
        _ => SCATTERING,
    };
    let start = if ray.is_of_tail { SCATTERING } else { 0.0 };
    ray.interactions.iter().take(DIGITS).map(digit).fold(start, |code, digit| 10.0 * code + digit)
}
