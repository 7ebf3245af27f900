//! The most that a scenario may hold. Each limit is far above real use, and is checked before the work that it bounds.

/// The size of the scenario file, and of each table of positions.
pub(crate) const MAX_TEXT_MB: u64 = 10;

/// The TOML tables in a scenario.
pub(crate) const MAX_TABLES: usize = 300_000;

/// Surfaces, once blocks are expanded and meshes merged.
pub(crate) const MAX_SURFACES: usize = 200_000;

/// The vertices of one polygon, outline or polyline.
pub(crate) const MAX_VERTICES: usize = 2_000;

/// The layers of one material.
pub(crate) const MAX_LAYERS: usize = 100;

/// Transmitters times receivers.
pub(crate) const MAX_LINKS: usize = 1_000_000;

/// The distance of any coordinate from the origin, which admits map coordinates.
pub(crate) const MAX_COORDINATE_M: f64 = 2e7;

/// The mistakes that one run reports.
pub(crate) const MAX_PROBLEMS: usize = 100;

/// The characters of a name.
pub(crate) const MAX_NAME_CHARS: usize = 200;

/// Any one length of a block. It is high enough for a plan in millimetres to get `check`'s warning instead.
pub(crate) const MAX_LENGTH_M: f64 = 1e6;

/// The storeys of a building.
pub(crate) const MAX_STOREYS: usize = 200;

/// The size of a mesh or a DXF file.
pub(crate) const MAX_IMPORT_MB: u64 = 100;

/// The entities in a DXF file, on any layer.
pub(crate) const MAX_ENTITIES: usize = 2_000_000;
/// The triangles, and the vertices, of all meshes together before they are merged.
pub(crate) const MAX_TRIANGLES: usize = 1_000_000;

/// The steps spent on cutting overlapping polygons out of each other: some seconds.
pub(crate) const MAX_CUTTING_WORK: usize = 500_000_000;
