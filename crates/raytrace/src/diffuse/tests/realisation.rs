//! The response that is drawn from a profile.

use super::*;

#[test]
fn a_wide_band_has_the_expected_power_and_a_narrow_one_fades_about_it() {
    let mut profile = profile(&launch(&room(&[wall(5.0, 8.0, 0.7)]), 1024), TO);
    let narrow = Band::new(Frequency::from_hz(2.2e9), Frequency::from_hz(2.201e9), 5).unwrap();
    let mut shares = Vec::new();
    for seed in 0..600 {
        profile.seed = seed;
        shares.push(realise(&profile, narrow).mean_power() / profile.power_over(narrow));
        if seed < 5 {
            assert_close(realise(&profile, band()).mean_power(), profile.mean_power(), 1e-9);
        }
    }
    // Rayleigh's law, within three standard errors.
    assert_close(shares.iter().sum::<f64>() / 600.0, 1.0, 0.125);
    assert_close(shares.iter().filter(|&&share| share < 0.5).count() as f64 / 600.0, 1.0 - (-0.5f64).exp(), 0.155);
}

#[test]
fn a_realisation_is_the_same_on_any_threads_and_has_one_shape_on_any_number_of_points() {
    let scene = room(&[wall(5.0, 8.0, 0.7), wall(2.7, 0.02, 0.4)]);
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| profile(&launch(&scene, 2048), TO))
    });
    let response = realise(&one, band());
    assert_eq!(response, realise(&three, band()));
    let sparse = realise(&one, Band::new(band().start(), band().stop(), 21).unwrap());
    let scale = (response.values()[0] / sparse.values()[0]).norm();
    for (sparse, dense) in sparse.values().iter().zip(response.values().iter().step_by(20)) {
        assert!((sparse * scale - dense).norm() < 1e-9 * response.mean_power().sqrt());
    }
}

#[test]
fn a_realisation_fades_smoothly_as_the_receiver_moves() {
    let tail = launch(&room(&[wall(5.0, 100.0, 0.7), wall(2.7, 0.02, 0.4)]), 2048);
    let here = realise(&profile(&tail, TO), band());
    for wavelengths in [0.001, 0.01, 0.1, 0.25, 0.5, 3.0] {
        let moved = TO + Vector::new(0.6, 0.0, 0.8) * wavelengths * band().centre().wavelength_m();
        let there = realise(&profile(&tail, moved), band());
        let change: f64 = here.values().iter().zip(there.values()).map(|(a, b)| (a - b).norm_sqr()).sum();
        // Waves from all round correlate as sin(kd) / kd.
        let expected = 2.0 * (1.0 - (2.0 * PI * wavelengths).sin() / (2.0 * PI * wavelengths));
        assert_close(change / (here.mean_power() * band().points() as f64), expected, 0.4);
    }
}
