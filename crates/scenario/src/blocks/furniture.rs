//! `[[boxes]]`, `[[panels]]` and `[[pillars]]`. They are hollow: each face is a sheet of the material.

use std::f64::consts::{PI, TAU};

use nalgebra::Isometry3;
use raytrace::{Point, Vector};

use super::{
    builder::Builder,
    placement::pose,
    sheet::{Fill, Rank, Sheet},
};
use crate::{
    context::Context,
    geometry::{SAME_M, sides, upright},
    source::Key,
    typed,
};

const MAX_PILLAR_FACES: usize = 64;

pub(super) fn cuboid(builder: &mut Builder, key: &Key, number: usize, typed: &typed::Furniture) -> Option<()> {
    let fill = builder.fill(&key.field("material"), &typed.material.0);
    if typed.size.contains(&0.0) {
        return builder
            .cx
            .refuse(&key.field("size"), "a box needs three lengths; something flat belongs in [[panels]]");
    }
    let [x, y, z] = typed.size.map(|length| builder.cx.length(key, "size", Some(length)));
    let size = Vector::new(x?, y?, z?);
    let width_m = 2.0 * size.product() / size.min() / (size.sum() - size.min());
    let sheets = if is_metal(builder, fill) && builder.resolution().is_plate(size.min(), width_m, true) {
        vec![plate(size, fill)]
    } else {
        prism(builder, &rectangle([0.0, 0.0], [size.x, size.y]), size.z, fill)
    };
    let pose = furniture_pose(key, typed, builder.cx)?;
    let name = typed.name.clone().unwrap_or_else(|| format!("box {number}"));
    builder.place(key, &name, pose, (&typed.storey, &typed.repeat), |_, _| Some(sheets.clone()))
}

pub(super) fn panel(builder: &mut Builder, key: &Key, number: usize, typed: &typed::Furniture) -> Option<()> {
    let fill = builder.fill(&key.field("material"), &typed.material.0);
    let mut length = |length| builder.cx.length(key, "size", Some(length));
    // The front faces up, south or west.
    let ring = match typed.size.0 {
        [x, y, 0.0] => rectangle([0.0, 0.0], [length(x)?, length(y)?]),
        [x, 0.0, z] => upright(Point::new(length(x)?, 0.0, 0.0), Point::origin(), length(z)?),
        [0.0, y, z] => upright(Point::origin(), Point::new(0.0, length(y)?, 0.0), length(z)?),
        _ => {
            let remedy = "write [1.6, 0.8, 0] for a level one and [2, 0, 1.2] for an upright one";
            return builder
                .cx
                .refuse(&key.field("size"), format!("a panel is flat, so one of its sizes is 0; {remedy}"));
        }
    };
    let pose = furniture_pose(key, typed, builder.cx)?;
    let name = typed.name.clone().unwrap_or_else(|| format!("panel {number}"));
    let sheet = Sheet::new("", ring, fill, Rank::Cover);
    builder.place(key, &name, pose, (&typed.storey, &typed.repeat), |_, _| Some(vec![sheet.clone()]))
}

pub(super) fn pillar(builder: &mut Builder, key: &Key, number: usize, typed: &typed::Pillar) -> Option<()> {
    let fill = builder.fill(&key.field("material"), typed.material.as_ref().map_or("concrete_wall", |name| &name.0));
    let cx = &mut *builder.cx;
    let stated_m = cx.length(key, "height", typed.height);
    let foot = match (typed.size, typed.diameter, typed.faces) {
        (Some(size), None, None) => {
            let [x, y] = size.map(|length| cx.length(key, "size", Some(length)));
            rectangle([-x? / 2.0, -y? / 2.0], [x? / 2.0, y? / 2.0])
        }
        (None, Some(diameter), faces) => {
            let faces = cx.within(key, "faces", faces, 3..=MAX_PILLAR_FACES).unwrap_or(8) as f64;
            // The faces touch the circle, so that echoes from them have the round pillar's delay.
            let radius_m = cx.length(key, "diameter", Some(diameter))? / 2.0 / (PI / faces).cos();
            let corners = (0..faces as usize).map(|k| (TAU * (k as f64 + 0.5) / faces).sin_cos());
            corners.map(|(sin, cos)| Point::new(radius_m * cos, radius_m * sin, 0.0)).collect()
        }
        _ => {
            return cx
                .refuse(key, "a pillar needs either a `size` such as [0.4, 0.4], or a `diameter` and perhaps `faces`");
        }
    };
    let pose = pose(key, Some(typed.centre), typed.rotation_deg, cx);
    let name = typed.name.clone().unwrap_or_else(|| format!("pillar {number}"));
    builder.place(key, &name, pose, (&typed.storey, &typed.repeat), |builder, storey_m| {
        let height_m = stated_m.unwrap_or(storey_m - typed.centre.z.unwrap_or(0.0));
        if height_m < SAME_M {
            return builder.cx.refuse(key, "the pillar begins at or above the ceiling; lower it, or add `height`");
        }
        Some(prism(builder, &foot, height_m, fill))
    })
}

fn furniture_pose(key: &Key, typed: &typed::Furniture, cx: &mut Context) -> Option<Isometry3<f64>> {
    let (anchor, shift) = match (typed.at, typed.centre) {
        (Some(at), None) => (at, Isometry3::identity()),
        (None, Some(centre)) => (centre, Isometry3::translation(-typed.size[0] / 2.0, -typed.size[1] / 2.0, 0.0)),
        _ => return cx.refuse(key, "say where this is by either `at`, its south-west corner, or `centre`"),
    };
    let tilt = Isometry3::rotation(Vector::x() * cx.angle(key, "tilt_deg", typed.tilt_deg));
    Some(pose(key, Some(anchor), typed.rotation_deg, cx) * tilt * shift)
}

fn rectangle([west, south]: [f64; 2], [east, north]: [f64; 2]) -> Vec<Point> {
    [[west, south], [east, south], [east, north], [west, north]].map(|[x, y]| Point::new(x, y, 0.0)).to_vec()
}

fn is_metal(builder: &Builder, fill: Fill) -> bool {
    matches!(fill, Fill::Material(material) if builder.palette.is_opaque(material))
}

/// The middle of a thin box. Its two rims are too close together to diffract one after the other.
fn plate(size: Vector, fill: Fill) -> Sheet {
    let thin = size.imin();
    let corner = |across: [f64; 2]| {
        Point::from(Vector::from_fn(|axis, _| size[axis] * [0.5, across[0], across[1]][(3 + axis - thin) % 3]))
    };
    let mut sheet =
        Sheet::new("", [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]].map(corner).to_vec(), fill, Rank::Cover);
    (sheet.centred, sheet.thickness_m, sheet.form.is_plate) = (true, Some(size[thin]), true);
    sheet
}

/// The faces over a counter-clockwise foot, each with its front outwards.
fn prism(builder: &Builder, foot: &[Point], height_m: f64, fill: Fill) -> Vec<Sheet> {
    let side_rank = if is_metal(builder, fill) { Rank::Cover } else { Rank::Furniture };
    let mut sheets: Vec<_> =
        sides(foot).map(|(a, b)| Sheet::new("", upright(b, a, height_m), fill, side_rank)).collect();
    sheets.push(Sheet::new(
        "top",
        foot.iter().map(|corner| corner + Vector::z() * height_m).collect(),
        fill,
        Rank::Furniture,
    ));
    sheets.push(Sheet::new("underside", foot.iter().rev().copied().collect(), fill, Rank::Furniture));
    sheets
}
