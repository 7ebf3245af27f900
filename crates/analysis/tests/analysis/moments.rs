//! The whole profile's moments, its decay time, and the lag between two profiles.

use analysis::{Agreement, Analyzer, Input, ProfileMoments, Settings, quantile};
use channel::{Band, Complex64, Response, power_to_db};

use crate::channels::{Dice, NS, assert_near, band, measured, shaped, simulated};

/// Where [`Dice::room`] begins.
const ONSET_S: f64 = 20.0 * NS;

/// The default band's resolution, with a quarter of its delay window.
fn short_band() -> Band {
    band(950e6, 1800e6, 401)
}

fn analyzer() -> Analyzer {
    Analyzer::new(short_band(), &Settings::default())
}

/// With noise that lies so far below the peak of the profile.
fn under_noise(dice: &mut Dice, room: &Response, range_db: f64) -> Response {
    let peak_over_mean = analyzer().profile(room).peak() * room.band().points() as f64 / room.mean_power();
    dice.noisy(room, range_db - power_to_db(peak_over_mean))
}

fn median(values: impl IntoIterator<Item = Option<f64>>) -> Option<f64> {
    quantile(values.into_iter().flatten(), 0.5)
}

#[test]
fn two_echoes_have_the_moments_of_two_points_widened_by_the_pulse() {
    // The power under a Hann window has a standard deviation of 1 / √3 samples.
    let pulse_s = short_band().delay_step_s() / 3f64.sqrt();
    for first_s in [0.0, 20.3 * NS, 300.0 * NS] {
        let echoes = [(first_s, 0.0), (first_s + 50.0 * NS, power_to_db(0.25))];
        let moments = analyzer().metrics(&Dice::new(1).echoes(short_band(), &echoes)).profile;
        assert_near(moments.mean_delay_s, first_s + 10.0 * NS, 0.01 * NS);
        assert_near(moments.rms_delay_spread_s, (20.0 * NS).hypot(pulse_s), 0.005 * NS);
        assert_eq!(moments.decay_time_s, None);
    }
}

#[test]
fn the_excess_delay_counts_from_the_first_peak_however_dense_the_echoes() {
    let first_s = |response: &Response| {
        let side = simulated(response);
        let figures = Agreement::of(&side, &side).profile;
        Some(figures.mean_delay_s?.simulated? - figures.mean_excess_delay_s?.simulated?)
    };
    let mut dice = Dice::new(6);
    for _ in 0..10 {
        let delay_s = dice.between(0.0, 60.0) * NS;
        let echoes = dice.echoes(short_band(), &[(delay_s, -15.0), (delay_s + 30.0 * NS, 0.0)]);
        assert_near(first_s(&echoes), delay_s, 0.02 * NS);
        // Echoes within a pulse of each other merge, so the peak may come a little late.
        let step_s = short_band().delay_step_s();
        assert_near(first_s(&dice.room(short_band(), 10.0 * NS)), ONSET_S + step_s, 2.5 * step_s);
    }
}

#[test]
fn an_exponential_tail_has_its_decay_time_as_mean_excess_delay_and_spread() {
    for decay_s in [8.0 * NS, 15.0 * NS, 30.0 * NS] {
        let mut dice = Dice::new(2);
        let rooms: Vec<_> = (0..100).map(|_| dice.room(short_band(), decay_s)).collect();
        let moments = analyzer().noisy_profile(Input::repeated(&rooms)).moments();
        // A hundred rooms of about sixty echoes that matter leave a scatter of 1.5%.
        assert_near(moments.mean_delay_s, ONSET_S + decay_s, 0.05 * decay_s);
        assert_near(moments.rms_delay_spread_s, decay_s, 0.05 * decay_s);
        assert_near(moments.decay_time_s, decay_s, 0.05 * decay_s);
    }
}

#[test]
fn the_figures_hold_as_noise_rises_while_those_of_the_taps_fall() {
    let mut dice = Dice::new(3);
    let rooms: Vec<_> = (0..25).map(|_| dice.room(short_band(), 17.0 * NS)).collect();
    let exact: Vec<_> = rooms.iter().map(simulated).collect();
    for (range_db, tolerance) in [(60.0, 0.01), (40.0, 0.02), (30.0, 0.05), (20.0, 0.15)] {
        let noisy: Vec<_> = rooms.iter().map(|room| measured(&under_noise(&mut dice, room, range_db))).collect();
        let pairs = || exact.iter().zip(&noisy);
        let kept = |of: fn(ProfileMoments) -> Option<f64>| {
            median(pairs().map(|(exact, noisy)| Some(of(noisy.metrics.profile)? / of(exact.metrics.profile)?)))
        };
        let judged = median(pairs().map(|(exact, noisy)| {
            let pair = Agreement::of(exact, noisy).profile.rms_delay_spread_s?;
            Some(pair.simulated? / pair.measured?)
        }));
        let taps = median(pairs().map(|(exact, noisy)| {
            Some(noisy.metrics.delays().rms_delay_spread_s? / exact.metrics.delays().rms_delay_spread_s?)
        }));
        assert_near(kept(|it| it.rms_delay_spread_s), 1.0, tolerance);
        assert_near(kept(|it| it.decay_time_s), 1.0, tolerance);
        // Set side by side, the model loses what the sweep loses.
        assert_near(judged, 1.0, tolerance / 2.0);
        assert!(range_db > 20.0 || 1.0 - taps.unwrap() > 2.0 * tolerance, "{taps:?}");
    }
}

#[test]
fn noise_alone_and_silence_have_no_moments() {
    let mut dice = Dice::new(4);
    for _ in 0..20 {
        let noise = Response::from_fn(short_band(), |_| dice.gaussian());
        assert_eq!(analyzer().noisy_profile(Input::measured(&noise)).moments(), ProfileMoments::default());
    }
    let silence = Response::from_fn(short_band(), |_| Complex64::ZERO);
    assert_eq!(analyzer().metrics(&silence).profile, ProfileMoments::default());
}

#[test]
fn the_lag_between_profiles_is_found_within_a_tenth_of_a_sample_at_any_gain() {
    let (mut dice, window_s) = (Dice::new(5), short_band().delay_window_s());
    for _ in 0..20 {
        let (room, lag_s) = (dice.room(short_band(), 15.0 * NS), dice.between(-0.49, 0.49) * window_s);
        let later = shaped(&room, |hz| Complex64::from_polar(1e-4, -std::f64::consts::TAU * hz * lag_s));
        let found_s = analyzer().profile(&dice.noisy(&later, 20.0)).lag_behind(&analyzer().profile(&room));
        assert_near(found_s, lag_s, 0.1 * short_band().delay_step_s());
        assert_eq!(analyzer().profile(&room).lag_behind(&analyzer().profile(&shaped(&room, |_| 0.0.into()))), None);
    }
}
