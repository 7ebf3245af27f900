//! Where sheets coincide, keeps the one of the highest rank and cuts it out of the others.

use raytrace::{Point, PolygonFault, Surface};

use super::sheet::{Fill, Rank, Sheet};
use crate::{
    context::Context,
    geometry::{Exhausted, Facet, Index, Region, SAME_M, Work, area_m2, area_vector},
    limits::MAX_SURFACES,
    source::Key,
};

const OWN: usize = 0;
const STRONGER: usize = 1;
const NEXT_ROOM: usize = 2;

pub(super) fn overlay(sheets: Vec<(Sheet, Key)>, cx: &mut Context) -> (Vec<Surface>, Vec<Key>) {
    let (sheets, keys): (Vec<Sheet>, Vec<Key>) = sheets.into_iter().unzip();
    let (mut index, mut work) = (None, Work::default());
    let (mut surfaces, mut origins) = (Vec::new(), Vec::new());
    for (at, (sheet, key)) in sheets.iter().zip(keys).enumerate() {
        let pieces = if sheet.rank == Rank::Listed {
            Ok(vec![(sheet.ring.clone(), sheet.fill)])
        } else {
            let index = index.get_or_insert_with(|| Index::new(sheets.iter().map(|sheet| &sheet.ring[..])));
            what_is_left(at, &sheets, index, &mut work)
        };
        let Some(pieces) = pieces.ok().filter(|pieces| surfaces.len() + pieces.len() <= MAX_SURFACES) else {
            let cause = format!(
                "so many blocks overlap that cutting them apart passes the limit of {MAX_SURFACES} surfaces or of work"
            );
            cx.mistake(&key, format!("{cause}; lower a `count`, or split large floors and long walls"));
            break;
        };
        for (ring, fill) in pieces {
            let Fill::Material(material) = fill else { continue };
            let mut surface = Surface::new(&sheet.name, material, ring);
            (surface.centred, surface.thickness_m) = (sheet.centred, sheet.thickness_m);
            (surface.is_solid, surface.is_detail) = (sheet.form.is_solid, sheet.form.is_detail);
            surface.normals = sheet.form.normals.map(Box::new);
            // Rounding may have left a sliver, or moved a corner out of bounds.
            match if key.is_under("surfaces") { Ok(()) } else { surface.validate() } {
                Ok(()) => {}
                Err(PolygonFault::NoArea) => continue,
                Err(fault) => cx.mistake(&key, format!("`{}` is unusable: {fault}", sheet.name)),
            }
            surfaces.push(surface);
            origins.push(key.clone());
        }
    }
    (surfaces, origins)
}

fn what_is_left(
    at: usize,
    sheets: &[Sheet],
    index: &Index,
    work: &mut Work,
) -> Result<Vec<(Vec<Point>, Fill)>, Exhausted> {
    let sheet = &sheets[at];
    let Facet { frame, ring } = Facet::new(&sheet.ring);
    let near = index.near(&sheet.ring, 0.0);
    work.spend(20 * near.len())?;

    let mut region = Region::default();
    region.add(OWN, &ring);
    let mut is_alone = true;
    for (other_at, other) in near.into_iter().map(|other_at| (other_at, &sheets[other_at])) {
        let group = if displaces(other, sheet, other_at > at) {
            STRONGER
        } else if sheet.outer.is_some() && other.outer.is_some() && area_vector(&other.ring).dot(&frame.normal) < 0.0 {
            NEXT_ROOM
        } else {
            continue;
        };
        if other.ring.iter().all(|vertex| frame.height(vertex).abs() <= SAME_M) {
            region.add(group, &frame.flatten_ring(&other.ring));
            is_alone = false;
        }
    }

    let outer = sheet.outer.unwrap_or(sheet.fill);
    if is_alone {
        return Ok(vec![(sheet.ring.clone(), outer)]);
    }
    let mut left = Vec::new();
    for (is_shared, fill) in
        [(false, outer), (true, sheet.fill)].into_iter().take(if outer == sheet.fill { 1 } else { 2 })
    {
        let keep =
            |[own, stronger, shared]: [bool; 3]| own && !stronger && (outer == sheet.fill || shared == is_shared);
        let pieces = region.pieces(keep, work)?;
        // A sheet that its neighbours only touch stays in one piece.
        if pieces.iter().map(|piece| area_m2(piece)).sum::<f64>() > area_m2(&ring) * (1.0 - 1e-9) {
            return Ok(vec![(sheet.ring.clone(), fill)]);
        }
        left.extend(pieces.iter().map(|piece| (frame.lift_ring(piece), fill)));
    }
    Ok(left)
}

fn displaces(other: &Sheet, sheet: &Sheet, is_later: bool) -> bool {
    match (other.rank, sheet.rank) {
        (_, Rank::Furniture) if other.fill == Fill::Nothing => false,
        (Rank::Listed, rank) => rank == Rank::Furniture,
        (theirs, own) => theirs > own || (theirs == own && is_later),
    }
}
