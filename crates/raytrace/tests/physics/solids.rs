//! Walls that are given by both their faces, detail that is no mirror, and very many tiles.

use raytrace::{InteractionKind, Limits, Point, Surface, Vector};

use crate::rooms::{CONCRETE, Dice, METAL, PLASTERBOARD, Room, Terminal, cuboid, diffracting, error_db, polygon, wall};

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
