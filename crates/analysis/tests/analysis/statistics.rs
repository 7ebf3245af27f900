//! The figures that papers quote: the K-factor, the delay window and interval, and the close-in law.

use analysis::{Analyzer, Input, Metrics, PathLoss, Settings};
use channel::{Band, Complex64, Response, amplitude_to_db, db_to_amplitude};

use crate::channels::{Dice, NS, assert_near, band, measured, shaped};

/// A steady echo and Gaussian scatter that is independent from one frequency to the next.
fn rician(dice: &mut Dice, band: Band, k_db: f64) -> Response {
    let steady = dice.echoes(band, &[(20.0 * NS, k_db)]);
    Response::new(band, steady.values().iter().map(|value| value + dice.gaussian()).collect())
}

fn metrics(response: &Response) -> Metrics {
    Analyzer::new(response.band(), &Settings::default()).metrics(response)
}

#[test]
fn k_factors_from_0_to_15_db_come_back_within_1_db() {
    let mut dice = Dice::new(1);
    for k_db in [0.0, 3.0, 6.0, 9.0, 12.0, 15.0] {
        // Near Rayleigh fading the moments of 1601 samples scatter by over half a decibel, whatever computes them.
        for (points, sweeps, least) in [(1601, 100, if k_db < 5.0 { 80 } else { 100 }), (16001, 10, 10)] {
            let band = band(950e6, 1800e6, points);
            let error = |_| (metrics(&rician(&mut dice, band, k_db)).k_factor_db.unwrap_or(-99.0) - k_db).abs();
            let within = (0..sweeps).map(error).filter(|&error_db| error_db < 1.0).count();
            println!("K = {k_db} dB on {points} points: {within} of {sweeps} sweeps");
            assert!(within >= least);
        }
    }
}

#[test]
fn the_corrected_k_factor_ignores_the_fall_with_frequency_and_the_noise() {
    let (mut dice, band) = (Dice::new(2), Band::default());
    let scatter: Vec<_> = (0..600).map(|tap| ((30.0 + f64::from(tap) * 1.3) * NS, -27.78)).collect();
    let channel = dice.echoes(band, &[&scatter[..], &[(20.0 * NS, 15.0)]].concat());
    let falling = shaped(&channel, |hz| (1e9 / hz).into());
    let found = measured(&dice.noisy(&falling, 15.0)).metrics;
    assert!(found.k_factor_db.unwrap() < 10.0);
    assert_near(found.corrected_k_factor_db, 15.0, 1.0);
    assert_near(metrics(&falling).corrected_k_factor_db, 15.0, 0.5);
}

#[test]
fn a_k_factor_needs_fading_and_no_particular_level() {
    let band = Band::default();
    assert_eq!(metrics(&Dice::new(3).echoes(band, &[(20.0 * NS, 0.0)])).k_factor_db, None);
    assert_eq!(metrics(&Response::from_fn(band, |_| Complex64::ZERO)).corrected_k_factor_db, None);
    let sweep = rician(&mut Dice::new(4), band, 8.0);
    let faint = shaped(&sweep, |_| db_to_amplitude(-2000.0).into());
    assert_near(metrics(&faint).k_factor_db, metrics(&sweep).k_factor_db.unwrap(), 1e-6);
}

#[test]
fn an_exponential_profile_has_the_windows_and_intervals_of_its_closed_form() {
    let (mut dice, band, decay_s) = (Dice::new(5), Band::default(), 60.0 * NS);
    let taps: Vec<_> = (0..500).map(|tap| f64::from(tap) * band.delay_step_s()).collect();
    let taps: Vec<_> = taps.iter().map(|age_s| (50.0 * NS + age_s, -4.343 * age_s / decay_s)).collect();
    let mut sweep = |_| {
        let clean = dice.echoes(band, &taps);
        dice.noisy(&clean, 20.0)
    };
    let sweeps: Vec<_> = (0..40).map(&mut sweep).collect();
    let found = Analyzer::new(band, &Settings::default().with_threshold_db(3.0).unwrap())
        .analyze(Input::repeated(&sweeps))
        .metrics;
    for (percent, window_s) in found.delay_window_s.iter() {
        let share = f64::from(percent) / 100.0;
        assert_near(window_s, decay_s * ((1.0 + share) / (1.0 - share)).ln(), 0.05 * window_s.unwrap());
    }
    for (depth_db, interval_s) in found.delay_interval_s.iter() {
        assert_near(interval_s, decay_s * f64::from(depth_db) / 4.343, 0.15 * interval_s.unwrap());
    }
}

#[test]
fn an_interval_that_would_end_in_the_noise_is_undefined() {
    let mut dice = Dice::new(6);
    let echoes = dice.echoes(Band::default(), &[(20.0 * NS, 0.0), (70.0 * NS, -6.0)]);
    let found = measured(&dice.noisy(&echoes, -7.0)).metrics.delay_interval_s;
    assert_near(found.at(9), 52.0 * NS, 1.5 * NS);
    assert_eq!(found.at(15), None);
}

#[test]
fn the_close_in_law_is_anchored_in_free_space() {
    let band = Band::default();
    let at_1m = Response::from_fn(band, |it| (it.wavelength_m() / (4.0 * std::f64::consts::PI)).into()).mean_power();
    let links =
        |gain_db: f64| [2.0, 5.0, 11.0].map(|m: f64| (m, gain_db + amplitude_to_db(at_1m.sqrt() / m.powf(1.5))));
    let law = PathLoss::fit_on(band, 7.0, links(7.0)).unwrap().close_in.unwrap();
    assert_near(law.exponent, 3.0, 1e-3);
    assert_near(law.shadowing_db, 0.0, 1e-2);
    // A loss that all links share moves the free intercept, and the close-in exponent.
    let lossy = PathLoss::fit_on(band, 0.0, links(-6.0)).unwrap();
    assert_near(lossy.exponent, 3.0, 1e-9);
    assert!(lossy.close_in.unwrap().exponent > 3.5);
}
