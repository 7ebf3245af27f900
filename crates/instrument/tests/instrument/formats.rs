//! Every layout gives the same sweep, however it was saved again.

use crate::support::{Bench, Fixture, is_the_fixture};

#[test]
fn every_layout_is_recognised_by_its_content() {
    let expected = [
        ("anritsu.spa", "Anritsu spectrum analyzer", "dBm", false),
        ("anritsu_spa.csv", "Anritsu spectrum analyzer", "dBm", false),
        ("anritsu_vna.csv", "Anritsu VNA CSV", "dB", false),
        ("citi.cti", "CITIfile", "dB", true),
        ("columns.csv", "columns", "dB", true),
        ("columns_data_frame.csv", "columns", "dB", true),
        ("columns_falling.txt", "columns", "dB", true),
        ("columns_two_headings.txt", "columns", "dB", true),
        ("keysight.prn", "columns", "dB", false),
        ("keysight_ena.csv", "Keysight ENA CSV", "dB", false),
        ("keysight_esa.csv", "Keysight ESA CSV", "dBm", false),
        ("keysight_fieldfox.csv", "Keysight FieldFox CSV", "dB", true),
        ("keysight_n9340.csv", "Keysight N9340 CSV", "dBm", false),
        ("keysight_n9343.csv", "Keysight N934xC or Siglent SSA CSV", "dBm", false),
        ("keysight_pna.csv", "Keysight PNA CSV", "dB", true),
        ("keysight_pna_blocks.csv", "Keysight PNA CSV", "dB", true),
        ("keysight_x_series.csv", "Keysight X-series CSV", "dBm", false),
        ("matlab_structure.mat", "MATLAB 5", "dB", true),
        ("matlab_sweeps.mat", "MATLAB 5", "dB", true),
        ("numpy.npz", "NumPy archive", "dB", true),
        ("numpy_columns.npy", "NumPy array", "dB", true),
        ("numpy_records.npy", "NumPy array", "dB", true),
        ("rigol_dsa.csv", "columns", "dBm", false),
        ("rs_analyzer.dat", "Rohde & Schwarz analyzer ASCII", "dBm", false),
        ("rs_fsh.csv", "columns", "dBm", false),
        ("rs_vna.csv", "Rohde & Schwarz VNA ASCII", "dB", true),
        ("rs_vna_formatted.csv", "Rohde & Schwarz VNA ASCII", "dB", true),
        ("rs_vna_matlab.dat", "Rohde & Schwarz VNA ASCII", "dB", true),
        ("siglent_sva.csv", "Siglent SVA CSV", "dB", true),
        ("signal_hound.csv", "columns", "dBm", false),
        ("tektronix_rsa.csv", "Tektronix RSA CSV", "dBm", false),
        ("tinysa.csv", "tinySA CSV", "dBm", false),
        ("tinysa_megahertz.csv", "tinySA CSV", "dBm", false),
        ("touchstone_1.s2p", "Touchstone 1", "dB", true),
        ("touchstone_2_order.s2p", "Touchstone 2", "dB", true),
        ("touchstone_2_upper.ts", "Touchstone 2", "dB", true),
        ("touchstone_3_ports.s3p", "Touchstone 1", "dB", true),
        ("touchstone_hp8753.S1", "Touchstone 1", "dB", true),
        ("anritsu_shockline.csv", "Anritsu ShockLine or VectorStar CSV", "dB", true),
        ("hackrf_sweep.csv", "hackrf_sweep or rtl_power", "dBFS", false),
        ("hdf5_attributes.h5", "HDF5", "dB", true),
        ("matlab_named.mat", "MATLAB 5", "dB", true),
        ("matlab_points.mat", "MATLAB 5", "dB", true),
        ("hdf5_groups.h5", "HDF5", "dB", true),
        ("hdf5_table.h5", "HDF5", "dB", true),
        ("matlab_4.mat", "MATLAB 4", "dB", true),
        ("matlab_7_3.mat", "MATLAB 7.3", "dB", true),
        ("matlab_7_3_structures.mat", "MATLAB 7.3", "dB", true),
        ("matlab_cells.mat", "MATLAB 5", "dB", true),
        ("matlab_structures.mat", "MATLAB 5", "dB", true),
        ("mdif_acdata.mdf", "MDIF", "dB", true),
        ("mdif_generic.mdf", "MDIF", "dB", true),
        ("octave.txt", "Octave text", "dB", true),
        ("rtl_power.csv", "hackrf_sweep or rtl_power", "dBFS", false),
        ("workbook.ods", "workbook", "dB", true),
        ("workbook.xlsx", "workbook", "dB", true),
    ];
    assert_eq!(Fixture::all().len(), expected.len());
    let bench = Bench::new();
    let mut wrong = Vec::new();
    for (name, format, unit, has_phase) in expected {
        let fixture = Fixture::named(name);
        for name in [name, "no_extension"] {
            match bench.read(name, &fixture.bytes, fixture.flags) {
                Ok(sweep)
                    if is_the_fixture(&sweep)
                        && (sweep.format(), sweep.unit(), sweep.has_phase()) == (format, unit, has_phase) => {}
                other => wrong.push(format!("{} as {name}: {other:?}", fixture.name)),
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn encodings_line_ends_titles_and_case_make_no_difference() {
    type Resave = fn(&str) -> Vec<u8>;
    let resaves: [(&str, Resave); 8] = [
        ("UTF-16", |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("a mark and CRLF", |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into()),
        ("CR", |text| text.replace('\n', "\r").into()),
        ("blank lines", |text| text.replace('\n', " \n\n").into()),
        ("no last line end", |text| text.trim_end().into()),
        ("a title", |text| format!("Corridor, 3rd floor\n{text}").into()),
        ("capitals", |text| text.to_uppercase().into()),
        // Only rows: a version's number, or the dot in `Freq.`, is no decimal mark.
        ("semicolons and decimal commas", |text| {
            let is_row =
                |line: &str| line.matches(char::is_numeric).count() > 9 && !line.contains(';') && line.contains('.');
            let lines = text.split_inclusive('\n');
            lines
                .flat_map(|line| {
                    if is_row(line) { line.replace(',', ";").replace('.', ",") } else { line.into() }.into_bytes()
                })
                .collect()
        }),
    ];
    let bench = Bench::new();
    let mut wrong = Vec::new();
    for fixture in Fixture::all() {
        let Some(text) = fixture.text() else { continue };
        let clean = bench.read(&fixture.name, &text, fixture.flags).ok();
        for (change, resave) in resaves {
            let result = bench.read(&fixture.name, resave(&text), fixture.flags);
            let same = |(a, b): (&instrument::Sweep, &instrument::Sweep)| {
                a.values() == b.values() && a.unit() == b.unit() && is_the_fixture(a)
            };
            if !result.as_ref().ok().zip(clean.as_ref()).is_some_and(same) {
                wrong.push(format!("{} with {change}: {:?}", fixture.name, result.map(|sweep| sweep.to_string())));
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
