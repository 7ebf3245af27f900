//! An array's echoes: over angle and delay, over angle alone, and as rays on the plan.

use analysis::{AngleDelayMap, ArrayEcho, ArrayShape, ScanAngle};
use campaign::{End, Reflector, Scan};
use channel::{db_to_power, power_to_db};

use crate::{
    figure::{
        Axis, Dash, Figure, Mark, Marker, Marks, Style, Xy,
        palette::{self, ALERT, SHADES, WHITE},
    },
    link::REFLECTOR,
    overview::Source,
    plan::{RECEIVER, Site, TRANSMITTER},
    table::typeset,
};

/// The colours span so many decibels, in steps of so many shades.
const RANGE_DB: f64 = 30.0;
const SHADES_PER_STEP: usize = 3;
/// Echoes are marked and drawn as rays down to so far below the strongest.
const DRAWN_DB: f64 = 20.0;
/// The strongest ray is this share of the plan's shorter side long.
const LONGEST_RAY: f64 = 0.4;

/// A source, its echoes, and how much later than the model's they are for reasons outside the room.
pub(super) type Side<'a> = (Source, &'a Scan, f64);

/// One array, from one or two sources.
pub(super) struct View<'a> {
    number: usize,
    title: String,
    site: &'a Site<'a>,
    sides: Vec<Side<'a>>,
}

impl<'a> View<'a> {
    pub(super) fn new(index: usize, title: String, site: &'a Site<'a>, sides: &[Side<'a>]) -> Self {
        Self { number: index + 1, title: files::printable(&title).into_owned(), site, sides: sides.to_vec() }
    }

    /// One for each side. `unexplained` are echoes of the first.
    pub(super) fn maps(&self, unexplained: &[ArrayEcho]) -> Vec<Figure> {
        let figure = |(index, &(source, scan, offset_s)): (usize, &Side)| {
            let (map, peak_db) = (&scan.map, peak_db(&scan.map));
            let delays_ns = edges(&Vec::from_iter(map.delays_s.iter().map(|delay_s| (delay_s - offset_s) * 1e9)));
            let angles_deg = edges(&map.angles_deg);
            let ends = |edges: &[f64]| [edges.first(), edges.last()].map(|edge| edge.copied().unwrap_or(f64::NAN));
            let x = Axis::exact("Delay", "ns", ends(&delays_ns));
            let (x, y) = (x.clone().zooming_to(x.range), Axis::exact(angle_name(map), "°", ends(&angles_deg)));
            let id = format!("array_{}_map_{}", self.number, source.name);
            let mut figure = Figure::new(id, format!("{}, {}", self.title, source.name), x, y);
            let bar = Axis::exact("Power of the beam, from its peak", "dB", [-RANGE_DB, 0.0]);
            let steps: Vec<usize> =
                map.power_db.iter().map(|db| palette::shade_at(bar.fraction(db - peak_db)) / SHADES_PER_STEP).collect();
            // Each colour is laid over the last, so that no seams show and a hill takes few rectangles.
            for step in 0..SHADES / SHADES_PER_STEP {
                let style = Style::area(palette::shade(step * SHADES_PER_STEP + SHADES_PER_STEP / 2));
                figure.add("", style, rectangles(&delays_ns, &angles_deg, |cell| steps[cell] >= step));
            }
            let marks = |echoes: &[ArrayEcho]| {
                let at = |echo: &ArrayEcho| {
                    [
                        (echo.delay_s - offset_s) * 1e9,
                        if map.angle == ScanAngle::Azimuth { echo.azimuth_deg } else { echo.elevation_deg },
                    ]
                };
                let name = |echo: &ArrayEcho| {
                    typeset(&format!("{:.1} dB, elevation {:.0}°", echo.gain_db, echo.elevation_deg))
                };
                Marks::Points(echoes.iter().map(|echo| Mark::new(at(echo), name(echo))).collect())
            };
            let dot = Style { width: 0.6, ..Style::marker(Marker::Circle, 2.0, palette::INK).filled(WHITE) };
            figure.add("echo", dot, marks(&drawn(scan)));
            if index == 0 {
                figure.add("not in the model", REFLECTOR, marks(unexplained));
            }
            figure.colour_bar = Some(bar);
            let peak = typeset(&format!("{peak_db:.1}"));
            let own = format!(
                "Steered at every frequency, with a beam {:.0}° wide. The peak is {peak} dB.",
                scan.layout.beamwidth_deg
            );
            let more = if index == 0 {
                scan.layout.ambiguities.join(" ")
            } else {
                "The model goes through the same estimator.".to_owned()
            };
            figure.captioned(format!("{own} {more}"))
        };
        self.sides.iter().enumerate().map(figure).collect()
    }

    /// The maps, summed over delay.
    pub(super) fn spectrum(&self) -> Figure {
        let curve = |map: &AngleDelayMap| -> Vec<Xy> {
            let columns = map.angles_deg.len();
            let sum = |column: usize| {
                power_to_db(map.power_db.iter().skip(column).step_by(columns).map(|&db| db_to_power(db)).sum())
            };
            let levels: Vec<f64> = (0..columns).map(sum).collect();
            let peak_db = levels.iter().copied().fold(f64::MIN, f64::max);
            map.angles_deg.iter().zip(levels).map(|(&angle, db)| [angle, (db - peak_db).max(-RANGE_DB)]).collect()
        };
        let (map, curves) = (&self.sides[0].1.map, Vec::from_iter(self.sides.iter().map(|side| curve(&side.1.map))));
        let half_deg = if map.angle == ScanAngle::Azimuth { 180.0 } else { 90.0 };
        let y = Axis::around("Power, from its peak", "dB", curves.iter().flatten().map(|point| point[1]));
        let x = Axis::exact(angle_name(map), "°", [-half_deg, half_deg]);
        let mut figure = Figure::new(format!("array_{}_spectrum", self.number), "Power over angle", x, y);
        for ((source, ..), curve) in self.sides.iter().zip(curves) {
            figure.add(source.name, source.line(1.6), Marks::Lines(vec![curve]));
        }
        figure.captioned("The maps, summed over delay.")
    }

    /// Each echo as a ray towards where it comes from, as long as it is strong.
    pub(super) fn rays(&self, unexplained: &[ArrayEcho], reflectors: &[Reflector]) -> Figure {
        let (scan, ranges) = (self.sides[0].1, self.site.ranges);
        let ([x, y, z], longest_m) =
            (scan.layout.centre_m, LONGEST_RAY * (ranges[0][1] - ranges[0][0]).min(ranges[1][1] - ranges[1][0]));
        let mut figure = self.site.blank(format!("array_{}_rays", self.number), format!("{}, on the plan", self.title));
        self.site.cut_at(z).draw_materials(&mut figure);
        let rays = |echoes: &[ArrayEcho], strongest_db: f64| {
            let ray = |echo: &ArrayEcho| {
                let length_m = longest_m * (1.0 + (echo.gain_db - strongest_db) / (1.2 * DRAWN_DB));
                let (sin, cos) = echo.azimuth_deg.to_radians().sin_cos();
                vec![[x, y], [x + cos * length_m, y + sin * length_m]]
            };
            Marks::Lines(echoes.iter().filter(|_| scan.map.angle == ScanAngle::Azimuth).map(ray).collect())
        };
        // The model lies underneath and is wider, so that both show where they agree.
        for (index, (source, scan, _)) in self.sides.iter().enumerate().rev() {
            let style = if index == 0 { source.line(1.1) } else { source.line(3.4).faded(0.6) };
            figure.add(source.name, style, rays(&drawn(scan), strongest_db(scan)));
        }
        figure.add("not in the model", Style::line(ALERT, 2.2), rays(unexplained, strongest_db(scan)));
        let places = Vec::from_iter(reflectors.iter().map(|found| [found.position_m[0], found.position_m[1]]));
        let other = [scan.other_m[0], scan.other_m[1]];
        let ways = places.iter().map(|&place| vec![other, place, [x, y]]).collect();
        figure.add("", Style::line(ALERT, 0.9).dashed(Dash::Dotted), Marks::Lines(ways));
        figure.add(
            "missing reflector",
            REFLECTOR,
            Marks::Points(places.iter().map(|&place| Mark::new(place, "")).collect()),
        );
        let (name, style) =
            if scan.end == End::Receiver { ("transmitter", TRANSMITTER) } else { ("receiver", RECEIVER) };
        figure.add(name, style, Marks::Points(vec![Mark::labelled(other, &scan.other)]));
        figure.add(
            "array",
            Style { marker: Some((Marker::Square, 4.0)), ..RECEIVER },
            Marks::Points(vec![Mark::new([x, y], "")]),
        );
        let caveat = match (scan.map.angle, scan.layout.shape) {
            (ScanAngle::Elevation, _) => " An upright line tells no azimuth, so it has none.",
            (_, ArrayShape::Line) => " A line would see the same from each ray's mirror image.",
            _ => "",
        };
        figure.captioned(format!(
            "A ray for each echo within {DRAWN_DB} dB of the strongest, longer if it is stronger.{caveat}"
        ))
    }
}

fn angle_name(map: &AngleDelayMap) -> &'static str {
    if map.angle == ScanAngle::Azimuth { "Azimuth" } else { "Elevation" }
}

fn peak_db(map: &AngleDelayMap) -> f64 {
    map.power_db.iter().copied().fold(f64::MIN, f64::max)
}

fn strongest_db(scan: &Scan) -> f64 {
    scan.echoes.iter().map(|echo| echo.gain_db).fold(f64::MIN, f64::max)
}

fn drawn(scan: &Scan) -> Vec<ArrayEcho> {
    scan.echoes.iter().copied().filter(|echo| echo.gain_db >= strongest_db(scan) - DRAWN_DB).collect()
}

/// The edges of cells with these evenly spaced middles.
fn edges(middles: &[f64]) -> Vec<f64> {
    let [first, second, ..] = *middles else { return Vec::new() };
    (0..=middles.len()).map(|edge| first + (second - first) * (edge as f64 - 0.5)).collect()
}

/// Covers the cells that are lit, which are counted along y first. Equal runs side by side share a rectangle.
fn rectangles(xs: &[f64], ys: &[f64], is_lit: impl Fn(usize) -> bool) -> Marks {
    let (height, mut done) = (ys.len().saturating_sub(1), Vec::new());
    let mut open: Vec<([usize; 2], f64)> = Vec::new();
    for (column, &x) in xs.iter().enumerate() {
        let lit = Vec::from_iter((0..height).filter(|row| column + 1 < xs.len() && is_lit(column * height + row)));
        let runs: Vec<[usize; 2]> = lit.chunk_by(|a, b| a + 1 == *b).map(|run| [run[0], run[0] + run.len()]).collect();
        for ([low, high], left) in open.extract_if(.., |(run, _)| !runs.contains(run)) {
            done.push(vec![[left, ys[low]], [x, ys[low]], [x, ys[high]], [left, ys[high]]]);
        }
        let new = Vec::from_iter(runs.into_iter().filter(|run| open.iter().all(|(known, _)| known != run)));
        open.extend(new.into_iter().map(|run| (run, x)));
    }
    Marks::Lines(done)
}
