//! Walls that are given by both their faces, detail that is no mirror, and very many tiles.

use channel::power_to_db;
use raytrace::{
    Clutter, InteractionKind, Limits, Point, Scene, Surface, Synthesizer, Tail, TailOptics, TailSettings, Tracer,
    Vector,
};

use crate::rooms::{
    CONCRETE, Dice, METAL, PLASTERBOARD, Room, Terminal, band, cuboid, diffracting, error_db, materials, polygon, wall,
};

/// A box whose faces look outwards, each as thick as the box is behind it.
fn solid(material: usize, low: [f64; 3], high: [f64; 3]) -> Vec<Surface> {
    let (middle, size) = (nalgebra::center(&low.into(), &high.into()), Point::from(high) - Point::from(low));
    let mut faces = cuboid(material, low, high);
    for face in &mut faces {
        if face.normal().dot(&(face.vertices[0] - middle)) < 0.0 {
            face.vertices.reverse();
        }
        (face.is_solid, face.thickness_m) = (true, Some(face.normal().dot(&size).abs().min(1.0)));
    }
    faces
}

#[test]
fn a_solid_is_one_wall_that_reflects_at_each_face() {
    let thick = Room(solid(CONCRETE, [3.0, -50.0, -50.0], [3.2, 50.0, 50.0]));
    let sheet = |x: f64| Room(vec![wall(CONCRETE, [x, -50.0], [x, 50.0], [-50.0, 50.0])]);
    let [west, also_west, east, also_east] =
        [[1.0, 0.0, 1.0], [2.0, 3.0, 2.0], [5.0, 1.0, 0.0], [4.0, 4.0, 1.0]].map(Terminal::at);
    for limits in [Limits::specular(1), Limits::specular(4)] {
        for (from, to, x) in [(&west, &east, 3.1), (&west, &also_west, 3.0), (&east, &also_east, 3.2)] {
            thick.link(from, to, limits).assert_equals(&sheet(x).link(from, to, limits), &format!("x = {x}"));
        }
    }
}

#[test]
fn a_wall_of_twice_the_thickness_loses_what_the_substance_absorbs() {
    let [a, b] = [[1.0, 0.0, 0.0], [5.0, 0.0, 0.0]].map(Terminal::at);
    let link = |end: f64| Room(solid(CONCRETE, [3.0, -9.0, -9.0], [end, 9.0, 9.0])).link(&a, &b, Limits::specular(1));
    let [thin, thick] = [3.2, 3.4].map(|end| link(end).response.values()[60].norm());
    // ITU-R P.2040 gives 1636 σ / √ε dB/m, here at 1.8 GHz. The thin wall's own echo adds a ripple of 0.12 dB.
    let expected_db = 0.2 * 1636.0 * 0.0462 * 1.8_f64.powf(0.7822) / 5.24_f64.sqrt();
    assert!((20.0 * (thin / thick).log10() - expected_db).abs() < 0.2);
}

#[test]
fn overlapping_solids_are_reciprocal_whatever_the_other_receivers() {
    for seed in 0..12 {
        let mut dice = Dice::new(seed);
        let mut room = Room(cuboid(CONCRETE, [0.0; 3], [8.0, 6.0, 3.0]));
        room.0.extend(solid(CONCRETE, [3.9, 0.7, 0.2], [4.2, 4.5, 2.5]));
        room.0.extend(solid(CONCRETE, [4.0, 2.5, 0.3], [7.0, 2.65, 2.4]));
        room.0.extend(solid(PLASTERBOARD, [1.5, 3.0, 0.1], [2.1, 3.4, 2.9]));
        let (a, b, limits) =
            (dice.terminal(), dice.terminal(), [Limits::specular(4), diffracting(3, 1)][seed as usize % 2]);
        room.link(&a, &b, limits).assert_equals(&room.link(&b, &a, limits), &format!("seed {seed}"));

        let (scene, crowd) = (room.scene(), [b.position; 40]);
        let among_many = raytrace::Tracer::new(&scene, limits).unwrap().trace(a.position, &crowd).unwrap().remove(0);
        assert!(among_many == room.paths(&a, &b, limits), "seed {seed}");
    }
}

#[test]
fn the_field_is_continuous_into_the_shadow_of_a_solid_corner() {
    let room = Room(solid(CONCRETE, [0.0, -9.0, -9.0], [0.3, 0.0, 9.0]));
    let source = Terminal::at([-3.0, -2.0, 0.0]);
    let [lit, shaded] =
        [1e-5, -1e-5].map(|step| room.link(&source, &Terminal::at([3.0, 2.0 + step, 0.0]), diffracting(3, 1)));
    assert!(error_db(&lit.response, &shaded.response) < -40.0);
}

#[test]
fn detail_blocks_and_attenuates_but_neither_mirrors_nor_diffracts() {
    let [a, beside, behind] = [[1.0, 0.0, 0.0], [2.0, 1.0, 0.0], [5.0, 0.3, 0.0]].map(Terminal::at);
    for (material, passed) in [(METAL, 0), (PLASTERBOARD, 1)] {
        let mut room = Room(vec![wall(material, [3.0, -2.0], [3.0, 2.0], [-2.0, 2.0])]);
        room.0[0].is_detail = true;
        assert_eq!((room.scene().mirror_count(), room.paths(&a, &beside, diffracting(3, 1)).len()), (0, 1));
        let paths = room.paths(&a, &behind, diffracting(3, 1));
        let kinds: Vec<_> = paths.iter().flat_map(|path| path.interactions()).map(|met| met.kind).collect();
        assert_eq!((paths.len(), kinds), (passed, vec![InteractionKind::Transmission; passed]));
    }
}

#[test]
fn a_curved_triangle_blends_the_normals_of_its_vertices() {
    let mut facet = polygon(METAL, &[[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]]);
    facet.normals = Some(Box::new([Vector::x(), Vector::y(), Vector::z()]));
    let point = Point::new(0.2, 0.5, 0.3);
    assert!((facet.normal_at(&point) - point.coords.normalize()).norm() < 1e-12);
}

#[test]
fn a_floor_under_many_tiles_shows_between_them() {
    let square = |material, [x, y]: [f64; 2], side: f64| {
        polygon(material, &[[x, y, 0.0], [x + side, y, 0.0], [x + side, y + side, 0.0], [x, y + side, 0.0]])
    };
    let tiles = (0..900).map(|k| square(METAL, [f64::from(k % 30), f64::from(k / 30)], 0.7));
    let room = Room(tiles.chain([square(CONCRETE, [-1.0; 2], 32.0)]).collect());
    let (scene, mut dice) = (room.scene(), Dice::new(1));
    let tracer = raytrace::Tracer::new(&scene, Limits::specular(1)).unwrap();
    for _ in 0..30 {
        let [x, y] = [(); 2].map(|()| dice.between(0.0, 30.0));
        let paths = tracer.trace(Point::new(x, y, 1.0), &[Point::new(x, y, 2.0)]).unwrap().remove(0);
        let material = if x.fract() < 0.7 && y.fract() < 0.7 { METAL } else { CONCRETE };
        assert_eq!((paths.len(), room.0[paths[1].interactions()[0].surface].material), (2, material));
    }
}

#[test]
fn a_solid_that_lies_against_a_wall_makes_no_hole_in_it() {
    let mut room = Room(solid(PLASTERBOARD, [2.8, -1.0, -1.0], [3.0, 1.0, 1.0]));
    room.0.push(wall(METAL, [3.0, -9.0], [3.0, 9.0], [-9.0, 9.0]));
    let [a, b] = [[1.0, 0.1, 0.2], [5.0, 0.0, 0.0]].map(Terminal::at);
    assert!(room.paths(&a, &b, Limits::specular(3)).is_empty());
}

fn tail(scene: &Scene, from: &Terminal, limits: Limits) -> Tail {
    let mut settings = TailSettings::default();
    settings.beyond = Some(limits);
    Tail::launch(scene, band(61), from.position, &from.antenna(), &settings).unwrap()
}

/// The sum of the exact paths' powers and the tail's.
fn all_power_db(scene: &Scene, from: &Terminal, to: &[Terminal], limits: Limits) -> Vec<f64> {
    let (tail, synthesizer) = (tail(scene, from, limits), Synthesizer::new(scene, band(61)));
    let positions: Vec<Point> = to.iter().map(|to| to.position).collect();
    let links = Tracer::new(scene, limits).unwrap().trace(from.position, &positions).unwrap();
    let power_db = |(to, paths): (&Terminal, Vec<_>)| {
        let exact = paths.chunks(1).map(|path| synthesizer.response(path, &from.antenna(), &to.antenna()).mean_power());
        power_to_db(exact.sum::<f64>() + tail.profile(to.position, &to.antenna()).mean_power())
    };
    to.iter().zip(links).map(power_db).collect()
}

#[test]
fn rays_and_exact_paths_share_the_power_through_a_solid_as_through_a_sheet() {
    let mut shell = cuboid(CONCRETE, [0.0; 3], [9.0, 4.0, 3.0]);
    shell.extend(solid(PLASTERBOARD, [5.9, -0.1, -0.1], [6.2, 4.1, 3.1]));
    shell.push(wall(PLASTERBOARD, [6.0, -0.1], [6.0, 4.1], [-0.1, 3.1]));
    let from = Terminal::at([1.3, 1.6, 1.4]);
    let to = [[4.5, 1.2, 1.6], [3.6, 2.9, 1.3], [7.6, 2.2, 1.5]].map(Terminal::at);
    let powers_db = |partition: &[Surface], depth| {
        all_power_db(&Room([&shell, partition].concat()).scene(), &from, &to, Limits::specular(depth))
    };

    let mut sheet = wall(CONCRETE, [3.0, -0.1], [3.0, 4.1], [-0.1, 3.1]);
    (sheet.thickness_m, sheet.centred) = (Some(0.1), true);
    let part = |west: f64, [south, north]: [f64; 2]| solid(CONCRETE, [west, south, -0.1], [west + 0.1, north, 3.1]);
    let overlapping = [part(2.95, [-0.1, 2.1]), part(2.951, [2.0, 4.1])].concat();
    for depth in [0, 1, 2, 3, 6] {
        let expected_db = powers_db(std::slice::from_ref(&sheet), depth);
        for found_db in [powers_db(&part(2.95, [-0.1, 4.1]), depth), powers_db(&overlapping, depth)] {
            let is_near = found_db.iter().zip(&expected_db).all(|(found, expected)| (found - expected).abs() < 0.3);
            assert!(is_near, "depth {depth}: {found_db:.2?} for {expected_db:.2?}");
        }
    }
}

#[test]
fn clutter_hides_a_solid_wall_once() {
    let [from, to] = [[1.0, 0.0, 0.0], [5.0, 0.5, 0.0]].map(Terminal::at);
    let thick = Room(solid(CONCRETE, [3.0, -9.0, -9.0], [3.2, 9.0, 9.0])).scene();
    let sheet = Room(vec![wall(CONCRETE, [3.1, -9.0], [3.1, 9.0], [-9.0, 9.0])]).scene();
    let power_db = |scene: Scene, depth| {
        let scene = scene.with_clutter(Clutter::everywhere(0.5)).unwrap();
        all_power_db(&scene, &from, std::slice::from_ref(&to), Limits::specular(depth))[0]
    };
    let (by_rays_db, exact_db) = (power_db(thick, 0), power_db(sheet, 1));
    assert!((by_rays_db - exact_db).abs() < 0.5, "{by_rays_db} for {exact_db}");
}

#[test]
fn what_detail_reflects_is_carried_by_the_rays_once() {
    let [from, to] = [[1.0, 0.0, 0.0], [1.5, 2.0, 0.5]].map(Terminal::at);
    let mut room = Room(vec![wall(CONCRETE, [3.0, -9.0], [3.0, 9.0], [-9.0, 9.0])]);
    let paths = room.paths(&from, &to, Limits::specular(1));
    let echo = Synthesizer::new(&room.scene(), band(61)).response(&paths[1..], &from.antenna(), &to.antenna());
    room.0[0].is_detail = true;
    let tail = Tail::launch(&room.scene(), band(61), from.position, &from.antenna(), &TailSettings::default());
    let error_db = power_to_db(tail.unwrap().profile(to.position, &to.antenna()).mean_power() / echo.mean_power());
    assert!(error_db.abs() < 0.5, "{error_db}");
}

#[test]
fn new_materials_reach_every_drawn_thickness() {
    let [from, to] = [[1.0, 0.0, 0.0], [5.0, 0.5, 0.0]].map(Terminal::at);
    let scene = Room(solid(CONCRETE, [3.0, -9.0, -9.0], [3.3, 9.0, 9.0])).scene();
    let mut changed = materials();
    changed[CONCRETE].layers[0].medium.conductivity_s_m *= 0.5;
    let after = scene.with_materials(changed.clone()).unwrap();
    let link = tail(&scene, &from, Limits::specular(0)).link(to.position, &to.antenna(), usize::MAX);

    let [mut updated, mut replaced] = [(); 2].map(|()| TailOptics::of(&scene, band(61)));
    updated.update(&after);
    replaced.replace(CONCRETE, &changed[CONCRETE]);
    let powers = [updated, replaced, TailOptics::new(&changed, band(61))].map(|it| link.profile(&it).mean_power());
    let expected_db = all_power_db(&after, &from, &[to], Limits::specular(1))[0];
    assert!(powers == [powers[0]; 3] && (power_to_db(powers[0]) - expected_db).abs() < 0.5, "{powers:?}");
}

#[test]
fn a_riddled_wall_is_one_mirror_and_keeps_its_holes() {
    let tile = |k: u32| {
        let [y, z] = [k % 12, k / 12].map(f64::from);
        wall(METAL, [3.0, y], [3.0, y + 0.8], [z, z + 0.8])
    };
    let room = Room((0..144).map(tile).collect());
    assert_eq!(room.scene().mirror_count(), 1);
    for (y, passes) in [(4.4, false), (4.9, true)] {
        let [from, before, behind] = [1.0, 2.0, 5.0].map(|x| Terminal::at([x, y, 6.4]));
        let counts = [&before, &behind].map(|to| room.paths(&from, to, Limits::specular(2)).len());
        assert_eq!(counts, if passes { [1, 1] } else { [2, 0] });
    }
}
