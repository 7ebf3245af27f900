//! Rough walls and clutter.

use super::*;

#[test]
fn smooth_walls_have_no_tail() {
    let scene = room(&[wall(5.0, 0.1, 0.0)]);
    assert!(Tail::launch(&scene, band(), FROM, &Antenna::default(), &TailSettings::default()).is_none());
}

fn any_direction(random: &mut random::Random) -> Vector {
    random::around(&Vector::z(), 2.0 * random.uniform() - 1.0, random.uniform())
}

fn reflectance(material: &Material, cos: f64) -> f64 {
    let [te, tm] = material.coefficients(band().centre(), cos, Side::Front).reflection;
    (te.norm_sqr() + tm.norm_sqr()) / 2.0
}

fn throughout(tail: &Tail) -> [TailProfile; 12] {
    places().map(|to| profile(tail, to))
}

fn mean_between(profiles: &[TailProfile], start_ns: usize, end_ns: usize) -> f64 {
    profiles.iter().map(|profile| power_between(profile, start_ns, end_ns)).sum::<f64>() / profiles.len() as f64
}

/// The time in which the tail in a room of one material falls by e, between two spans of this width.
fn decay_ns(material: &Material, width_ns: usize) -> f64 {
    let profiles = throughout(&launch(&room(std::slice::from_ref(material)), 16_384));
    let [early, late] = [30, 30 + width_ns].map(|start_ns| mean_between(&profiles, start_ns, start_ns + width_ns));
    width_ns as f64 / (early / late).ln()
}

#[test]
fn a_closed_room_decays_as_eyring_says() {
    for material in [wall(5.0, 3.0, 1.0), wall(5.0, 8.0, 0.6), wall(5.0, 25.0, 0.8), wall(5.0, 100.0, 1.0)] {
        let cosines = (0..1000).map(|step| (f64::from(step) + 0.5) / 1000.0);
        let albedo = cosines.map(|cos| 2.0 * cos * reflectance(&material, cos)).sum::<f64>() / 1000.0;
        let eyring_ns = 1e9 * 4.0 * VOLUME_M3 / (SPEED_OF_LIGHT_M_S * AREA_M2 * -albedo.ln());
        let decay_ns = decay_ns(&material, (3.0 * eyring_ns).min(150.0) as usize);
        println!("albedo {albedo:.2}: {decay_ns:.2} ns, Eyring {eyring_ns:.2} ns");
        assert_close(decay_ns, eyring_ns, 0.15);
    }
}

/// Eyring's formula gives every flight the mean length, which fails where one bounce takes most of the power.
#[test]
fn an_absorbing_room_decays_as_a_plain_random_walk_does() {
    const WIDTH_NS: usize = 17;
    let (concrete, mut random, mut energy) = (wall(5.24, 0.09, 1.0), random::Random::new(5), [0.0; 2]);
    for _ in 0..20_000 {
        let (mut point, mut direction, mut power, mut time_ns) = (FROM, any_direction(&mut random), 1.0, 0.0);
        while time_ns < 30.0 + 2.0 * WIDTH_NS as f64 {
            let reach_m =
                |axis: usize| (if direction[axis] > 0.0 { ROOM[axis] } else { 0.0 } - point[axis]) / direction[axis];
            let axis = (0..3).min_by(|&a, &b| reach_m(a).total_cmp(&reach_m(b))).unwrap();
            let end_ns = time_ns + 1e9 * reach_m(axis) / SPEED_OF_LIGHT_M_S;
            for (energy, start_ns) in energy.iter_mut().zip([30.0, 30.0 + WIDTH_NS as f64]) {
                *energy += power * (end_ns.min(start_ns + WIDTH_NS as f64) - time_ns.max(start_ns)).max(0.0);
            }
            (point, time_ns) = (point + direction * reach_m(axis), end_ns);
            power *= reflectance(&concrete, direction[axis].abs());
            let inwards = Vector::ith(axis, -direction[axis].signum());
            // Reciprocity has a wall scatter most towards the angles from which it reflects most.
            direction = loop {
                let leaving = (inwards + any_direction(&mut random)).normalize();
                if random.uniform() < reflectance(&concrete, leaving[axis].abs()) {
                    break leaving;
                }
            };
        }
    }
    let (decay_ns, walk_ns) = (decay_ns(&concrete, WIDTH_NS), WIDTH_NS as f64 / (energy[0] / energy[1]).ln());
    println!("{decay_ns:.2} ns, random walk {walk_ns:.2} ns");
    assert_close(decay_ns, walk_ns, 0.05);
}

/// The share of the energy sent that is in the room after 150 ns.
fn late_share(scene: &Scene) -> f64 {
    let share = mean_between(&throughout(&launch(scene, 32_768)), 150, 350) / power_of_a_full_room(200);
    println!("{share:.3} of the energy");
    share
}

#[test]
fn a_lossless_room_neither_gains_nor_loses_energy() {
    let mut directive = metal(0.8);
    directive.lobe = Lobe::Directive(4);
    for material in [metal(1.0), metal(0.6), directive] {
        assert_close(late_share(&room(&[material])), 1.0, 0.05);
    }
}

fn furnished(material: Material, share: f64) -> Scene {
    room(&[material]).with_clutter(Clutter::everywhere(share)).unwrap()
}

#[test]
fn clutter_absorbs_nothing() {
    assert_close(late_share(&furnished(metal(0.0), 0.25)), 1.0, 0.05);
}

#[test]
fn clutter_hides_its_share_of_a_wall_that_takes_everything() {
    let profile = profile(&launch(&furnished(wall(1.0, 0.0, 0.0), 0.8), 8192), TO);
    let decay_ns = 100.0 / (power_between(&profile, 30, 130) / power_between(&profile, 130, 230)).ln();
    assert_close(decay_ns, 1e9 * 4.0 * VOLUME_M3 / (SPEED_OF_LIGHT_M_S * AREA_M2 * -0.8f64.ln()), 0.1);
}

#[test]
fn the_tail_holds_only_what_the_mirrored_rays_have_lost() {
    let scattering = 0.2f64;
    let tail = launch(&room(&[metal(scattering)]), 65_536);
    let bounces = 100e-9 * SPEED_OF_LIGHT_M_S * AREA_M2 / (4.0 * VOLUME_M3);
    let lost = 1.0 - (1.0 - scattering * scattering).powf(bounces);
    assert_close(mean_between(&throughout(&tail), 80, 120), lost * power_of_a_full_room(40), 0.08);
}

#[test]
fn a_receiver_beside_a_wall_gets_the_same_even_field() {
    let tail = launch(&room(&[metal(1.0)]), 8192);
    for height_m in [1e-3, 0.05, 0.4] {
        let power = power_between(&profile(&tail, Point::new(4.0, 2.0, height_m)), 100, 350);
        assert_close(power, power_of_a_full_room(250), 0.08);
    }
}

#[test]
fn one_plate_scatters_as_the_integral_over_it_says() {
    const STEPS: usize = 100;
    let element = |cell: usize, to: Point| {
        let [u, v] = [cell / STEPS, cell % STEPS].map(|step| (step as f64 + 0.5) / STEPS as f64);
        let point = Point::new(u * ROOM[0], v * ROOM[1], 0.0);
        let [lit, seen] = [FROM, to].map(|end| end.z / (end - point).norm().powi(3));
        lit / (4.0 * PI) * seen / PI * ROOM[0] * ROOM[1] / (STEPS * STEPS) as f64
    };
    let expected =
        |to: Point| 0.25 * 0.5 * aperture_m2() * (0..STEPS * STEPS).map(|cell| element(cell, to)).sum::<f64>();
    let tail = launch(&Scene::new(vec![section(2, 0.0, 0)], vec![metal(0.5)]).unwrap(), 131_072);
    // One receiver meets few of the rays, so the mean is taken over a ceiling of them. Its noise is about 1%.
    let places = (0..48).map(|at| Point::new(0.8 * f64::from(at % 8), 0.8 * f64::from(at / 8), TO.z));
    let mean = places.map(|to| profile(&tail, to).mean_power() / expected(to)).sum::<f64>() / 48.0;
    println!("{mean:.4} of the integral");
    assert_close(mean, 1.0, 0.03);
    let profile = profile(&tail, TO);
    assert_close(
        profile.binned(0.7e-9, band(), &[1.0 / POINTS as f64; POINTS]).iter().sum(),
        profile.mean_power(),
        1e-6,
    );
    let direct_s = (TO - FROM).norm() / SPEED_OF_LIGHT_M_S;
    assert!(profile.samples().all(|(delay_s, _)| delay_s >= direct_s));
}

#[test]
fn scattered_power_passes_through_walls_but_not_through_metal() {
    assert_close(late_share(&room(&[metal(1.0), wall(2.5, 0.0, 0.5)])), 1.0, 0.08);
    assert_eq!(profile(&launch(&room(&[metal(1.0), metal(1.0)]), 8192), TO).mean_power(), 0.0);
}

#[test]
fn the_profile_converges_as_rays_are_added() {
    let scene = room(&[wall(6.0, 1.0, 0.6), wall(2.7, 0.02, 0.4)]);
    let powers = |rays| {
        throughout(&launch(&scene, rays))
            .map(|profile| [15, 25, 35, 45, 55].map(|start_ns| power_between(&profile, start_ns, start_ns + 10)))
    };
    let finest = powers(131_072);
    let [coarse, fine, finer] = [256, 2048, 16_384].map(|rays| {
        let powers = powers(rays);
        let ratios = powers.as_flattened().iter().zip(finest.as_flattened()).map(|(a, b)| a / b);
        (ratios.map(|ratio| channel::power_to_db(ratio).powi(2)).sum::<f64>() / 60.0).sqrt()
    });
    println!("RMS error {coarse:.2}, {fine:.2}, {finer:.2} dB");
    // A measured bin holds four independent samples, and so fades by 2.3 dB. The default is to add little to that.
    assert!(fine < coarse / 1.5 && finer < fine / 1.5 && finer < 2.3 / 2.0);
}

#[test]
fn a_link_gives_the_profile_of_other_materials_without_a_new_trace() {
    let other = [wall(7.0, 1.5, 0.7), wall(3.5, 0.01, 0.3)];
    let (tail, optics) =
        (launch(&room(&[wall(5.0, 1.0, 0.5), wall(2.7, 0.03, 0.5)]), 65_536), TailOptics::new(&other, band()));
    let again = places().map(|to| tail.link(to, &Antenna::default(), 8000).profile(&optics));
    let traced = throughout(&launch(&room(&other), 65_536));
    assert_close(mean_between(&again, 0, 80), mean_between(&traced, 0, 80), 0.05);
    assert_close(mean_between(&again, 40, 80), mean_between(&traced, 40, 80), 0.1);
}
