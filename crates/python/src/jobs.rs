//! The library's jobs, with their results as JSON and arrays.

use library::{
    Analysis, Band, CalibrateOptions, CompareOptions, DelayProfile, Diffuse, Frequency, LeaveOut, MapOptions, Response,
    SimulateOptions, TracedPath,
    data::{ComparedScan, Scan, ScanAngle},
};
use pyo3::prelude::*;

use crate::{
    buffers::{Doubles, complex_values},
    errors::bad_argument,
    report::Report,
    run::{Run, wait},
    scenario::Scenario,
    sweeps::{Reading, Source},
    values::{frequency, json},
};

/// The choices that the metrics depend on.
#[pyclass(frozen, from_py_object, module = "feixe._native")]
#[derive(Clone)]
pub(crate) struct Settings(library::Settings);

#[pymethods]
impl Settings {
    #[new]
    fn new(threshold_db: f64, levels: Vec<f64>, signal_bandwidth: Option<&str>, snr_db: Option<f64>) -> PyResult<Self> {
        let settings = library::Settings::default().with_threshold_db(threshold_db);
        let mut settings = settings.map_err(|error| bad_argument("threshold_db", error))?;
        for level in levels {
            settings = settings.with_level(level).map_err(|error| bad_argument("levels", error))?;
        }
        if let Some(width) = frequency("signal_bandwidth", signal_bandwidth)? {
            settings =
                settings.with_signal_bandwidth(width).map_err(|error| bad_argument("signal_bandwidth", error))?;
        }
        if let Some(snr_db) = snr_db {
            settings = settings.with_snr_db(snr_db).map_err(|error| bad_argument("snr_db", error))?;
        }
        Ok(Self(settings))
    }

    /// The report on a simulation with these settings.
    fn report(&self, scenario: Scenario, clean: bool) -> Report {
        let options = self.for_simulation(clean);
        Report::later(move |progress| library::report(&scenario.0, &options, progress))
    }
}

impl Settings {
    fn for_simulation(&self, clean: bool) -> SimulateOptions {
        let mut options = SimulateOptions::default();
        (options.settings, options.clean) = (self.0.clone(), clean);
        options
    }
}

#[derive(IntoPyObject)]
pub(crate) struct AngleDelayMap {
    is_of_elevation: bool,
    angle_deg: Doubles,
    delay_s: Doubles,
    power_db: Doubles,
}

fn map_of(Scan { map, .. }: &Scan) -> AngleDelayMap {
    let [angle_deg, delay_s, power_db] =
        [&map.angles_deg, &map.delays_s, &map.power_db].map(|values| Doubles::real(values.iter().copied()));
    AngleDelayMap { is_of_elevation: map.angle == ScanAngle::Elevation, angle_deg, delay_s, power_db }
}

/// The index of each of an array's links row by row, and the map of each of its scans.
type Array<Maps> = (Vec<usize>, Vec<Maps>);

#[derive(IntoPyObject)]
pub(crate) struct Simulation {
    json: String,
    warnings: String,
    ends: Vec<(String, String)>,
    frequencies_hz: Doubles,
    responses: Doubles,
    /// For each link, pairs of a delay and the power per second there.
    tails: Vec<Option<Doubles>>,
    arrays: Vec<Array<AngleDelayMap>>,
}

#[pyfunction]
pub(crate) fn simulate(
    py: Python,
    scenario: Scenario,
    settings: Settings,
    clean: bool,
    run: &Run,
) -> PyResult<Simulation> {
    run.wait(py, move |progress| {
        let simulation = library::simulate_with(&scenario.0, &settings.for_simulation(clean), progress)?;
        let (json, responses) = rayon::join(
            || json(&*simulation),
            || Doubles::complex(simulation.responses().iter().map(Response::values)),
        );
        let pairs = |tail: &Diffuse| Doubles::real(tail.profile.iter().flat_map(|&pair| <[f64; 2]>::from(pair)));
        Ok(Simulation {
            json,
            warnings: crate::values::json(&simulation.warnings),
            ends: simulation.links.iter().map(|link| (link.transmitter.clone(), link.receiver.clone())).collect(),
            frequencies_hz: Doubles::frequencies(simulation.band),
            responses,
            tails: simulation.iter().map(|link| link.tail().map(pairs)).collect(),
            arrays: simulation
                .arrays
                .iter()
                .map(|it| (it.links.clone(), it.scans.iter().map(map_of).collect()))
                .collect(),
        })
    })
}

/// Each path's figures, and the interactions of all paths one after another.
#[derive(IntoPyObject)]
pub(crate) struct Paths {
    /// Nine for each path.
    figures: Doubles,
    amplitudes: Doubles,
    routes: Vec<String>,
    counts: Vec<usize>,
    /// The kind, the surface and the material.
    words: Vec<[String; 3]>,
    points_m: Doubles,
}

#[pyfunction]
pub(crate) fn paths(py: Python, scenario: Scenario, ends: (String, String), at: Option<&str>) -> PyResult<Paths> {
    let at = frequency("frequency", at)?;
    wait(py, move || {
        let paths = library::paths(&scenario.0, &ends.0, &ends.1, at)?;
        let figures = |path: &TracedPath| {
            let [out, back] = [path.departure, path.arrival].map(|to| [to.azimuth_deg, to.elevation_deg]);
            [&[path.delay_s, path.wall_delay_s, path.length_m, path.gain_db, path.doppler_hz][..], &out, &back].concat()
        };
        let steps = || paths.iter().flat_map(|path| &path.interactions);
        Ok(Paths {
            figures: Doubles::real(paths.iter().flat_map(figures)),
            amplitudes: Doubles::complex([&paths.iter().map(TracedPath::amplitude).collect::<Vec<_>>()[..]]),
            routes: paths.iter().map(|path| path.route()).collect(),
            counts: paths.iter().map(|path| path.interactions.len()).collect(),
            words: steps()
                .map(|step| [format!("{:?}", step.kind).to_lowercase(), step.surface.clone(), step.material.clone()])
                .collect(),
            points_m: Doubles::real(steps().flat_map(|step| step.point_m)),
        })
    })
}

/// The step of delay, and the powers.
type Profile = (f64, Doubles);

fn profile_of(profile: &DelayProfile) -> Profile {
    (profile.step_s(), Doubles::real(profile.power().iter().copied()))
}

#[pyfunction]
pub(crate) fn profile(py: Python, start_hz: f64, stop_hz: f64, response: &[u8]) -> PyResult<Profile> {
    let values = complex_values(response);
    let band = Band::new(Frequency::from_hz(start_hz), Frequency::from_hz(stop_hz), values.len());
    let response = Response::new(band.map_err(|error| bad_argument("response", error))?, values);
    Ok(py.detach(|| profile_of(&library::profile(&response))))
}

/// The frequencies, H(f) and the delay profile.
type Curves = (Doubles, Doubles, Profile);

fn curves_of(Analysis { response, profile, .. }: &Analysis) -> Curves {
    (Doubles::frequencies(response.band()), Doubles::complex([response.values()]), profile_of(profile))
}

#[pyfunction]
pub(crate) fn analyze(
    py: Python,
    links: Vec<Source>,
    reading: Reading,
    settings: Settings,
    run: &Run,
) -> PyResult<(String, Vec<Curves>, Report)> {
    run.wait(py, move |progress| {
        let analyses = library::analyze_with(links.into_iter().map(|link| link.0), &reading.0, &settings.0, progress)?;
        let curves = analyses.sweeps.iter().map(|sweep| curves_of(&sweep.analysis)).collect();
        Ok((json(&*analyses), curves, Report::later(move |_| Ok(analyses.report()))))
    })
}

/// Each pair is the simulated side and then the measured one.
#[derive(IntoPyObject)]
pub(crate) struct Comparison {
    json: String,
    curves: Vec<(Curves, Curves)>,
    arrays: Vec<Array<(AngleDelayMap, AngleDelayMap)>>,
    report: Report,
}

fn handed_over(comparison: library::Comparison) -> Comparison {
    let curves = comparison.links.iter().map(|link| (curves_of(&link.simulated), curves_of(&link.measured))).collect();
    let maps = |scan: &ComparedScan| (map_of(&scan.simulated), map_of(&scan.measured));
    let arrays = comparison.arrays.iter().map(|it| (it.links.clone(), it.scans.iter().map(maps).collect())).collect();
    Comparison { json: json(&*comparison), curves, arrays, report: Report::later(move |_| Ok(comparison.report())) }
}

#[pyfunction]
pub(crate) fn compare(
    py: Python,
    scenario: Scenario,
    reading: Reading,
    settings: Settings,
    position_range: bool,
    position_uncertainty_m: Option<f64>,
    run: &Run,
) -> PyResult<Comparison> {
    let mut options = CompareOptions::default();
    options.settings = settings.0;
    options.position_range = position_range || position_uncertainty_m.is_some();
    options.position_uncertainty_m = position_uncertainty_m;
    run.wait(py, move |progress| {
        library::compare_with(&scenario.0.reading(&reading.0), &options, progress).map(handed_over)
    })
}

#[pyfunction]
pub(crate) fn compare_sweeps(
    py: Python,
    first: Source,
    second: Source,
    reading: Reading,
    settings: Settings,
) -> PyResult<Comparison> {
    wait(py, move || library::compare_sweeps(first.0, second.0, &reading.0, &settings.0).map(handed_over))
}

#[derive(IntoPyObject)]
pub(crate) struct Calibration {
    json: String,
    /// What each parameter belongs to.
    owners: Vec<String>,
    findings: Vec<String>,
    fitted: Scenario,
    report: Report,
}

#[pyfunction]
pub(crate) fn calibrate(
    py: Python,
    scenario: Scenario,
    thickness: bool,
    antennas: bool,
    leave_out: &str,
    run: &Run,
) -> PyResult<Calibration> {
    let mut options = CalibrateOptions::default();
    (options.thickness, options.antennas) = (thickness, antennas);
    options.leave_out = match leave_out {
        "receiver" => LeaveOut::Receiver,
        "transmitter" => LeaveOut::Transmitter,
        "nothing" => LeaveOut::Nothing,
        _ => return Err(bad_argument("leave_out", r#"give "receiver", "transmitter" or "nothing""#)),
    };
    run.wait(py, move |progress| {
        let calibration = library::calibrate_with(&scenario.0, &options, progress)?;
        Ok(Calibration {
            json: json(&*calibration),
            owners: calibration.parameters.iter().map(|parameter| parameter.owner()).collect(),
            findings: calibration.findings(),
            fitted: Scenario(calibration.fitted()?),
            report: Report::later(move |_| Ok(calibration.report())),
        })
    })
}

/// The name and the SVG of each of a map's metrics.
type Pictures = Vec<(String, String)>;

#[pyfunction]
pub(crate) fn coverage(
    py: Python,
    scenario: Scenario,
    settings: Settings,
    height_m: Option<f64>,
    spacing_m: Option<f64>,
    area_m: Option<[[f64; 2]; 2]>,
    run: &Run,
) -> PyResult<(String, Vec<Pictures>)> {
    let mut options = MapOptions::default();
    (options.settings, options.height_m, options.spacing_m, options.area_m) = (settings.0, height_m, spacing_m, area_m);
    run.wait(py, move |progress| {
        let coverage = library::map_with(&scenario.0, &options, progress)?;
        progress.begin("drawing", 0);
        Ok((json(&*coverage), coverage.maps.iter().map(|map| coverage.pictures(map)).collect()))
    })
}
