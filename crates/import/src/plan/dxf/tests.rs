//! Random shapes give the same strokes whichever entity draws them, and in whatever blocks they lie.

use std::f64::consts::PI;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::drawing::Dxf;
use crate::{
    geometry::{Point2, sides},
    plan::segment::{Segment, Vector2},
};

/// The lines on layer W, from codes and values with spaces between them.
fn lines(blocks: &str, entities: &str) -> Vec<Segment> {
    let pairs = format!("0 SECTION 2 BLOCKS {blocks} 0 ENDSEC 0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 EOF");
    let text = pairs.split_whitespace().collect::<Vec<_>>().join("\n");
    let drawing = Dxf::parse(&text).unwrap().draw(|_| true, None).unwrap();
    drawing.layers["W"].strokes.iter().map(|stroke| stroke.line).collect()
}

fn random_point(random: &mut Pcg64) -> Point2 {
    [(); 2].map(|()| random.random_range(-9.0..9.0)).into()
}

fn xy(code: u32, point: Point2) -> String {
    format!("{code} {} {} {} ", point.x, code + 10, point.y)
}

/// A closed polygon on layer 0, as each kind of entity.
fn spellings(corners: &[Point2]) -> [String; 8] {
    let each = |text: &dyn Fn(Point2, Point2) -> String| sides(corners).map(|(a, b)| text(a, b)).collect::<String>();
    let listed = each(&|corner, _| xy(10, corner));
    let knots: String = (0..=corners.len()).map(|knot| format!("40 {knot} ")).collect();
    [
        each(&|from, to| format!("0 LINE 8 0 {}{}", xy(10, from), xy(11, to))),
        format!("0 LWPOLYLINE 70 1 {listed}"),
        format!("0 LWPOLYLINE 70 1 {} 230 -1", each(&|corner, _| xy(10, [-corner.x, corner.y].into()))),
        format!("0 POLYLINE 10 0 20 0 70 1 {} 0 SEQEND", each(&|corner, _| format!("0 VERTEX {}", xy(10, corner)))),
        format!(
            "0 MLINE 71 3 {}",
            each(&|at, _| format!("{}13 0 23 1 74 2 41 2 41 0 ", xy(11, at - Vector2::y() * 2.0)))
        ),
        format!("0 SPLINE 71 1 40 0 {knots} 40 {} {listed}{}", corners.len(), xy(10, corners[0])),
        format!("0 HATCH 10 0 20 0 92 2 72 0 73 1 {listed} 75 0 98 1 10 3 20 3"),
        format!("0 HATCH 92 1 {} 75 0", each(&|from, to| format!("72 1 {}{}", xy(10, from), xy(11, to)))),
    ]
}

#[test]
fn a_polygon_is_the_same_as_any_entity_in_any_blocks() {
    for seed in 0..200 {
        let random = &mut Pcg64::seed_from_u64(seed);
        let mut corners: Vec<Point2> = (0..random.random_range(3..7)).map(|_| random_point(random)).collect();
        let (mut blocks, mut entities) = (String::new(), spellings(&corners)[seed as usize % 8].clone());
        for depth in 0..random.random_range(0..4) {
            let [base, place, scale] = [(); 3].map(|()| random_point(random));
            let (angle, up) = (random.random_range(-PI..PI), [1.0, -1.0][random.random_range(0..2)]);
            blocks += &format!("0 BLOCK 2 b{depth} {}{entities} 0 ENDBLK ", xy(10, base));
            let (Point2 { coords }, degrees) = (scale, angle.to_degrees());
            entities =
                format!("0 INSERT 2 B{depth} {}41 {} 42 {} 50 {degrees} 230 {up}", xy(10, place), coords.x, coords.y);
            for corner in &mut corners {
                let (own, (sin, cos)) = ((*corner - base).component_mul(&coords), angle.sin_cos());
                *corner = [up * (place.x + own.x * cos - own.y * sin), place.y + own.x * sin + own.y * cos].into();
            }
        }
        let found = lines(&format!("{blocks} 0 BLOCK 2 all {entities} 0 ENDBLK"), "0 INSERT 8 W 2 all");
        let is_side =
            |(line, (from, to)): (&Segment, (Point2, Point2))| (line.from - from).norm() + (line.to - to).norm() < 1e-8;
        assert!(found.len() == corners.len() && found.iter().zip(sides(&corners)).all(is_side), "seed {seed}");
    }
}

#[test]
fn an_arc_is_the_same_as_any_entity() {
    for seed in 0..40 {
        let random = &mut Pcg64::seed_from_u64(seed);
        let (centre, radius) = (random_point(random), random.random_range(0.1..5.0));
        let (start, sweep): (f64, f64) = (random.random_range(-PI..PI), random.random_range(0.1..3.0));
        let at = |angle: f64, radius: f64| centre + Vector2::new(angle.cos(), angle.sin()) * radius;
        let ([from, to], middle) = ([start, start + sweep].map(|angle| at(angle, radius)), xy(10, centre));
        let ([first, last], bulge) = ([start, start + sweep].map(f64::to_degrees), (sweep / 4.0).tan());
        let weight = (sweep / 2.0).cos();
        let controls = [from, at(start + sweep / 2.0, radius / weight), to].map(|it| xy(10, it)).concat();
        for entity in [
            format!("ARC 8 W {middle}40 {radius} 50 {first} 51 {last}"),
            format!("LWPOLYLINE 8 W {}42 {bulge} {}", xy(10, from), xy(10, to)),
            format!("LWPOLYLINE 8 W {}42 -{bulge} {}", xy(10, to), xy(10, from)),
            format!("ELLIPSE 8 W {middle}{}40 1 41 0 42 {sweep}", xy(11, (from - centre).into())),
            format!("SPLINE 8 W 71 2 40 0 40 0 40 0 40 1 40 1 40 1 41 1 41 {weight} 41 1 {controls}"),
            format!("HATCH 8 W 92 1 72 2 {middle}40 {radius} 50 {first} 51 {last} 73 1"),
            format!("HATCH 8 W 92 1 72 2 {middle}40 {radius} 50 {} 51 {} 73 0", -last, -first),
        ] {
            let found = lines("", &format!("0 {entity}"));
            let ends: Vec<Point2> = found.iter().flat_map(Segment::ends).collect();
            assert!(ends.iter().all(|end| ((end - centre).norm() - radius).abs() < 1e-8), "{entity}");
            assert!([from, to].iter().all(|tip| ends.iter().any(|end| (end - tip).norm() < 1e-8)), "{entity}");
            // Chords of 15° are 0.3% shorter than their arc.
            let share = found.iter().map(Segment::length).sum::<f64>() / (radius * sweep);
            assert!((0.995..=1.0).contains(&share), "{share}: {entity}");
        }
    }
}
