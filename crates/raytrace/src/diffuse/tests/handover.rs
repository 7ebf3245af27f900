//! Exact paths and rays as one account of energy.

use super::*;
use crate::{Pattern, Polarization, Synthesizer, Tracer};

const WINDOWS_NS: [usize; 4] = [0, 45, 90, 200];

type End = (Point, Antenna);

fn plain(position: Point) -> End {
    (position, Antenna::default())
}

/// The rays that take over from exact paths of `depth`.
fn remainder(scene: &Scene, (from, antenna): &End, depth: usize) -> Tail {
    let settings = TailSettings { max_delay_s: 300e-9, beyond: Some(Limits::specular(depth)), ..Default::default() };
    Tail::launch(scene, band(), *from, antenna, &settings).unwrap()
}

/// For each receiver, the power of exact paths and rays together between each two of `edges_ns`.
fn windows(scene: &Scene, from: &End, to: &[End], depth: usize, edges_ns: &[usize]) -> Vec<Vec<f64>> {
    let positions: Vec<Point> = to.iter().map(|(position, _)| *position).collect();
    let links = Tracer::new(scene, Limits::specular(depth)).unwrap().trace(from.0, &positions).unwrap();
    let (synthesizer, tail) = (Synthesizer::new(scene, band()), remainder(scene, from, depth));
    let link = |(paths, (position, antenna)): (&Vec<crate::Path>, &End)| {
        let rays = tail.profile(*position, antenna);
        let window = |edges: &[usize]| {
            let is_within =
                |path: &&crate::Path| (edges[0]..edges[1]).contains(&((path.delay_s() * 1e9).round() as usize));
            let exact = paths.iter().filter(is_within).map(|path| synthesizer.mean_power(path, &from.1, antenna));
            exact.sum::<f64>() + power_between(&rays, edges[0], edges[1])
        };
        edges_ns.windows(2).map(window).collect()
    };
    links.iter().zip(to).map(link).collect()
}

/// In each window the links differ by no more than the rays' noise, and that mostly averages out.
#[track_caller]
fn assert_alike(these: &[Vec<f64>], those: &[Vec<f64>]) {
    for window in 0..these[0].len() {
        let errors: Vec<f64> =
            these.iter().zip(those).map(|(a, b)| channel::power_to_db(a[window] / b[window])).collect();
        let [mean, square] =
            [1, 2].map(|order| errors.iter().map(|db| db.powi(order)).sum::<f64>() / errors.len() as f64);
        println!("window {window}: mean {mean:+.2} dB, RMS {:.2} dB", square.sqrt());
        assert!(mean.abs() < 0.35 && square.sqrt() < 0.7, "window {window}: {errors:.2?} dB");
    }
}

#[test]
fn the_depth_of_the_handover_leaves_the_profile_as_it_is() {
    for scene in [
        room(&[metal(0.0)]),
        room(&[wall(5.0, 25.0, 0.0)]),
        room(&[wall(5.0, 25.0, 0.4), wall(2.7, 0.02, 0.0)]),
        room(&[wall(5.0, 8.0, 0.0)]).with_clutter(Clutter::everywhere(0.25)).unwrap(),
    ] {
        let [shallow, middle, deep] =
            [1, 3, 7].map(|depth| windows(&scene, &plain(FROM), &places().map(plain), depth, &WINDOWS_NS));
        assert_alike(&shallow, &deep);
        assert_alike(&middle, &deep);
    }
}

/// Mirrors at right angles never turn a vertical field, so it is all received, and none of it crosswise.
#[test]
fn a_box_of_mirrors_keeps_all_energy_and_its_polarisation() {
    let scene = room(&[metal(0.0)]);
    for depth in [1, 6] {
        let powers = windows(&scene, &plain(FROM), &places().map(plain), depth, &[60, 260]).concat();
        assert_close(powers.iter().sum::<f64>() / 12.0, 2.0 * power_of_a_full_room(200), 0.03);
    }
    let crossed = Antenna::default().with_polarization(Polarization::Linear { slant_deg: 90.0 });
    let tail = remainder(&scene, &plain(FROM), 1);
    assert!(tail.profile(TO, &crossed).mean_power() < 1e-4 * profile(&tail, TO).mean_power());
}

#[test]
fn swapping_turned_dipoles_leaves_the_profile() {
    let scene = room(&[wall(5.0, 25.0, 0.5), wall(2.7, 0.02, 0.3)]).with_clutter(Clutter::everywhere(0.1)).unwrap();
    let dipole = |position: Point| (position, Antenna::new(Pattern::HalfWaveDipole, position - TO));
    let (ends, mut forth, mut back) = (places().map(dipole), Vec::new(), Vec::new());
    let [left, right] = [[0, 5, 8], [2, 7, 11]].map(|side| side.map(|index| ends[index].clone()));
    for index in 0..3 {
        forth.push(windows(&scene, &left[index], &right, 2, &WINDOWS_NS));
        back.push(windows(&scene, &right[index], &left, 2, &WINDOWS_NS));
    }
    let swapped: Vec<_> = (0..9).map(|link| back[link % 3][link / 3].clone()).collect();
    assert_alike(&forth.concat(), &swapped);
}

#[test]
fn rays_reach_a_room_behind_more_walls_than_the_paths_may_pass() {
    let walls = (0..9).map(|wall| section(0, 1.6 + 0.3 * f64::from(wall), 0));
    let scene = Scene::new(walls.collect(), vec![wall(1.0, 0.05, 0.0)]).unwrap();
    let [rays, exact] = [3, 9].map(|depth| windows(&scene, &plain(FROM), &[plain(TO)], depth, &[0, 15])[0][0]);
    assert!(exact < 1e-8, "{exact:e}");
    assert_close(rays, exact, 0.25);
}

#[test]
fn an_absorbing_room_is_traced_until_nothing_is_left_for_the_rays() {
    let scene = room(&[wall(5.24, 0.09, 0.0)]);
    let depth = Limits::specular(0).deepened_for(&scene, &TailOptics::of(&scene, band()), FROM).max_interactions;
    let all = windows(&scene, &plain(FROM), &[plain(TO)], depth, &[0, 60])[0][0];
    assert!(profile(&remainder(&scene, &plain(FROM), depth), TO).mean_power() < 1e-4 * all);
}
