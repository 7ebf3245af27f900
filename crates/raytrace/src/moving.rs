//! Moves a traced path to ends nearby, so that an array is traced once.
//!
//! The path keeps its sequence of surfaces, which is not checked again. So what is lost is only that some paths
//! begin or end within the array, where a reflection runs off its surface or a shadow falls.

use std::ops::ControlFlow;

use crate::{Interaction, InteractionKind, Path, Point, Scene, geometry::reflect};

impl Scene {
    /// Whether no surface lies between two points.
    pub fn is_clear(&self, from: Point, to: Point) -> bool {
        let mut is_clear = true;
        self.sheets().hits(&from, &to, |_| {
            is_clear = false;
            ControlFlow::Break(())
        });
        is_clear
    }
}

impl Path {
    /// The same path between a transmitter and a receiver near its own, unless one is behind its mirror.
    ///
    /// Without diffraction it is solved again from the images, which is exact, curvature and all. With diffraction
    /// only the length and the spreading change: the edge then still fills the shadows that the other paths keep.
    pub fn moved(&self, ends: [Point; 2]) -> Option<Self> {
        if ends == self.ends {
            Some(self.clone())
        } else if self.bends.is_empty() {
            self.mirrored_between(ends)
        } else {
            Some(self.bent_between(ends))
        }
    }

    fn mirrored_between(&self, [from, to]: [Point; 2]) -> Option<Self> {
        let image = image_of(to, self.interactions.iter().rev());
        let length_m = (image - from).norm();
        let departure = (image - from).try_normalize(0.0)?;
        let (mut start, mut heading, mut before, mut left_m) = (from, departure, self.departure, length_m);
        let mut interactions = self.interactions.clone();
        for met in &mut interactions {
            let cos = heading.dot(&met.normal);
            let ahead_m = (met.point - start).dot(&met.normal) / cos;
            let reflects = met.kind == InteractionKind::Reflection;
            if reflects
                && (cos * before.dot(&met.normal) <= 0.0 || !(0.0..length_m).contains(&(length_m - left_m + ahead_m)))
            {
                return None;
            }
            // Near a corner two mirrors change places, and one is then met a little way back.
            if reflects || (0.0..left_m).contains(&ahead_m) {
                met.point = start + heading * ahead_m;
            }
            if reflects {
                (start, left_m) = (met.point, left_m - ahead_m);
                (heading, before) = (reflect(&heading, &met.normal), reflect(&before, &met.normal));
            }
        }
        let spreading = 1.0 / length_m;
        Some(Self {
            ends: [from, to],
            departure,
            arrival: -heading,
            length_m,
            spreading,
            interactions,
            bends: Vec::new(),
        })
    }

    fn bent_between(&self, ends: [Point; 2]) -> Self {
        let is_bend = |met: &&Interaction| met.kind == InteractionKind::Diffraction;
        let mut edges = self.interactions.iter().filter(is_bend).map(|met| met.point);
        let (first, last) = (edges.next().unwrap_or(ends[0]), edges.next_back());
        let length_m = |[from, to]: [Point; 2]| {
            let source = image_of(from, self.interactions.iter().take_while(|met| !is_bend(met))) - first;
            let target =
                image_of(to, self.interactions.iter().rev().take_while(|met| !is_bend(met))) - last.unwrap_or(first);
            if last.is_some() {
                return source.norm() + target.norm();
            }
            // On one edge the point slides to where the path is shortest.
            let along = self.bends[0].edge.direction;
            (source.cross(&along).norm() + target.cross(&along).norm()).hypot((source - target).dot(&along))
        };
        let length_m = self.length_m + length_m(ends) - length_m(self.ends);
        Self { ends, length_m, spreading: self.spreading * self.length_m / length_m, ..self.clone() }
    }
}

/// A point's image in the mirrors among some interactions, taken in their order.
fn image_of<'a>(point: Point, interactions: impl Iterator<Item = &'a Interaction>) -> Point {
    let mirrors = interactions.filter(|met| met.kind == InteractionKind::Reflection);
    mirrors.fold(point, |image, met| image - met.normal * (2.0 * (image - met.point).dot(&met.normal)))
}
