//! What to map, and why it may be refused.

use analysis::Settings;

use crate::ModelError;

pub(super) const MAX_POINTS: usize = 1_000_000;

/// What to map. The defaults follow from the scenario.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct MapOptions {
    /// The choices that the metrics depend on.
    pub settings: Settings,
    /// The indices of the transmitters, each of which gets a map. By default all.
    pub transmitters: Option<Vec<usize>>,
    /// The index of the receiver whose antenna is moved over the floor. By default the first, and
    /// without any an isotropic antenna.
    pub receiver: Option<usize>,
    /// The z of the points. By default that receiver's, or else the first transmitter's.
    pub height_m: Option<f64>,
    /// The distance between points. By default a round one that gives a few thousand.
    pub spacing_m: Option<f64>,
    /// Two opposite corners of the area. By default it holds the whole scene.
    pub area_m: Option<[[f64; 2]; 2]>,
}

/// Why no map was made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum MapError {
    /// The height is not a finite number.
    #[error("the height is not a finite number; give `--height` in metres")]
    Height,
    /// The spacing is not positive.
    #[error("the spacing is {0} m; give a positive `--spacing`")]
    Spacing(f64),
    /// The area is empty or not finite.
    #[error("the area has no extent; give `--area` two opposite corners, as X1,Y1,X2,Y2")]
    Area,
    /// There would be more than [`Grid::MAX_POINTS`](crate::Grid::MAX_POINTS).
    #[error(
        "the maps would have {0:.3e} points, and the limit is {max}; raise `--spacing`, narrow `--area` or choose one `--transmitter`",
        max = MAX_POINTS
    )]
    TooManyPoints(f64),
    /// The trace failed.
    #[error(transparent)]
    Model(#[from] ModelError),
}
