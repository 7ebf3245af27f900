//! Validates the band, the solver's limits and the other small tables.

use std::ops::RangeInclusive;

use channel::{Band, BandError};
use instrument::Delay;
use raytrace::{Limits, Material, TailSettings};

use crate::{
    context::Context,
    palette::{CONDUCTIVITY_S_M, PERMITTIVITY, THICKNESS_M},
    settings::{Calibration, Freedom, MaterialFreedom, System, Tolerances},
    source::Key,
    typed::{self, Either, Pin},
};

const FREQUENCY_HZ: RangeInclusive<f64> = 1e5..=1e13;
pub(super) const GAIN_DB: RangeInclusive<f64> = -300.0..=300.0;
const DELAY_S: RangeInclusive<f64> = -1e-3..=1e-3;

pub(super) fn band(typed: &typed::Band, cx: &mut Context) -> Option<Band> {
    let (key, default) = (Key::top("band"), Band::default());
    let ends = [("start", typed.start.unwrap_or(default.start())), ("stop", typed.stop.unwrap_or(default.stop()))];
    let [start, stop] = ends.map(|(field, frequency)| {
        if FREQUENCY_HZ.contains(&frequency.hz()) {
            return Some(frequency);
        }
        let remedy = "give 100 kHz to 10 THz; a plain number is in hertz, so add a unit as in \"950 MHz\"";
        cx.refuse(&key.field(field), format!("`{field}` is {frequency}; {remedy}"))
    });
    match Band::new(start?, stop?, typed.points.unwrap_or(default.points())) {
        Ok(band) => Some(band),
        Err(error @ BandError::Points(_)) => cx.refuse(&key.field("points"), error),
        Err(error) => cx.refuse(&key.field(if typed.stop.is_some() { "stop" } else { "start" }), error),
    }
}

pub(super) fn limits(typed: &typed::Solver, cx: &mut Context) -> Limits {
    let mut limits = Limits::default();
    for (field, given, limit, most) in [
        ("max_interactions", typed.max_interactions, &mut limits.max_interactions, Limits::MAX_INTERACTIONS),
        ("max_diffractions", typed.max_diffractions, &mut limits.max_diffractions, Limits::MAX_DIFFRACTIONS),
    ] {
        *limit = cx.within(&Key::top("solver"), field, given, 0..=most).unwrap_or(*limit);
    }
    // These only narrow `max_interactions`, so no value of theirs is too high.
    limits.max_reflections = typed.max_reflections.unwrap_or(limits.max_reflections).min(Limits::MAX_INTERACTIONS);
    limits.max_transmissions =
        typed.max_transmissions.unwrap_or(limits.max_transmissions).min(Limits::MAX_INTERACTIONS);
    // Whoever asks for diffraction gets every such path; only the default is kept cheap.
    let diffracted = typed.max_diffractions.map_or(limits.max_diffracted_interactions, |_| Limits::MAX_INTERACTIONS);
    limits.max_diffracted_interactions =
        typed.max_diffracted_interactions.unwrap_or(diffracted).min(Limits::MAX_INTERACTIONS);
    limits
}

pub(super) fn cutoff_db(typed: &typed::Solver, cx: &mut Context) -> f64 {
    cx.within(&Key::top("solver"), "cutoff_db", typed.cutoff_db, 0.0..=f64::INFINITY).unwrap_or(f64::INFINITY)
}

pub(super) fn scattering(typed: &typed::Scattering, cx: &mut Context) -> TailSettings {
    let (key, mut tail) = (Key::top("scattering"), TailSettings::default());
    tail.rays = cx.within(&key, "rays", typed.rays, TailSettings::RAYS).unwrap_or(tail.rays);
    tail.seed = typed.seed.unwrap_or(tail.seed);
    tail.max_delay_s =
        time(&key, "max_delay", typed.max_delay, 1e-9..=TailSettings::MAX_DELAY_S, cx).unwrap_or(tail.max_delay_s);
    tail
}

pub(super) fn system(typed: &typed::System, cx: &mut Context) -> System {
    let key = Key::top("system");
    System {
        gain_db: cx.within(&key, "gain_db", typed.gain_db, GAIN_DB).unwrap_or(0.0),
        delay_s: time(&key, "delay", typed.delay, DELAY_S, cx).unwrap_or(0.0),
    }
}

pub(super) fn tolerances(typed: &typed::Tolerances, cx: &mut Context) -> Tolerances {
    let key = Key::top("tolerances");
    let bandwidth_hz = typed.coherence_bandwidth.map(|frequency| frequency.hz());
    Tolerances {
        power_db: cx.within(&key, "power_db", typed.power_db, 0.0..=*GAIN_DB.end()),
        mean_delay_s: time(&key, "mean_delay", typed.mean_delay, 0.0..=*DELAY_S.end(), cx),
        rms_delay_spread_s: time(&key, "rms_delay_spread", typed.rms_delay_spread, 0.0..=*DELAY_S.end(), cx),
        coherence_bandwidth_hz: cx.within(&key, "coherence_bandwidth", bandwidth_hz, 0.0..=*FREQUENCY_HZ.end()),
        similarity: cx.within(&key, "similarity", typed.similarity, 0.0..=1.0),
    }
}

fn time(
    table: &Key,
    field: &'static str,
    value: Option<Delay>,
    range_s: RangeInclusive<f64>,
    cx: &mut Context,
) -> Option<f64> {
    let seconds = value?.seconds();
    if range_s.contains(&seconds) {
        return Some(seconds);
    }
    let (low, high) = range_s.into_inner();
    cx.refuse(&table.field(field), format!("`{field}` is {seconds} s; give a time from {low} to {high} s"))
}

pub(super) fn calibration(typed: &typed::Calibration, materials: &[Material], cx: &mut Context) -> Calibration {
    let key = Key::top("calibration");
    let every = [&typed.permittivity, &typed.conductivity, &typed.scattering, &typed.thickness];
    let delay_s = typed.delay.as_ref().map(|delay| match delay {
        Either::One(pin) => Either::One(*pin),
        Either::Many(bounds) => Either::Many(bounds.iter().map(|bound| bound.seconds()).collect()),
    });
    let mut calibration = Calibration {
        gain_db: freedom(&key.field("gain_db"), &typed.gain_db, GAIN_DB, cx),
        delay_s: freedom(&key.field("delay"), &delay_s, DELAY_S, cx),
        // Whoever pins all scattering wants no tail fitted.
        clutter: freedom(&key.field("clutter"), &typed.clutter, 0.0..=1.0, cx).or(matches!(
            typed.scattering,
            Some(Either::One(Pin::Fixed))
        )
        .then_some(Freedom::Fixed)),
        every_material: material_freedom(&key, every, cx),
        ..Calibration::default()
    };
    for (name, own) in &typed.materials {
        let key = key.field("materials").field(name.clone());
        if !materials.iter().any(|material| material.name == *name) {
            cx.unknown::<()>(&key, "material", name, materials.iter().map(|material| &material.name));
        }
        let own = [&own.permittivity, &own.conductivity, &own.scattering, &own.thickness];
        calibration.materials.insert(name.clone(), material_freedom(&key, own, cx));
    }
    calibration
}

fn material_freedom(table: &Key, typed: [&Option<typed::Freedom>; 4], cx: &mut Context) -> MaterialFreedom {
    let [permittivity, conductivity, scattering, thickness] = typed;
    MaterialFreedom {
        permittivity: freedom(&table.field("permittivity"), permittivity, PERMITTIVITY, cx),
        conductivity: freedom(&table.field("conductivity"), conductivity, CONDUCTIVITY_S_M, cx),
        scattering: freedom(&table.field("scattering"), scattering, 0.0..=1.0, cx),
        thickness: freedom(&table.field("thickness"), thickness, THICKNESS_M, cx),
    }
}

fn freedom(key: &Key, typed: &Option<typed::Freedom>, range: RangeInclusive<f64>, cx: &mut Context) -> Option<Freedom> {
    match typed.as_ref()? {
        Either::One(Pin::Fixed) => Some(Freedom::Fixed),
        Either::One(Pin::Free) => Some(Freedom::Free),
        Either::Many(bounds) => match bounds[..] {
            [low, high] if low < high && range.contains(&low) && range.contains(&high) => {
                Some(Freedom::Between(low, high))
            }
            _ => {
                let (low, high) = range.into_inner();
                cx.refuse(
                    key,
                    format!("give bounds [low, high] that rise and lie within {low} to {high}, or \"fixed\""),
                )
            }
        },
    }
}
