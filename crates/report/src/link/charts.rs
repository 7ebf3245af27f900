//! The three charts of a link.

use analysis::Metrics;
use channel::{amplitude_to_db, power_to_db};

use super::{Side, tail, taps::TapList};
use crate::figure::{
    Axis, Curve, Dash, Figure, Mark, Marker, Marks, Style, extent,
    palette::{ALERT, GREY, INK, WHITE},
};
use crate::{cells, table::typeset};

/// A Hann window of unit mean square leaves two thirds of an echo's power in its peak.
const HANN_PEAK_DB: f64 = 1.761;
/// Deeper fades, and noise further below the threshold, are left out lest they flatten the rest.
const MAX_DEPTH_DB: f64 = 60.0;
/// More taps than this would hide the profiles, and are drawn as small dots.
const MAX_STEMS: usize = 100;

pub(super) fn response(sides: &[Side]) -> Option<Figure> {
    let band = sides.first()?.response.band();
    let (unit, hz) = if band.stop().hz() >= 3e9 { ("GHz", 1e9) } else { ("MHz", 1e6) };
    let curve = |side: &Side| {
        let response = side.response;
        let levels = response.values().iter().map(|value| amplitude_to_db(value.norm()));
        Curve::new(response.band().start().hz() / hz, response.band().step_hz() / hz, levels, 2)
    };
    let curves: Vec<_> = sides.iter().map(curve).collect();
    let [low, high] = extent(curves.iter().flat_map(Curve::points).map(|[_, level]| level))?;
    let range = [band.start().hz() / hz, band.stop().hz() / hz];
    let x = Axis::exact("Frequency", unit, range).zooming_to(range);
    let y = Axis::around("|H|", sides[0].unit, [low.max(high - MAX_DEPTH_DB).min(high - 1.0), high]);
    let mut figure = Figure::new("response", "Frequency response", x, y).captioned("Drag across a chart to zoom in.");
    for (side, curve) in sides.iter().zip(curves) {
        figure.add(side.source.name, side.source.line(0.9), Marks::Curve(curve));
    }
    Some(figure)
}

pub(super) fn delay_profile(sides: &[Side], taps: &TapList, threshold_db: f64) -> Option<Figure> {
    let [weakest_db, strongest_db] = extent(sides.iter().filter_map(|side| side.delays().strongest_db))
        .or_else(|| extent(sides.iter().map(|side| power_to_db(side.profile.peak()))))?;
    let threshold_level_db = weakest_db - threshold_db;
    let shown_floor_db = |side: &Side| noise_floor_db(side).filter(|&db| db >= threshold_level_db - MAX_DEPTH_DB);
    let bottom_db = sides.iter().filter_map(shown_floor_db).fold(threshold_level_db - 8.0, f64::min) - 3.0;
    let y = Axis::around("Power", sides[0].unit, [bottom_db, strongest_db + 1.0]);

    let (step_ns, window_ns) = (sides[0].profile.step_s() * 1e9, sides[0].profile.window_s() * 1e9);
    let delays_ns = sides.iter().flat_map(|side| &side.delays().taps).map(|tap| tap.delay_s * 1e9);
    let [first_ns, last_ns] = extent(delays_ns).unwrap_or([0.0, window_ns]);
    // A pulse at zero delay has its rising side at the window's end, which is drawn before zero.
    let early = (6.0 - first_ns / step_ns).ceil().clamp(0.0, window_ns / step_ns / 4.0) as usize;
    let early = if first_ns < 3.0 * step_ns { early } else { 0 };
    let start_ns = -(early as f64) * step_ns;
    let end_ns = (last_ns + 0.15 * (last_ns - first_ns) + 15.0 * step_ns).min(start_ns + window_ns);
    let begin_ns = (first_ns - 0.12 * (end_ns - first_ns)).max(start_ns);
    let x = Axis::exact("Delay", "ns", [if begin_ns < 0.1 * end_ns { start_ns } else { begin_ns }, end_ns])
        .zooming_to([start_ns, start_ns + window_ns]);

    let mut figure = Figure::new("delay_profile", "Power delay profile", x, y).captioned(profile_caption(sides));
    for side in sides {
        let (power, offset_db) = (side.profile.power(), side.offset_db());
        let style = if sides.len() > 1 { side.source.line(0.9).faded(0.8) } else { side.source.line(1.1) };
        let (later, earlier) = power.split_at(power.len().saturating_sub(early));
        let levels = earlier.iter().chain(later).map(|&power| (power_to_db(power) + offset_db).max(bottom_db - 100.0));
        figure.add(side.source.name, style, Marks::Curve(Curve::new(start_ns, step_ns, levels, 1)));
    }
    for side in sides {
        let name = |what: &str| if sides.len() > 1 { format!("{what}, {}", side.source.name) } else { what.to_owned() };
        let style = Style::line(side.source.colour, 1.3);
        let mut add_level = |what: &str, dash, level_db| {
            figure.add_level("", Style::line(WHITE, 3.0).faded(0.8), level_db);
            figure.add_level(name(what), style.dashed(dash), level_db);
        };
        if let Some(strongest_db) = side.delays().strongest_db {
            add_level("threshold", Dash::Long, strongest_db - threshold_db);
        }
        if let Some(floor_db) = shown_floor_db(side) {
            add_level("noise", Dash::Dotted, floor_db);
        }
    }
    for (index, side) in sides.iter().enumerate() {
        let name = if sides.len() > 1 { format!("taps, {}", side.source.name) } else { "taps".to_owned() };
        match taps.marks(index, false) {
            crowd if crowd.len() > MAX_STEMS => {
                figure.add(name, Style { width: 0.0, ..side.source.dot(1.4) }, Marks::Points(crowd))
            }
            few => figure.add(name, side.source.dot(3.4), Marks::Stems(few)),
        }
        let style = Style { width: 0.5, ..Style::marker(Marker::Cross, 4.0, WHITE).filled(ALERT) };
        figure.add("unexplained", style, Marks::Stems(taps.marks(index, true)));
    }
    for (side, diffuse) in sides.iter().filter_map(|side| Some((side, side.diffuse?))) {
        let level_db = |density: f64| power_to_db(density * side.profile.step_s()) + side.offset_db();
        let tail = tail::wrapped(&diffuse.profile, start_ns * 1e-9, side.profile.window_s());
        let floor_db = bottom_db - 20.0;
        let mut points: Vec<_> =
            tail.into_iter().map(|(delay_s, density)| [delay_s * 1e9, level_db(density).max(floor_db)]).collect();
        // Of each stretch below the chart only the ends stay.
        let is_shown: Vec<bool> = points.iter().map(|point| point[1] > floor_db).collect();
        let mut near_shown =
            (0..is_shown.len()).map(|at| is_shown.iter().skip(at.saturating_sub(1)).take(3).any(|&is| is));
        points.retain(|_| near_shown.next() == Some(true));
        figure.add("expected tail", Style::line(INK, 1.4), Marks::Lines(vec![points]));
    }
    Some(figure)
}

impl Side<'_> {
    /// What makes the peak of an echo in the profile read as the echo's power.
    fn offset_db(&self) -> f64 {
        if self.is_windowed() { HANN_PEAK_DB } else { 0.0 }
    }
}

fn noise_floor_db(side: &Side) -> Option<f64> {
    side.metrics.noise.as_ref().map(|noise| noise.floor_db + HANN_PEAK_DB)
}

fn profile_caption(sides: &[Side]) -> String {
    let method = match sides[0].is_windowed() {
        true => "Hann window, with the taps that CLEAN finds.",
        false => "No window; the taps are the profile's peaks.",
    };
    let is_estimated = sides.iter().any(|side| side.metrics.estimated);
    let estimate = " Estimated from the magnitude alone, with delays from the first arrival.";
    format!("{method}{}", if is_estimated { estimate } else { "" })
}

pub(super) fn correlation(sides: &[Side]) -> Option<Figure> {
    let first = sides.iter().find(|side| !side.correlation.values().is_empty())?;
    let span_mhz = first.response.band().span_hz() / 1e6;
    let bandwidths = |metrics: &Metrics| metrics.corrected_coherence_bandwidth_hz().iter().collect::<Vec<_>>();
    let crossings = sides.iter().flat_map(|side| bandwidths(side.metrics));
    let widest_mhz = crossings.map(|(_, hz)| hz.map_or(span_mhz, |hz| hz / 1e6)).fold(0.0, f64::max);
    let end_mhz = (3.0 * widest_mhz).max(10.0 * first.correlation.step_hz() / 1e6).min(span_mhz);
    let x = Axis::exact("Frequency separation", "MHz", [0.0, end_mhz]).zooming_to([0.0, span_mhz]);
    let mut figure =
        Figure::new("correlation", "Frequency correlation", x, Axis::exact("Correlation", "", [0.0, 1.06]));

    let levels: Vec<_> = bandwidths(first.metrics).into_iter().map(|(level, _)| level).collect();
    let name = format!("levels {}", levels.iter().map(f64::to_string).collect::<Vec<_>>().join(", "));
    for level in levels {
        figure.add_level(&name, Style::line(GREY, 1.0).dashed(Dash::Long), level);
    }
    figure.caption = "The markers are the coherence bandwidths, less any noise.".to_owned();
    for side in sides {
        let (metrics, correlation) = (side.metrics, side.correlation);
        let curve = |gain: f64| {
            let values = correlation
                .values()
                .iter()
                .enumerate()
                .map(|(lag, value)| if lag == 0 { *value } else { value * gain });
            Marks::Curve(Curve::new(0.0, correlation.step_hz() / 1e6, values, 3))
        };
        // Noise adds to R[0] alone, so taking it out raises every other value by one factor.
        let noise_db = metrics.power_db.zip(metrics.corrected_power_db()).map_or(0.0, |(all, signal)| all - signal);
        if noise_db > 0.05 {
            let style = side.source.line(1.0).dashed(Dash::Dotted);
            figure.add(format!("{}, with noise", side.source.name), style, curve(1.0));
        }
        figure.add(side.source.name, side.source.line(1.5), curve(channel::db_to_power(noise_db)));
    }
    for side in sides {
        let mark = |(level, hz): (f64, Option<f64>)| {
            hz.map(|hz| Mark::new([hz / 1e6, level], format!("bandwidth at {level}")))
        };
        let marks = bandwidths(side.metrics).into_iter().filter_map(mark).collect();
        let values: Vec<_> =
            bandwidths(side.metrics).into_iter().map(|(_, hz)| typeset(&cells::megahertz(hz))).collect();
        figure.add(format!("{} MHz", values.join(", ")), side.source.dot(4.0), Marks::Stems(marks));
    }
    Some(figure)
}
