//! Random scenes written as glTF and as Mitsuba's XML must read back, and damaged ones must be refused.

use base64::{Engine, engine::general_purpose::STANDARD};
use nalgebra::{Unit, UnitQuaternion};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use raytrace::{Point, Vector};
use serde_json::json;

use super::load;
use crate::{geometry::area_vector, mesh::Mesh};

/// The first is the one to load.
type Files = Vec<(&'static str, Vec<u8>)>;

fn read(files: &[(&str, impl AsRef<[u8]>)]) -> Result<Mesh, String> {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
    load(&folder.path().join(files[0].0))
}

struct Step {
    scale: Vector,
    axis: Unit<Vector>,
    angle_rad: f64,
    shift: Vector,
}

/// Some triangles, and the steps that place them, from the first to the last.
struct Case {
    corners: Vec<[f32; 3]>,
    steps: Vec<Step>,
}

impl Case {
    fn new(random: &mut Pcg64) -> Self {
        let (triangles, steps) = (random.random_range(1..6), random.random_range(1..4));
        let mut vector = || Vector::from_fn(|_, _| random.random_range(-3.0..3.0));
        let corners = (0..3 * triangles).map(|_| vector().cast().into()).collect();
        let step =
            |_| Step { scale: vector(), axis: Unit::new_normalize(vector()), angle_rad: vector().x, shift: vector() };
        Self { corners, steps: (0..steps).map(step).collect() }
    }

    fn assert_is(&self, mesh: &Mesh, context: &str) {
        let place = |point: Point, step: &Step| {
            UnitQuaternion::from_axis_angle(&step.axis, step.angle_rad)
                * Point::from(point.coords.component_mul(&step.scale))
                + step.shift
        };
        let is_mirrored = self.steps.iter().map(|step| step.scale.product()).product::<f64>() < 0.0;
        assert_eq!(mesh.triangles, self.corners.len() / 3, "{context}");
        for ((found, _), given) in mesh.faces().zip(self.corners.chunks(3)) {
            let mut expected: Vec<Point> =
                given.iter().map(|&corner| self.steps.iter().fold(Point::from(corner.map(f64::from)), place)).collect();
            if is_mirrored {
                expected.reverse();
            }
            assert!(
                found.iter().zip(expected).all(|(&at, corner)| (mesh.vertices[at] - corner).norm() < 1e-4),
                "{context}"
            );
        }
        let radio = mesh.labels()[0].radio.as_ref();
        assert_eq!(
            (&*mesh.labels()[0].object, radio.and_then(|radio| radio.itu)),
            ("part", Some("brick")),
            "{context}"
        );
    }

    /// With its buffer embedded, beside it and within a GLB.
    fn as_gltf(&self, random: &mut Pcg64) -> [Files; 3] {
        let (count, stride) = (self.corners.len(), 12 + 4 * random.random_range(0..3));
        let (index_type, index_size) = [(5121, 1), (5123, 2), (5125, 4)][random.random_range(0..3)];
        let padded =
            |corner: &[f32; 3]| [corner.map(f32::to_le_bytes).as_flattened(), &[0; 8]].concat()[..stride].to_vec();
        let indices = (0..count as u32).rev().flat_map(|index| index.to_le_bytes()[..index_size].to_vec());
        let mut buffer: Vec<u8> = self.corners.iter().rev().flat_map(padded).chain(indices).collect();
        buffer.resize(buffer.len().next_multiple_of(4), 0);
        let node = |(at, step): (usize, &Step)| {
            let turn = UnitQuaternion::from_axis_angle(&step.axis, step.angle_rad);
            let matrix = turn.to_homogeneous().prepend_nonuniform_scaling(&step.scale).append_translation(&step.shift);
            let mut node = match random.random() {
                true => json!({ "matrix": matrix.as_slice() }),
                false => {
                    json!({ "scale": step.scale.as_slice(), "rotation": turn.coords.as_slice(), "translation": step.shift.as_slice() })
                }
            };
            node[if at == 0 { "mesh" } else { "children" }] = if at == 0 { json!(0) } else { json!([at - 1]) };
            node
        };
        let nodes: Vec<_> = self.steps.iter().enumerate().map(node).collect();
        let document = |uri: Option<String>| {
            let document = json!({
                "scenes": [{ "nodes": [nodes.len() - 1] }],
                "nodes": nodes,
                "meshes": [{ "name": "part", "primitives": [{ "attributes": { "POSITION": 0 }, "indices": 1, "material": 0 }] }],
                "materials": [{ "name": "itu_brick.001" }],
                "accessors": [
                    { "bufferView": 0, "componentType": 5126, "count": count, "type": "VEC3" },
                    { "bufferView": 1, "componentType": index_type, "count": count, "type": "SCALAR" },
                ],
                "bufferViews": [
                    { "buffer": 0, "byteLength": count * stride, "byteStride": stride },
                    { "buffer": 0, "byteOffset": count * stride, "byteLength": count * index_size },
                ],
                "buffers": [{ "uri": uri, "byteLength": buffer.len() }],
            });
            let text = document.to_string();
            format!("{text:0$}", text.len().next_multiple_of(4)).into_bytes()
        };
        let (text, word) = (document(None), |number: usize| (number as u32).to_le_bytes());
        let length = word(28 + text.len() + buffer.len());
        let glb = [
            &b"glTF"[..],
            &word(2),
            &length,
            &word(text.len()),
            b"JSON",
            &text,
            &word(buffer.len()),
            b"BIN\0",
            &buffer,
        ];
        [
            vec![(
                "a.gltf",
                document(Some(format!("data:application/octet-stream;base64,{}", STANDARD.encode(&buffer)))),
            )],
            vec![("b.gltf", document(Some("b%20c.bin".to_owned()))), ("b c.bin", buffer.clone())],
            vec![("c.GLB", glb.concat())],
        ]
    }

    fn as_mitsuba(&self, random: &mut Pcg64) -> Files {
        let step = |Step { scale, axis, angle_rad, shift }: &Step| {
            let mut vector = |it: &Vector| match random.random() {
                true => format!("x='{}' y='{}' z='{}'", it.x, it.y, it.z),
                false => format!("value='{}, {} {}'", it.x, it.y, it.z),
            };
            let (scale, axis, shift, angle_deg) = (vector(scale), vector(axis), vector(shift), angle_rad.to_degrees());
            format!("<scale {scale}/>\n<rotate {axis} angle='{angle_deg}'/>\n<translate {shift}/>\n")
        };
        let transform =
            format!("<transform name='to_world'>{}</transform>", self.steps.iter().map(step).collect::<String>());
        let shape =
            "<shape type='obj' id='mesh-part'><string name='filename' value='$stem.obj'/><ref id='mat-itu_brick'/>";
        let placed = match random.random() {
            true => format!("{shape}{transform}</shape>"),
            false => format!(
                "<shape type='shapegroup' id='g'>{shape}</shape></shape><shape type='instance'><ref id='g'/>{transform}</shape>"
            ),
        };
        let scene = format!(
            "<scene><default name='stem' value='a'/>\n{placed}\n<bsdf type='twosided' id='mat-itu_brick'/></scene>"
        );
        let face = |corners: &[[f32; 3]]| {
            corners.iter().map(|[x, y, z]| format!("v {x} {y} {z}\n")).collect::<String>() + "f -3 -2 -1\n"
        };
        vec![
            ("a.xml", scene.into_bytes()),
            ("a.obj", self.corners.chunks(3).map(face).collect::<String>().into_bytes()),
        ]
    }
}

fn cases(count: u64, mut test: impl FnMut(&Case, Files, &mut Pcg64, &str)) {
    for seed in 0..count {
        let random = &mut Pcg64::seed_from_u64(seed);
        let case = Case::new(random);
        for files in case.as_gltf(random).into_iter().chain([case.as_mitsuba(random)]) {
            let context = format!("seed {seed}, {}", files[0].0);
            test(&case, files, random, &context);
        }
    }
}

#[test]
fn a_scene_reads_back_with_its_transforms() {
    cases(50, |case, files, _, context| case.assert_is(&read(&files).unwrap(), context));
}

#[test]
fn a_damaged_scene_is_read_or_refused_by_its_name() {
    const NUMBERS: [&str; 8] = ["0", "1", "2", "-1", "7", "1e308", "4294967295", "18446744073709551615"];
    let mut refused = 0;
    cases(300, |_, mut files, random, context| {
        let bytes = &mut files[0].1;
        let at = random.random_range(0..bytes.len());
        let start = at + bytes[at..].iter().take_while(|byte| !byte.is_ascii_digit()).count();
        let end = start + bytes[start..].iter().take_while(|byte| b"0123456789.".contains(byte)).count();
        match random.random_range(0..6) {
            0 => bytes.truncate(at),
            1 => bytes[at] = random.random(),
            _ => drop(bytes.splice(start..end, NUMBERS[random.random_range(0..NUMBERS.len())].bytes())),
        }
        match read(&files) {
            Ok(mesh) => assert!(mesh.vertices.iter().flat_map(|it| it.iter()).all(|x| x.is_finite()), "{context}"),
            Err(error) => {
                assert!(error.contains(files[0].0), "{context}: {error}");
                refused += 1;
            }
        }
    });
    assert!((300..1100).contains(&refused), "{refused}");
}

#[test]
fn mitsubas_shapes_have_their_volumes() {
    let pi = std::f64::consts::PI;
    for (kind, properties, volume_m3) in [
        ("cube", "<transform name='toWorld'><scale x='2' y='0.5' z='-3'/></transform>", 24.0),
        ("sphere", "<float name='radius' value='2'/><point name='center' x='5'/>", 32.0 * pi / 3.0),
        // For an open shape, that of the cone from the origin.
        ("cylinder", "<point name='p1' value='0 3 4'/>", 10.0 * pi / 3.0),
        ("disk", "<transform name='to_world'><lookat origin='3 0 0' target='9 0 0' up='0 0 1'/></transform>", pi),
        ("rectangle", "<transform name='to_world'><matrix value='1 0 0 0 0 1 0 0 0 0 1 3 0 0 0 1'/></transform>", 4.0),
    ] {
        let mesh = read(&[("a.xml", format!("<scene><shape type='{kind}'>{properties}</shape></scene>"))]).unwrap();
        let ring = |corners: &[usize]| corners.iter().map(|&corner| mesh.vertices[corner]).collect::<Vec<_>>();
        let found_m3: f64 =
            mesh.faces().map(|(corners, _)| area_vector(&ring(corners)).dot(&ring(corners)[0].coords) / 3.0).sum();
        assert!((found_m3 / volume_m3 - 1.0).abs() < 0.02, "{kind}: {found_m3}");
    }
}

#[test]
fn what_is_missing_remote_or_endless_is_refused() {
    let gltf = |uri: &str, count: usize| {
        let document = json!({
            "nodes": [{ "mesh": 0 }],
            "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0 } }] }],
            "accessors": [{ "bufferView": 0, "componentType": 5126, "count": count, "type": "VEC3" }],
            "bufferViews": [{ "buffer": 0, "byteLength": 36 }],
            "buffers": [{ "uri": uri }],
        });
        ("a.gltf", document.to_string())
    };
    let xml = |body: &str| ("a.xml", format!("<scene>\n{body}</scene>"));
    let ply = |name: &str| xml(&format!("<shape type='ply'><string name='filename' value='{name}'/></shape>"));
    for (file, words) in [
        (gltf("absent.bin", 3), "absent.bin"),
        (gltf("file://a.bin", 3), "nothing is fetched"),
        (gltf("data:;base64,AAAA", 3), "a buffer ends before"),
        (gltf("data:;base64,AAAA", 1 << 30), "1000000 triangles"),
        (
            ("a.gltf", json!({ "extensionsRequired": ["KHR_draco_mesh_compression"] }).to_string()),
            "without compression",
        ),
        (
            ("a.gltf", json!({ "scenes": [{ "nodes": [0] }], "nodes": [{ "children": [0] }] }).to_string()),
            "own ancestor",
        ),
        (ply("absent.ply"), "a.xml:2: it needs"),
        (ply("file://a.ply"), "nothing is fetched"),
        (ply("."), "not a plain file"),
        (xml("<include filename='a.xml'/>"), "include each other"),
        (xml("<shape type='cube'><ref id='oak'/></shape>"), "no <bsdf> with the id `oak`"),
        (xml(&"<shape>".repeat(10_000)), "nest deeper"),
        (("a.ifc", String::new()), "IfcOpenShell"),
    ] {
        let error = read(&[file]).unwrap_err();
        assert!(error.contains(words), "not `{words}` but: {error}");
    }
}
