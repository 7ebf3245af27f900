//! CLEAN on echoes that are known.

use std::f64::consts::TAU;

use analysis::{Analyzer, Caution, CleanStop, Delays, Input, Settings};
use channel::{Band, Complex64, Response};

use crate::channels::{Dice, NS, assert_near, band, measured, shaped, simulated};

fn is_found(delays: &Delays, echoes: &[(f64, f64)], step_s: f64) -> bool {
    let is_near = |(tap, (delay_s, db)): (&analysis::Tap, &(f64, f64))| {
        (tap.delay_s - delay_s).abs() < 0.125 * step_s && (tap.power_db - db).abs() < 1.0
    };
    delays.taps.len() == echoes.len() && delays.taps.iter().zip(echoes).all(is_near)
}

/// Eight echoes down to −27 dB, from `closest` samples apart.
fn random_echoes(dice: &mut Dice, step_s: f64, closest: f64) -> Vec<(f64, f64)> {
    let (mut delay_s, strongest) = (dice.between(0.0, 20.0) * step_s, dice.between(0.0, 4.0) as usize);
    let echo = |index| {
        delay_s += step_s * closest * dice.between(0.0, 2.0).exp();
        (delay_s, if index == strongest { 0.0 } else { dice.between(-27.0, 0.0) })
    };
    (0..8).map(echo).collect()
}

/// How many of 100 random channels do not come back tap for tap.
fn misses(band: Band, closest: f64, exponent: f64, snr_db: f64) -> usize {
    let analyzer = Analyzer::new(band, &Settings::default());
    let is_missed = |&seed: &u64| {
        let mut dice = Dice::new(seed);
        let echoes = random_echoes(&mut dice, band.delay_step_s(), closest);
        let response = shaped(&dice.echoes(band, &echoes), |hz| (hz / 1e9).powf(-exponent).into());
        let metrics = analyzer.analyze(Input::measured(&dice.noisy(&response, snr_db))).metrics;
        !is_found(metrics.delays(), &echoes, band.delay_step_s())
    };
    (0..100).filter(is_missed).count()
}

#[test]
fn echoes_a_sample_and_a_half_apart_come_back_tap_for_tap() {
    assert_eq!(misses(Band::default(), 1.5, 0.0, 200.0), 0);
}

#[test]
fn an_echo_that_falls_with_frequency_is_still_one_tap() {
    assert_eq!(misses(band(2e9, 8e9, 1601), 1.5, 1.0, 200.0), 0);
}

#[test]
fn noise_moves_few_taps() {
    // Noise alone moves an echo at −27 dB by 0.5 dB RMS here, so some must miss. With the window kept, 7 do.
    assert!(misses(Band::default(), 3.0, 1.0, 20.0) <= 3);
}

#[test]
fn a_pulse_round_zero_is_no_late_echo() {
    for first_s in [-0.9 * NS, -0.3 * NS, 0.0, 0.2 * NS] {
        let echoes = [(first_s, 0.0), (30.0 * NS, -10.0)];
        let analysis = measured(&Dice::new(1).echoes(Band::default(), &echoes));
        assert!(is_found(analysis.metrics.delays(), &echoes, 0.1 * NS), "{:?}", analysis.metrics.delays());
        assert!(analysis.metrics.peaks.rms_delay_spread_s.unwrap() < 12.0 * NS);
        assert_eq!(analysis.cautions(), []);
    }
}

#[test]
fn it_stops_at_the_threshold_or_the_noise() {
    let mut dice = Dice::new(1);
    let echoes = [(20.0 * NS, 0.0), (50.0 * NS, -10.0), (80.0 * NS, -28.0), (110.0 * NS, -33.0)];
    let response = dice.echoes(Band::default(), &echoes);
    for (snr_db, taps, stop) in [(40.0, 3, CleanStop::Threshold), (0.0, 2, CleanStop::Noise)] {
        let metrics = measured(&dice.noisy(&response, snr_db)).metrics;
        assert!(is_found(metrics.delays(), &echoes[..taps], NS), "{:?}", metrics.delays());
        assert_eq!(metrics.clean_method.unwrap().stopped_by, stop);
    }
}

#[test]
fn a_template_takes_out_the_sounders_ringing() {
    let (band, echoes) = (Band::default(), [(20.0 * NS, 0.0), (33.3 * NS, -12.0)]);
    let sounder = |hz: f64| Complex64::cis(-TAU * hz * 15.0 * NS) * (3.0 + Complex64::cis(-TAU * hz * 6.0 * NS));
    let response = shaped(&Dice::new(1).echoes(band, &echoes), sounder);
    assert_eq!(simulated(&response).metrics.delays().taps.len(), 4);
    let template = channel::Response::from_fn(band, |f| sounder(f.hz()));
    let analyzer = Analyzer::new(band, &Settings::default()).with_template(template);
    let metrics = analyzer.analyze(Input::measured(&response)).metrics;
    assert!(is_found(metrics.delays(), &echoes, 0.1 * NS), "{:?}", metrics.delays());
    assert_eq!(metrics.clean_method.unwrap().template, "reference");
}

#[test]
fn repeated_sweeps_average_their_powers_whatever_the_phases() {
    let mut dice = Dice::new(1);
    let sweeps = [-3.0, -9.0].map(|db| dice.echoes(Band::default(), &[(20.0 * NS, 0.0), (60.0 * NS, db)]));
    let metrics = Analyzer::new(Band::default(), &Settings::default()).analyze(Input::repeated(&sweeps)).metrics;
    assert_eq!(metrics.delays().taps.len(), 2);
    assert_near(metrics.delays().taps[1].power_db, -5.04, 0.02);
}

#[test]
fn clean_stops_at_its_limit_of_echoes_and_says_so() {
    let mut dice = Dice::new(0);
    let echoes_everywhere = simulated(&Response::from_fn(band(1e9, 2e9, 8001), |_| dice.gaussian()));
    assert!((1500..=2000).contains(&echoes_everywhere.metrics.delays().taps.len()));
    assert!(echoes_everywhere.cautions().contains(&Caution::TapLimit));
}
