//! A first `[[plans]]` table for a drawing.

use std::{fmt::Write, path::Path};

use import::{
    Fault, names,
    plan::{Cluster, Dxf, Filling, Guess, Part, Role},
};

use super::text::{key, moved, offset_m, point};
use crate::limits::MAX_IMPORT_MB;

/// What lies further from the plan is not part of the building.
const MAX_STRAY_M: f64 = 30.0;

/// The keys that follow `file`.
pub(super) fn keys(path: &Path) -> Result<String, String> {
    let text = files::read_text(path, MAX_IMPORT_MB).map_err(|error| error.to_string())?;
    described(&text).map_err(|fault| fault.in_file(path))
}

fn described(text: &str) -> Result<String, Fault> {
    let dxf = Dxf::parse(text)?;
    let guess = Guess::new(&dxf)?;
    let (plan, others) = guess.plans.split_first().ok_or_else(|| Fault::new("its walls have no size"))?;
    let mut table = format!(
        "{}{}# A plan shows no heights.\nheight = 2.7\nfloor = \"concrete_slab\"\nceiling = \"concrete_slab\"\n\n\
         # Each layer's part is a guess from its name and its lines. `feixe materials` lists the wall types.\n\
         [plans.layers]\n",
        units(&guess, plan, dxf.metres()),
        place(plan, others),
    );
    for (name, part) in &guess.parts {
        _ = writeln!(table, "{} = {{ {} }}", key(name), layer_keys(*part));
    }
    let left_out: Vec<_> = guess.drawing.layers.iter().filter(|(name, _)| !guess.parts.contains_key(*name)).collect();
    if !left_out.is_empty() {
        table += "# These are left out.\n";
    }
    for (name, drawn) in left_out {
        let remark = if drawn.is_hidden { "  # frozen or off" } else { "" };
        _ = writeln!(table, "# {} = \"{}\"{remark}", key(name), names::wall_type(name).unwrap_or("brick_wall"));
    }
    Ok(table)
}

fn units(guess: &Guess, plan: &Cluster, stated_m: Option<f64>) -> String {
    let size = |metres: f64| {
        let size_m = (plan.corners[1] - plan.corners[0]) * metres / guess.metres;
        let decimals = if size_m.max() < 1.0 { 3 } else { 1 };
        format!("{:.decimals$} by {:.decimals$} m", size_m.x, size_m.y)
    };
    let Some(unit) = guess.unit else {
        return format!("# In the unit that the file states, the plan is {}.\n", size(guess.metres));
    };
    let cause = stated_m.map_or("The file states no unit".to_owned(), |metres| {
        format!("In the unit that the file states, the plan would be {}", size(metres))
    });
    format!("# {cause}. With this guess it is {}.\nunits = \"{unit}\"\n", size(guess.metres))
}

/// The lines that take the largest plan if there is more on the sheet, and those that would stack the others on it.
fn place(plan: &Cluster, others: &[Cluster]) -> String {
    let offset_m = offset_m(plan.corners[0].into());
    let crop = |plan: &Cluster| {
        let [low, high] = plan.crop().map(|corner| point([corner.x, corner.y]));
        format!("crop = [{low}, {high}]")
    };
    let floors: Vec<&Cluster> = others.iter().filter(|other| other.is_floor_beside(plan)).collect();
    let is_stray = |other: &Cluster| {
        (other.corners[0] - plan.corners[1]).sup(&(plan.corners[0] - other.corners[1])).max() > MAX_STRAY_M
    };
    let mut lines = String::new();
    if !floors.is_empty() || others.iter().any(is_stray) {
        _ = writeln!(lines, "# There is more than one plan on the sheet. This takes the largest.\n{}", crop(plan));
    }
    lines += &moved(offset_m);
    for floor in floors {
        let [x, y] = offset_m.unwrap_or_default();
        let shift_m = plan.corners[0] - floor.corners[0];
        let at = point([x + shift_m.x, y + shift_m.y]);
        _ = writeln!(
            lines,
            "# Another, for a copy of this table with its own `storey`:\n# {}\n# at = {at}",
            crop(floor)
        );
    }
    lines
}

fn layer_keys(part: Part) -> String {
    match part {
        Part::Walls(material, Role::Faces { keeps_single_lines, .. }) => {
            let singles = if keeps_single_lines { "" } else { ", single_lines = false" };
            format!("material = \"{material}\", double_lines = true, drawn_thickness = true{singles}")
        }
        Part::Walls(material, _) => format!("material = \"{material}\""),
        Part::Symbols(Some(Filling::Door)) => "symbols = \"doors\"".to_owned(),
        Part::Symbols(Some(Filling::Window)) => "symbols = \"windows\"".to_owned(),
        Part::Symbols(_) => "symbols = \"openings\"".to_owned(),
    }
}
