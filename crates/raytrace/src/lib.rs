//! An exact 3-D beam tracer for wideband indoor radio channels.
//!
//! A [`Tracer`] finds the [`Path`]s through a [`Scene`], and a [`Synthesizer`] sums them into H(f).
//! Paths know nothing of frequency, so other bands, antennas and materials need no new trace.
//!
//! ```
//! use channel::Band;
//! use raytrace::{Antenna, Limits, Material, Point, Scene, Surface, Synthesizer, Tracer};
//!
//! let corners = [[-50.0, -50.0, 0.0], [50.0, -50.0, 0.0], [50.0, 50.0, 0.0], [-50.0, 50.0, 0.0]];
//! let floor = Surface::new("floor", 0, corners.map(Point::from).to_vec());
//! let scene = Scene::new(vec![floor], vec![Material::perfect_conductor("steel")])?;
//!
//! let tracer = Tracer::new(&scene, Limits::specular(3))?;
//! let paths = tracer.trace(Point::new(0.0, 0.0, 1.5), &[Point::new(4.0, 0.0, 1.5)])?.remove(0);
//! assert_eq!(paths.iter().map(|path| path.length_m()).collect::<Vec<_>>(), [4.0, 5.0]);
//!
//! let antenna = Antenna::default();
//! let response = Synthesizer::new(&scene, Band::default()).response(&paths, &antenna, &antenna);
//! assert_eq!(response.values().len(), 1601);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod antenna;
mod clutter;
mod cutoff;
mod diffuse;
mod field;
mod geometry;
mod limits;
mod material;
mod moving;
mod path;
mod scene;
mod sheets;
mod simd;
mod stacks;
mod surface;
mod synthesis;
mod trace;

pub use antenna::{Antenna, AntennaError, FarField, Mismatch, Pattern, Polarization};
pub use clutter::{Clutter, ClutterZone};
pub use cutoff::CutoffTracer;
pub use diffuse::{Tail, TailAperture, TailLink, TailOptics, TailProfile, TailSettings, TailTap, TailWeights};
pub use geometry::{Point, Vector, polygon::PolygonFault};
pub use limits::Limits;
pub use material::{Coefficients, Itu, Layer, Lobe, Material, Medium, Side};
pub use path::{Interaction, InteractionKind, Path};
pub use scene::{Scene, SceneError};
pub use surface::Surface;
pub use synthesis::Synthesizer;
pub use trace::{TraceError, Tracer, WorkLimit};
