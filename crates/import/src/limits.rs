//! The most that a file may hold. Each limit is far above real use, and is checked before the work that it bounds.

/// Surfaces, once blocks are expanded and meshes merged.
pub const MAX_SURFACES: usize = 200_000;

/// The vertices of one polygon, outline or polyline.
pub const MAX_VERTICES: usize = 2_000;

/// The distance of any coordinate from the origin, which admits map coordinates.
pub const MAX_COORDINATE_M: f64 = 2e7;

/// The characters of a name.
pub const MAX_NAME_CHARS: usize = 200;

/// The size of a mesh or a DXF file.
pub const MAX_IMPORT_MB: u64 = 100;

/// The entities in a DXF file, on any layer.
pub const MAX_ENTITIES: usize = 2_000_000;

/// The triangles, and the vertices, of all meshes together before they are merged.
pub const MAX_TRIANGLES: usize = 1_000_000;

/// The steps spent on cutting overlapping polygons out of each other: some seconds.
pub const MAX_CUTTING_WORK: usize = 500_000_000;
