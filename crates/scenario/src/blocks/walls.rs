//! `[[walls]]`: walls along a polyline.

use nalgebra::Isometry3;

use super::{
    builder::{Builder, Part},
    openings::Runs,
    sheet::{Rank, Sheet},
};
use crate::{
    geometry::{SAME_M, upright},
    limits::MAX_LENGTH_M,
    source::Key,
    typed,
};

pub(super) fn wall(builder: &mut Builder, key: &Key, number: usize, typed: &typed::Wall) -> Option<()> {
    let fill = builder.fill_or(key, "material", &typed.material, Part::Wall);
    let stated_m = builder.cx.length(key, "height", typed.height);
    let base_m = builder.cx.within(key, "base", typed.base, -MAX_LENGTH_M..=MAX_LENGTH_M).unwrap_or(0.0);
    let runs = Runs::along(&key.field("line"), &typed.line, typed.closed.unwrap_or(false), builder.cx)?;
    let centred = builder.is_centred(typed.centred);
    let name = typed.name.clone().unwrap_or_else(|| format!("wall {number}"));
    builder.place(
        key,
        &name,
        Isometry3::translation(0.0, 0.0, base_m),
        (&typed.storey, &typed.repeat),
        |builder, storey_m| {
            let height_m = stated_m.unwrap_or(storey_m - base_m);
            if height_m < SAME_M {
                return builder.cx.refuse(
                    &key.field("base"),
                    "the wall begins at or above the ceiling; lower `base`, or add `height`",
                );
            }
            let mut sheets = builder.openings(key, &runs, height_m, centred, [&typed.doors, &typed.windows]);
            for run in &runs.0 {
                let name = if runs.0.len() > 1 { format!("side {}", run.label) } else { String::new() };
                sheets.push(Sheet {
                    centred,
                    ..Sheet::new(name, upright(run.from, run.to, height_m), fill, Rank::Drawn)
                });
            }
            Some(sheets)
        },
    )
}
