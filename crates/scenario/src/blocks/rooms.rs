//! `[[rooms]]`: walls round an outline, a floor and a ceiling.

use raytrace::{ClutterZone, Point, Vector};

use super::{
    builder::{Builder, Part},
    listed::polygon,
    openings::{Run, Runs},
    placement::pose,
    sheet::{Rank, Sheet},
};
use crate::{
    context::Context,
    geometry::{area_vector, upright},
    source::Key,
    typed::{self, MaterialName},
};

pub(super) fn room(builder: &mut Builder, key: &Key, number: usize, typed: &typed::Room) -> Option<()> {
    let (outline, runs) = shape(key, typed, builder.cx)?;
    let stated_m = match (typed.size.and_then(|size| size.z), typed.height) {
        (Some(_), Some(_)) => builder.cx.refuse(&key.field("height"), "`size` has a height too; keep one of the two"),
        (Some(height), None) => builder.cx.length(key, "size", Some(height)),
        (None, height) => builder.cx.length(key, "height", height),
    };
    let mut sides = vec![None; runs.0.len()];
    for (side, material) in &typed.sides {
        let key = key.field("sides").field(side.clone());
        let fill = builder.fill(&key, &material.0);
        runs.find(&key, side, builder.cx).into_iter().for_each(|(at, _)| sides[at] = Some(fill));
    }

    let centred = builder.is_centred(typed.centred);
    let name = typed.name.clone().unwrap_or_else(|| format!("room {number}"));
    let pose = pose(key, typed.at, typed.rotation_deg, builder.cx);
    builder.place(key, &name, pose, (&typed.storey, &typed.repeat), |builder, storey_m| {
        let height_m = stated_m.unwrap_or(storey_m);
        let mut sheets = builder.slabs(key, &outline, height_m, [&typed.floor, &typed.ceiling]).to_vec();
        for (run, side) in runs.0.iter().zip(&sides) {
            let (fill, rank, outer) = match (side, &typed.walls) {
                (Some(fill), _) => (*fill, Rank::Side, None),
                (None, Some(name)) => (builder.fill(&key.field("walls"), &name.0), Rank::Room, None),
                (None, None) => (
                    builder.default_fill(Part::Wall, key),
                    Rank::Default,
                    Some(builder.default_fill(Part::OuterWall, key)),
                ),
            };
            let (a, b) = run.front_on_the_left();
            sheets.push(Sheet { centred, outer, ..Sheet::new(run.name(), upright(a, b, height_m), fill, rank) });
        }
        sheets.extend(builder.openings(key, &runs, height_m, centred, [&typed.doors, &typed.windows]));
        Some(sheets)
    })?;

    let share = crate::clutter::share(key, typed.clutter.as_ref(), builder.cx)?;
    let offsets = builder.offsets(&key.field("repeat"), &typed.repeat)?;
    for &storey in typed.storey.as_ref().map_or(&[0][..], |storeys| &storeys.0) {
        let level = builder.storeys.level(key, storey, builder.cx)?;
        let zone = |offset: &Vector| ClutterZone {
            outline: outline.iter().map(|corner| pose * corner + offset + Vector::z() * level.floor_m).collect(),
            height_m: stated_m.unwrap_or(level.height_m),
            share,
        };
        builder.zones.extend(offsets.iter().map(zone));
    }
    Some(())
}

impl Builder<'_, '_> {
    /// The floor and the ceiling of a counter-clockwise outline. Both have their front towards the room.
    pub(crate) fn slabs(
        &mut self,
        block: &Key,
        outline: &[Point],
        height_m: f64,
        [floor, ceiling]: [&Option<MaterialName>; 2],
    ) -> [Sheet; 2] {
        let above = outline.iter().rev().map(|corner| corner + Vector::z() * height_m).collect();
        let floor_rank = if floor.is_some() { Rank::Room } else { Rank::Default };
        let ceiling_rank = if ceiling.is_some() { Rank::Ceiling } else { Rank::DefaultCeiling };
        [
            Sheet::new("floor", outline.to_vec(), self.fill_or(block, "floor", floor, Part::Floor), floor_rank),
            Sheet::new("ceiling", above, self.fill_or(block, "ceiling", ceiling, Part::Ceiling), ceiling_rank),
        ]
    }
}

/// The outline, counter-clockwise, and the walls as the user counts them, with their front towards the room.
fn shape(key: &Key, typed: &typed::Room, cx: &mut Context) -> Option<(Vec<Point>, Runs)> {
    match (typed.size, &typed.outline) {
        (Some(size), None) => {
            let [east_m, north_m] = size.xy.map(|length| cx.length(key, "size", Some(length)));
            let corners = [[0.0, 0.0], [east_m?, 0.0], [east_m?, north_m?], [0.0, north_m?]];
            let [south_west, south_east, north_east, north_west] = corners.map(|[x, y]| Point::new(x, y, 0.0));
            let runs = [
                ("south", south_west, south_east, false),
                ("east", south_east, north_east, false),
                ("north", north_west, north_east, true),
                ("west", south_west, north_west, true),
            ];
            let runs =
                runs.map(|(label, from, to, faces_right)| Run { label: label.to_owned(), from, to, faces_right });
            Some((vec![south_west, south_east, north_east, north_west], Runs(runs.to_vec())))
        }
        (None, Some(corners)) => {
            let key = key.field("outline");
            let mut runs = Runs::along(&key, corners, true, cx)?;
            let mut outline = polygon(&key, runs.0.iter().map(|run| run.from).collect(), cx)?;
            if area_vector(&outline).z < 0.0 {
                outline.reverse();
                runs.0.iter_mut().for_each(|run| run.faces_right = true);
            }
            Some((outline, runs))
        }
        _ => cx.refuse(key, "a room needs either a `size` such as [5, 4] or an `outline`"),
    }
}
