//! Drawings whose walls are known, from single faults to random flats.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use nalgebra::Isometry2;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::{
    area::{Area, Shape},
    segment::Vector2,
    *,
};
use crate::geometry::Point2;

const FACES: Role = Role::Faces { keeps_single_lines: true, keeps_thickness: true };

fn line([x, y, u, v]: [f64; 4]) -> Segment {
    Segment::new(Point2::new(x, y), Point2::new(u, v))
}

fn lines(ends: &[[f64; 4]]) -> Vec<Stroke> {
    ends.iter().copied().map(line).map(Stroke::plain).collect()
}

fn ring(corners: &[[f64; 2]]) -> Vec<Stroke> {
    Shape(vec![corners.iter().map(|&corner| corner.into()).collect()]).edges().map(Stroke::plain).collect()
}

fn rectangle([x, y, u, v]: [f64; 4]) -> Vec<Stroke> {
    ring(&[[x, y], [u, y], [u, v], [x, v]])
}

fn arc(centre: Point2, radius_m: f64, [start, end]: [f64; 2], chords: u32) -> Vec<Stroke> {
    let point = |step: u32| {
        let (sin, cos) = (start + (end - start) * f64::from(step) / f64::from(chords)).sin_cos();
        centre + Vector2::new(cos, sin) * radius_m
    };
    let chord = |step| Stroke::plain(Segment::new(point(step), point(step + 1)));
    (0..chords).map(chord).collect()
}

fn layer(strokes: Vec<Stroke>, role: Role) -> Layer {
    Layer { strokes, role, finds_symbols: true }
}

fn layout(faces: Vec<Stroke>, symbols: Vec<Stroke>) -> Layout {
    let layers = [layer(faces, FACES), layer(symbols, Role::Symbols)];
    Layout::new(&layers, MAX_THICKNESS_M).unwrap()
}

fn crosses(way: &Segment, other: &Segment) -> bool {
    way.across(other.from) * way.across(other.to) < 0.0 && other.across(way.from) * other.across(way.to) < 0.0
}

/// The thickness of each wall on a way, in millimetres.
fn crossed_mm(layout: &Layout, way: Segment) -> Vec<f64> {
    let walls = layout.walls.iter().filter(|wall| crosses(&way, &wall.line));
    walls.map(|wall| (wall.thickness_m * 1e3).round()).collect()
}

#[track_caller]
fn assert_lines(found: impl IntoIterator<Item = Segment>, expected: &[[f64; 4]]) {
    let found: Vec<Segment> = found.into_iter().collect();
    let is_like = |a: &Segment, b: Segment| {
        a.ends().iter().all(|&end| b.distance(end) < 2e-3) && (a.length() - b.length()).abs() < 4e-3
    };
    let has_all = expected.iter().all(|&ends| found.iter().any(|it| is_like(it, line(ends))));
    assert!(has_all && found.len() == expected.len(), "{found:.3?}");
}

#[test]
fn a_wall_is_one_however_its_faces_are_drawn() {
    let faces = |ys: &[f64]| lines(&ys.iter().map(|&y| [0.0, y, 6.0, y]).collect::<Vec<_>>());
    let pier = |depth: f64| {
        ring(&[
            [0., -0.12],
            [6., -0.12],
            [6., 0.12],
            [2.35, 0.12],
            [2.35, depth],
            [1.85, depth],
            [1.85, 0.12],
            [0., 0.12],
        ])
    };
    for (what, strokes, thickness_mm) in [
        ("open ends", faces(&[-0.12, 0.12]), 240.0),
        ("a line twice", faces(&[-0.12, -0.12, 0.12, 0.121]), 240.0),
        ("plaster", faces(&[-0.2, -0.185, 0.185, 0.2]), 400.0),
        ("a cavity", faces(&[-0.15, -0.05, 0.05, 0.15]), 300.0),
        ("old masonry", rectangle([0.0, -0.4, 6.0, 0.4]), 800.0),
        ("two outlines", [rectangle([0.0, -0.1, 4.0, 0.1]), rectangle([3.0, -0.1, 6.0, 0.1])].concat(), 200.0),
        ("a break in one face", lines(&[[0., 0.1, 6., 0.1], [0., -0.1, 2., -0.1], [2.12, -0.1, 6., -0.1]]), 200.0),
        ("a shallow pier", pier(0.22), 240.0),
        ("a square pier", pier(0.45), 240.0),
    ] {
        let found = layout(strokes.clone(), Vec::new());
        assert_eq!(crossed_mm(&found, line([5.0, -1.0, 5.0, 1.0])), [thickness_mm], "{what}");
        let role = Role::Faces { keeps_single_lines: true, keeps_thickness: false };
        let found = Layout::new(&[layer(strokes, role)], MAX_THICKNESS_M).unwrap();
        assert_lines(found.walls.iter().map(|wall| wall.line), &[[0.0, 0.0, 6.0, 0.0]]);
    }
}

#[test]
fn a_nib_joins_its_wall_and_a_cupboard_stays_hollow() {
    let nib = layout([rectangle([0.0, -0.1, 6.0, 0.1]), rectangle([2.0, 0.1, 2.1, 0.5])].concat(), Vec::new());
    assert_lines(nib.walls.iter().map(|wall| wall.line), &[[0.0, 0.0, 6.0, 0.0], [2.05, 0.0, 2.05, 0.5]]);

    let cupboard = layout([rectangle([0.0, 0.0, 2.0, 0.7]), rectangle([0.1, 0.1, 1.9, 0.6])].concat(), Vec::new());
    assert_eq!(crossed_mm(&cupboard, line([1.0, -1.0, 1.0, 2.0])), [100.0, 100.0]);
}

#[test]
fn a_column_is_as_thick_as_it_is_wide() {
    let crossed =
        [rectangle([-0.2, -0.2, 0.2, 0.2]), lines(&[[-0.2, -0.2, 0.2, 0.2], [-0.2, 0.2, 0.2, -0.2]])].concat();
    for (strokes, half_mm) in [(crossed, 200.0), (arc(Point2::origin(), 0.3, [0.0, TAU], 24), 297.0)] {
        let found = layout(strokes, Vec::new());
        assert!(found.walls.iter().all(|wall| wall.course == Course::ColumnFace));
        assert_eq!(crossed_mm(&found, line([0.05, -1.0, 0.05, 1.0])), [half_mm; 2]);
    }
}

#[test]
fn a_curved_wall_is_crossed_once_at_any_radius() {
    for (radius_m, inner_chords, outer_chords) in [(0.3, 11, 12), (0.6, 12, 12), (1.5, 11, 12), (6.0, 100, 70)] {
        let inner = arc(Point2::origin(), radius_m, [0.1, PI - 0.1], inner_chords);
        let found =
            layout([inner, arc(Point2::origin(), radius_m + 0.2, [0.0, PI], outer_chords)].concat(), Vec::new());
        for angle in (0..200).map(|step| 0.2 + 0.0137 * f64::from(step)) {
            let crossed = crossed_mm(&found, line([0.0, 0.0, 9.0 * angle.cos(), 9.0 * angle.sin()]));
            assert!(matches!(crossed[..], [180.0..=220.0]), "{crossed:?} at {angle} and {radius_m} m");
        }
    }
}

#[test]
fn walls_of_two_layers_keep_their_own() {
    let layer = |corners| layer(rectangle(corners), FACES);
    let layers = [[0.0, -0.1, 3.0, 0.1], [3.0, -0.1, 6.0, 0.1], [1.0, 0.11, 1.1, 3.0]].map(layer);
    let found = Layout::new(&layers, MAX_THICKNESS_M).unwrap();
    for (layer, ends) in [[0.0, 0.0, 3.0, 0.0], [3.0, 0.0, 6.0, 0.0], [1.05, 0.0, 1.05, 3.0]].into_iter().enumerate() {
        assert_lines(found.walls.iter().filter(|wall| wall.layer == layer).map(|wall| wall.line), &[ends]);
    }
}

#[test]
fn symbols_become_openings_in_a_gap_or_in_a_whole_wall() {
    let leaf = lines(&[[2.0, 0.1, 2.0, 1.0]]);
    let swing = [leaf.clone(), arc(Point2::new(2.0, 0.1), 0.9, [0.0, FRAC_PI_2], 6)].concat();
    let panes = lines(&[[2.0, -0.1, 2.9, -0.1], [2.0, 0.0, 2.9, 0.0], [2.0, 0.1, 2.9, 0.1]]);
    let jambs = lines(&[[2.0, -0.1, 2.0, 0.1], [2.9, -0.1, 2.9, 0.1]]);
    let broken = [rectangle([0.0, -0.1, 2.0, 0.1]), rectangle([2.9, -0.1, 6.0, 0.1])].concat();
    let whole = rectangle([0.0, -0.1, 6.0, 0.1]);
    for (faces, symbol, filling) in [
        (&broken, swing.clone(), Filling::Door),
        (&broken, leaf, Filling::Door),
        (&broken, rectangle([1.6, -0.02, 2.5, 0.02]), Filling::Door),
        (&broken, [panes.clone(), jambs.clone()].concat(), Filling::Window),
        (&broken, jambs, Filling::Nothing),
        (&whole, swing, Filling::Door),
        (&whole, panes, Filling::Window),
    ] {
        let found = layout(faces.clone(), symbol);
        assert_lines(found.walls.iter().map(|wall| wall.line), &[[0.0, 0.0, 6.0, 0.0]]);
        assert_lines(found.openings.iter().map(|opening| opening.line), &[[2.0, 0.0, 2.9, 0.0]]);
        assert_eq!((found.openings[0].filling, found.left_over.len()), (filling, 0));
    }
    assert_eq!(layout(broken, Vec::new()).walls.len(), 2, "a gap that nothing marks stays open");
}

#[test]
fn a_window_may_have_stepped_jambs_or_turn_a_corner() {
    let left = [[0.0, -0.18], [2.0, -0.18], [2.0, -0.06], [1.9, -0.06], [1.9, 0.18], [0.0, 0.18]];
    let jambs = [ring(&left), ring(&left.map(|[x, y]| [5.0 - x, y]))].concat();
    let found = layout(jambs, rectangle([1.9, -0.06, 3.1, 0.0]));
    assert_lines(found.walls.iter().map(|wall| wall.line), &[[0.0, 0.0, 5.0, 0.0]]);
    assert_lines(found.openings.iter().map(|opening| opening.line), &[[2.0, 0.0, 3.0, 0.0]]);

    let frame = ring(&[[1.0, -0.03], [1.0, 0.03], [0.03, 0.03], [0.03, 1.0], [-0.03, 1.0], [-0.03, -0.03]]);
    let found = layout([rectangle([1.0, -0.1, 4.0, 0.1]), rectangle([-0.1, 1.0, 0.1, 4.0])].concat(), frame);
    assert_lines(found.openings.iter().map(|opening| opening.line), &[[0.0, 0.0, 1.0, 0.0], [0.0, 0.0, 0.0, 1.0]]);
}

#[test]
fn a_shallow_cupboard_is_no_reveal_of_its_door() {
    let front = [[0.0, -0.05, 2.15, 0.05], [3.85, -0.05, 6.0, 0.05]];
    let sides_and_back = [[1.9, 0.05, 2.0, 0.75], [4.0, 0.05, 4.1, 0.75], [2.0, 0.65, 4.0, 0.75]];
    let faces = front.into_iter().chain(sides_and_back).flat_map(rectangle).collect();
    let found = layout(faces, rectangle([2.15, -0.02, 3.1, 0.02]));
    assert_eq!(crossed_mm(&found, line([3.0, -1.0, 3.0, 2.0])), [100.0, 100.0]);
    assert_lines(found.openings.iter().map(|opening| opening.line), &[[2.15, 0.0, 3.85, 0.0]]);
}

#[test]
fn the_plans_on_a_sheet_are_told_apart() {
    let strokes = [[0.0, 0.0, 20.0, 20.0], [9.0, 9.0, 11.0, 11.0], [26.0, 0.0, 36.0, 10.0]].map(rectangle).concat();
    let found: Vec<_> = clusters(&strokes).iter().map(|plan| (plan.corners[1].x, plan.length_m)).collect();
    assert_eq!(found, [(20.0, 88.0), (36.0, 40.0)]);
}

/// A grid of rooms whose walls each have their own thickness, some with a door or a pier.
struct Flat {
    /// The middle of each wall between two crossings, its thickness, and the middle of its door.
    walls: Vec<(Segment, f64, Option<Point2>)>,
    faces: Vec<Stroke>,
    symbols: Vec<Stroke>,
    rooms: Vec<Point2>,
}

impl Flat {
    fn random(random: &mut Pcg64) -> Self {
        let far = if random.random_bool(0.2) { 5e5 } else { 9.0 };
        let pose =
            Isometry2::new(Vector2::repeat(random.random_range(0.0..far)), random.random_range(-3.0..3.0f64).max(0.0));
        let [xs, ys] = [(); 2].map(|()| [0.0, 4.0, 8.0, 12.0].map(|at: f64| at + random.random_range(-0.4..0.4)));
        let point = |x: usize, y: usize| pose * Point2::new(xs[x], ys[y]);
        let cells = || (0..4).flat_map(|a| (0..3).map(move |b| (a, b)));
        let middles = cells().flat_map(|(a, b)| [(point(a, b), point(a, b + 1)), (point(b, a), point(b + 1, a))]);
        let (mut walls, mut solids, mut symbols) = (Vec::new(), Vec::new(), Vec::new());
        for middle in middles.map(|(from, to)| Segment::new(from, to)) {
            let half_m = [0.04, 0.0575, 0.12, 0.1825][random.random_range(0..4)];
            let mut add =
                |from_m: f64, to_m: f64| solids.push(Shape(vec![middle.part(&(from_m..to_m)).widened(half_m, 0.0)]));
            let door_m = random.random_bool(0.4).then(|| random.random_range(0.25..1.0));
            if let Some(at_m) = door_m {
                add(-half_m, at_m);
                add(at_m + 0.8, middle.length() + half_m);
                let (hinge, start) =
                    (middle.at(at_m) + middle.left() * half_m, middle.direction().y.atan2(middle.direction().x));
                symbols.push(Stroke::plain(Segment::new(hinge, hinge + middle.left() * 0.8)));
                symbols.extend(arc(hinge, 0.8, [start, start + FRAC_PI_2], 6));
            } else {
                add(-half_m, middle.length() + half_m);
            }
            if random.random_bool(0.3) {
                let pier = Segment::new(
                    middle.at(2.5),
                    middle.at(2.5) + middle.left() * (half_m + random.random_range(0.03..0.5)),
                );
                solids.push(Shape(vec![pier.widened(random.random_range(0.05..0.25), 0.0)]));
            }
            walls.push((middle, 2.0 * half_m, door_m.map(|at_m| middle.at(at_m + 0.4))));
        }
        // Either each wall has its own outline, or they have been trimmed to one.
        let shapes = if random.random_bool(0.5) { solids } else { Area::union(&solids).shapes };
        let mut faces: Vec<Stroke> = shapes.iter().flat_map(Shape::edges).map(Stroke::plain).collect();
        faces.extend(faces.clone().into_iter().filter(|_| random.random_bool(0.1)));
        let rooms = cells().filter(|&(a, _)| a < 3).map(|(a, b)| nalgebra::center(&point(a, b), &point(a + 1, b + 1)));
        Self { walls, faces, symbols, rooms: rooms.collect() }
    }
}

fn cases(usual: u64) -> u64 {
    std::env::var("FEIXE_FUZZ_CASES").map_or(usual, |cases| cases.parse().unwrap())
}

#[test]
fn a_random_flat_has_each_wall_and_door_once_and_no_room_leaks() {
    for seed in 0..cases(40) {
        let flat = Flat::random(&mut Pcg64::seed_from_u64(seed));
        let found = layout(flat.faces, flat.symbols);
        for (middle, thickness_m, door) in &flat.walls {
            let across = |point: Point2| Segment::new(point - middle.left() * 0.3, point + middle.left() * 0.3);
            let crossed = crossed_mm(&found, across(middle.at(2.0)));
            assert!(
                matches!(crossed[..], [mm] if (mm - thickness_m * 1e3).abs() < 6.0),
                "seed {seed}: {crossed:?} at {middle:?}"
            );
            let doors =
                door.iter().flat_map(|&door| found.openings.iter().filter(move |it| crosses(&across(door), &it.line)));
            assert_eq!(doors.count(), door.iter().count(), "seed {seed}: {middle:?}");
        }
        for (at, own) in found.walls.iter().map(|wall| wall.line).enumerate() {
            let is_over = |it: &Segment| own.part(&own.beside(it)).ends().iter().all(|&end| it.distance(end) < 0.01);
            let over = found.walls[..at].iter().map(|wall| wall.line).filter(is_over);
            assert!(over.map(|it| own.beside(&it)).all(|it| it.end - it.start < 0.02), "seed {seed}: {own:?} twice");
        }
        let width_m: f64 = found.openings.iter().map(|opening| opening.line.length()).sum();
        let doors = flat.walls.iter().filter(|wall| wall.2.is_some()).count();
        assert!((width_m - 0.8 * doors as f64).abs() < 0.05, "seed {seed}: {width_m} m of {doors} doors");
        for (&room, step) in flat.rooms.iter().flat_map(|room| (0..720).map(move |step| (room, step))) {
            let (sin, cos) = (f64::from(step) * TAU / 720.0 + 1e-3).sin_cos();
            let way = Segment::new(room, room + Vector2::new(cos, sin) * 3.6);
            assert!(found.walls.iter().any(|wall| crosses(&way, &wall.line)), "seed {seed}: a leak along {way:?}");
        }
    }
}

#[test]
fn scribbles_give_finite_lines_and_never_a_panic() {
    for seed in 0..cases(150) {
        let mut random = Pcg64::seed_from_u64(seed);
        let step_m = [1e-3, 0.004, 0.05, 0.3][random.random_range(0..4)];
        let mut scribble = |count: usize| {
            lines(
                &(0..count)
                    .map(|_| [(); 4].map(|()| step_m * f64::from(random.random_range(0..9))))
                    .collect::<Vec<_>>(),
            )
        };
        let found = layout(scribble(20), scribble(6));
        let lines = found.walls.iter().map(|wall| wall.line).chain(found.openings.iter().map(|opening| opening.line));
        assert!(lines.into_iter().all(|line| (5e-4..20.0).contains(&line.length())), "seed {seed}");
    }
}

#[test]
fn the_likely_unit_is_the_one_in_which_a_flat_was_drawn() {
    for (seed, (unit, metres)) in (0..20).zip(UNITS.into_iter().cycle()) {
        let flat = Flat::random(&mut Pcg64::seed_from_u64(seed));
        let [faces, symbols] =
            [flat.faces, flat.symbols].map(|it| it.iter().map(|it| it.scaled(1.0 / metres)).collect::<Vec<_>>());
        let sizes = Sizes::of(&faces, &symbols).unwrap();
        assert_eq!(sizes.likely_unit().0, unit, "seed {seed}: {sizes:?}");
        assert!(!sizes.doubts(metres) && sizes.doubts(metres / 25.4), "seed {seed}: {sizes:?}");
    }
}

#[test]
fn the_layers_of_a_random_flat_are_guessed_without_their_names() {
    for (seed, (unit, metres)) in (0..cases(10)).zip(UNITS.into_iter().cycle()) {
        let flat = Flat::random(&mut Pcg64::seed_from_u64(seed));
        let desks = flat.rooms.iter().flat_map(|at| rectangle([at.x - 0.6, at.y - 0.4, at.x + 0.6, at.y + 0.4]));
        let mut text = "0\nSECTION\n2\nENTITIES\n".to_owned();
        for (layer, strokes) in [("1", desks.collect()), ("2", flat.faces), ("3", flat.symbols)] {
            for Segment { from, to } in strokes.iter().map(|stroke| stroke.scaled(1.0 / metres).line) {
                text += &format!("0\nLINE\n8\n{layer}\n10\n{}\n20\n{}\n11\n{}\n21\n{}\n", from.x, from.y, to.x, to.y);
            }
        }
        let guess = Guess::new(&Dxf::parse(&(text + "0\nENDSEC\n")).unwrap()).unwrap();
        let parts: Vec<_> = guess.parts.iter().map(|(name, part)| (name.as_str(), *part)).collect();
        assert_eq!(parts, [("2", Part::Walls("brick_wall", FACES)), ("3", Part::Symbols(None))], "seed {seed}");
        assert_eq!(guess.unit, Some(unit), "seed {seed}");
    }
}
