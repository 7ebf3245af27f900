//! Arrays: echoes whose directions are known, and matrices whose singular values are.

use std::f64::consts::TAU;

use analysis::{ArrayEcho, ArrayScan, ArrayShape, ChannelMatrix, ScanAngle, ScanError};
use channel::{Band, Complex64, Response, SPEED_OF_LIGHT_M_S, db_to_amplitude};

use crate::channels::{Dice, NS, assert_near, band};

const STEP_M: f64 = 0.08;

#[derive(Clone, Copy, Debug)]
struct Source {
    delay_s: f64,
    azimuth_deg: f64,
    elevation_deg: f64,
    gain_db: f64,
}

impl Source {
    fn direction(&self) -> [f64; 3] {
        let (azimuth, elevation) = (self.azimuth_deg.to_radians(), self.elevation_deg.to_radians());
        [azimuth.cos() * elevation.cos(), azimuth.sin() * elevation.cos(), elevation.sin()]
    }

    fn degrees_from(&self, echo: &ArrayEcho) -> f64 {
        self.direction().iter().zip(echo.direction()).map(|(a, b)| a * b).sum::<f64>().min(1.0).acos().to_degrees()
    }
}

fn grid(counts: [usize; 3]) -> Vec<[f64; 3]> {
    let place = |index: usize| [index % counts[0], index / counts[0] % counts[1], index / counts[0] / counts[1]];
    let centred = |at: [usize; 3]| [0, 1, 2].map(|axis| (at[axis] as f64 - (counts[axis] - 1) as f64 / 2.0) * STEP_M);
    (0..counts.iter().product()).map(place).map(centred).collect()
}

fn circle(count: usize, radius_m: f64) -> Vec<[f64; 3]> {
    (0..count)
        .map(|at| (TAU * at as f64 / count as f64).sin_cos())
        .map(|(y, x)| [x * radius_m, y * radius_m, 0.0])
        .collect()
}

/// Spherical waves that fall with frequency as in free space, or else flat plane waves, with noise 20 dB down.
fn scan(dice: &mut Dice, band: Band, positions: &[[f64; 3]], sources: &[Source], is_near: bool) -> ArrayScan {
    let gains: Vec<_> =
        sources.iter().map(|it| Complex64::from_polar(db_to_amplitude(it.gain_db), dice.between(0.0, TAU))).collect();
    let sweep = |position: &[f64; 3]| {
        let term = |hz: f64, source: &Source| {
            let range_m = if is_near { source.delay_s * SPEED_OF_LIGHT_M_S } else { 1e6 };
            let apart = source.direction().into_iter().zip(position).map(|(towards, own)| towards * range_m - own);
            let distance_m = apart.map(|it| it * it).sum::<f64>().sqrt();
            let size = if is_near { range_m / distance_m * band.centre().hz() / hz } else { 1.0 };
            Complex64::from_polar(size, -TAU * hz * (source.delay_s + (distance_m - range_m) / SPEED_OF_LIGHT_M_S))
        };
        let clean =
            Response::from_fn(band, |f| sources.iter().zip(&gains).map(|(it, gain)| gain * term(f.hz(), it)).sum());
        dice.noisy(&clean, 20.0)
    };
    let sweeps: Vec<Response> = positions.iter().map(sweep).collect();
    ArrayScan::new(positions, &Vec::from_iter(&sweeps), [0.0, 5.0, 0.0], 0.0).unwrap()
}

#[test]
fn echoes_a_beamwidth_or_a_sample_apart_come_back_within_2_degrees_and_200_ps() {
    let (mut dice, band) = (Dice::new(7), band(950e6, 1800e6, 401));
    let trials = std::env::var("FEIXE_TRIALS").map_or(4, |count| count.parse().unwrap());
    // Each array with the azimuths and elevations that it tells.
    let arrays = [
        ("line", grid([12, 1, 1]), [50.0, 110.0], [0.0, 1e-9]),
        ("level square", grid([8, 8, 1]), [-180.0, 180.0], [15.0, 40.0]),
        ("upright square", grid([6, 1, 6]), [45.0, 105.0], [-30.0, 30.0]),
        ("circle", circle(24, 0.3), [-180.0, 180.0], [15.0, 40.0]),
        ("cube", grid([3, 3, 3]), [-180.0, 180.0], [-40.0, 40.0]),
    ];
    let mut failures = Vec::new();
    for (name, positions, azimuths, elevations) in arrays {
        let beamwidth_deg = scan(&mut dice, band, &positions, &[], true).layout().beamwidth_deg;
        let mut worst = [0.0f64; 3];
        for trial in 0..trials {
            let first = Source {
                delay_s: dice.between(10.0, 60.0) * NS,
                azimuth_deg: dice.between(azimuths[0], azimuths[1]),
                elevation_deg: dice.between(elevations[0], elevations[1]),
                gain_db: 0.0,
            };
            let [aside_db, behind_db] = [0, 1].map(|_| dice.between(-10.0, 0.0));
            let azimuth_deg = first.azimuth_deg + beamwidth_deg / first.elevation_deg.to_radians().cos();
            let aside = Source { azimuth_deg, gain_db: aside_db, ..first };
            let behind = Source { delay_s: first.delay_s + band.delay_step_s(), gain_db: behind_db, ..first };
            let sources = [first, aside, behind];
            let echoes = scan(&mut dice, band, &positions, &sources, trial % 2 == 0).echoes(30.0, 20);
            let errors = sources.map(|source| {
                let errors = |it: &ArrayEcho| {
                    [
                        source.degrees_from(it),
                        (it.delay_s - source.delay_s).abs() / NS,
                        (it.gain_db - source.gain_db).abs(),
                    ]
                };
                echoes.iter().map(errors).min_by(|a, b| (a[0] + 10.0 * a[1]).total_cmp(&(b[0] + 10.0 * b[1]))).unwrap()
            });
            if echoes.len() == 3 && errors.iter().all(|it| it[0] < 2.0 && it[1] < 0.2 && it[2] < 1.5) {
                worst = [0, 1, 2].map(|kind| errors.iter().map(|it| it[kind]).fold(worst[kind], f64::max));
            } else {
                failures.push(format!("{name}: errors of {errors:.2?}, as {sources:?} gave {echoes:?}"));
            }
        }
        println!(
            "{name}, {beamwidth_deg:.0}° wide: {:.2}°, {:.3} ns, {:.2} dB, but for failures",
            worst[0], worst[1], worst[2]
        );
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn an_echo_has_its_phase_and_its_curvature_and_noise_has_no_echo() {
    let (band, positions) = (Band::default(), grid([6, 6, 1]));
    let free_space = |position: &[f64; 3]| {
        let distance_m = (position[0] - 2.0).hypot(position[1] + 1.5);
        Response::from_fn(band, |f| {
            Complex64::from_polar(f.wavelength_m() / distance_m, -f.wavenumber_rad_m() * distance_m)
        })
    };
    let sweeps: Vec<_> = positions.iter().map(free_space).collect();
    let echoes = ArrayScan::new(&positions, &Vec::from_iter(&sweeps), [0.0; 3], 0.0).unwrap().echoes(40.0, 20);
    let [echo] = echoes[..] else { panic!("{echoes:#?}") };
    assert!((echo.amplitude() / free_space(&[0.0; 3]).values()[800] - 1.0).norm() < 0.01, "{echo:?}");
    assert_near(echo.curvature_per_m, 0.4, 0.01);

    let mut dice = Dice::new(8);
    let noise: Vec<_> = positions.iter().map(|_| Response::from_fn(band, |_| dice.gaussian())).collect();
    assert_eq!(ArrayScan::new(&positions, &Vec::from_iter(&noise), [0.0; 3], 0.0).unwrap().echoes(30.0, 20), []);
}

#[test]
fn the_map_peaks_at_the_echo_and_shows_a_line_its_mirror_image() {
    let source = Source { delay_s: 40.0 * NS, azimuth_deg: 61.0, elevation_deg: 0.0, gain_db: -50.0 };
    for (counts, azimuths) in [([6, 6, 1], vec![61.0]), ([8, 1, 1], vec![-61.0, 61.0])] {
        let scan = scan(&mut Dice::new(9), Band::default(), &grid(counts), &[source], true);
        let map = scan.map(scan.span_s(30.0));
        let peak_db = map.power_db.iter().copied().fold(f64::MIN, f64::max);
        let peaks = map.power_db.iter().enumerate().filter(|(_, db)| **db > peak_db - 1e-6).map(|(cell, _)| cell);
        let (rows, angles): (Vec<_>, Vec<_>) = peaks.map(|cell| (cell / 180, map.angles_deg[cell % 180])).unzip();
        assert_eq!((map.angle, angles), (ScanAngle::Azimuth, azimuths));
        assert_near(map.delays_s[rows[0]], source.delay_s, 0.3 * NS);
        assert_near(peak_db, -50.0, 0.3);
        assert_near(scan.beam_db(source.direction(), source.delay_s), -50.0, 0.1);
    }
}

#[test]
fn each_shape_says_what_it_cannot_tell() {
    let layout = |band, positions: &[[f64; 3]]| scan(&mut Dice::new(1), band, positions, &[], true).layout().clone();
    for (counts, shape, words) in [
        ([4, 1, 1], ArrayShape::Line, "cone"),
        ([1, 1, 4], ArrayShape::Line, "no azimuth"),
        ([4, 4, 1], ArrayShape::Plane, "above from below"),
        ([4, 1, 4], ArrayShape::Plane, "front from back. Each echo is given on the side of azimuth 90°"),
    ] {
        let layout = layout(Band::default(), &grid(counts));
        assert!(
            layout.shape == shape && layout.ambiguities.len() == 1 && layout.ambiguities[0].contains(words),
            "{layout:?}"
        );
    }
    assert_eq!(layout(Band::default(), &grid([2, 2, 2])).ambiguities, [""; 0]);
    let sparse = layout(band(5.0e9, 5.1e9, 101), &grid([2, 2, 2]));
    assert_near(sparse.grating_above_hz, SPEED_OF_LIGHT_M_S / (2.0 * STEP_M), 1.0);
    assert!(sparse.ambiguities[0].contains("may be given at a grating lobe"));

    let flat = Response::from_fn(Band::default(), |_| Complex64::ONE);
    let refusal = |apart_m| ArrayScan::new(&[[0.0; 3], [apart_m, 0.0, 0.0]], &[&flat; 2], [0.0; 3], 0.0).unwrap_err();
    assert!(matches!([refusal(1e-4), refusal(500.0)], [ScanError::TooSmall, ScanError::TooLarge(_)]));
}

#[test]
fn a_keyhole_and_a_unitary_matrix_have_the_capacities_of_their_closed_forms() {
    let band = band(1e9, 2e9, 11);
    let matrix = |phase: fn(f64, f64) -> f64| -> Vec<Response> {
        let entry = |at: i32| Complex64::from_polar(1e-3, TAU * phase(f64::from(at / 4), f64::from(at % 4)));
        (0..12).map(|at| Response::from_fn(band, |_| entry(at))).collect()
    };
    let mimo = |responses: &[Response]| ChannelMatrix::new(4, Vec::from_iter(responses)).unwrap().mimo(20.0).unwrap();

    let keyhole = mimo(&matrix(|row, column| 0.1 * row + 0.3 * column));
    assert_near(keyhole.capacity_bit_s_hz, 301f64.log2(), 1e-9);
    assert_near(keyhole.power_db, -60.0, 1e-9);
    assert_eq!(keyhole.singular_values_db[1..], [None, None]);
    assert!((keyhole.receive_correlation.unwrap().get(1, 0) - Complex64::cis(TAU * 0.1)).norm() < 1e-9);
    assert!((keyhole.transmit_correlation.unwrap().get(1, 0) - Complex64::cis(TAU * 0.3)).norm() < 1e-9);

    let unitary = mimo(&matrix(|row, column| row * column / 4.0));
    assert_near(unitary.outage_capacity_bit_s_hz, 3.0 * 101f64.log2(), 1e-9);
    unitary.singular_values_db.iter().for_each(|&db| assert_near(db, 6.0206, 1e-4));
    assert_near(unitary.receive_correlation.unwrap().mean(), 0.0, 1e-9);
}
