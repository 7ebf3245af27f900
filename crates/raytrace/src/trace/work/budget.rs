//! Counting interactions against the limits.

use std::ops::Add;

use crate::Limits;

/// The interactions of part of a path. For a beam, `transmissions` is the least that any of its rays has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Cost {
    pub(crate) reflections: u8,
    pub(crate) transmissions: u8,
}

impl Cost {
    pub(crate) const REFLECTION: Self = Self { reflections: 1, transmissions: 0 };

    pub(crate) fn through(walls: usize) -> Self {
        Self { reflections: 0, transmissions: walls as u8 }
    }

    pub(crate) fn interactions(self) -> usize {
        usize::from(self.reflections) + usize::from(self.transmissions)
    }
}

impl Add for Cost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            reflections: self.reflections + other.reflections,
            transmissions: self.transmissions + other.transmissions,
        }
    }
}

/// The reflections and transmissions that are allowed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    pub(crate) interactions: usize,
    pub(crate) reflections: usize,
    pub(crate) transmissions: usize,
}

impl Budget {
    /// What the limits leave to a path without diffraction.
    pub(crate) fn specular(limits: &Limits) -> Self {
        Self::of(limits.max_interactions, limits)
    }

    /// What the limits leave to a path with so many diffractions, if they allow one.
    pub(crate) fn beside(diffractions: usize, limits: &Limits) -> Option<Self> {
        let cap = if diffractions == 0 { usize::MAX } else { limits.max_diffracted_interactions };
        let interactions = limits.max_interactions.min(cap).checked_sub(diffractions)?;
        (diffractions <= limits.max_diffractions).then(|| Self::of(interactions, limits))
    }

    fn of(interactions: usize, limits: &Limits) -> Self {
        let (reflections, transmissions) = (limits.max_reflections, limits.max_transmissions);
        Self {
            interactions,
            reflections: reflections.min(interactions),
            transmissions: transmissions.min(interactions),
        }
    }

    /// Whether it allows all that another does.
    pub(crate) fn covers(&self, other: &Self) -> bool {
        self.interactions >= other.interactions
            && self.reflections >= other.reflections
            && self.transmissions >= other.transmissions
    }

    /// How many more walls a path of this cost may pass, or `None` if it is already over.
    #[inline]
    pub(crate) fn spare_walls(&self, cost: Cost) -> Option<usize> {
        self.reflections.checked_sub(cost.reflections.into())?;
        let walls = self.transmissions.checked_sub(cost.transmissions.into())?;
        Some(walls.min(self.interactions.checked_sub(cost.interactions())?))
    }
}
