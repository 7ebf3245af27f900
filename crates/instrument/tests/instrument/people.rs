//! Tables and arrays as people make them.

use std::io::Write;

use channel::{Complex64, amplitude_to_db};
use instrument::{
    Sweep,
    WarningKind::{Assumption, Choice, Implausible, Incomplete},
};

use crate::support::{Bench, Fixture, archive, assert_refused, assert_warns, is_the_fixture};

fn levels_db(sweep: &Sweep) -> Vec<f64> {
    sweep.values().iter().map(|value| (amplitude_to_db(value.norm()) * 100.0).round() / 100.0).collect()
}

#[test]
fn layouts_that_hide_the_trace_still_give_it() {
    let bench = Bench::new();
    for text in [
        "Freq (GHz),S11 dB,S21 dB,Note\n1,-10,-40,ok\n2,-11,-41,ok\n3,-12,-42,ok\n",
        "MHz,Level (dBm),Note\n1000,-40,\n2000,-41,door open, 2 people\n3000,-42\n",
        "GHz,dB,Note\n1,-40,1\n2,-41,door\n3,-42,2\n",
        "f_GHz,S21_cal_dB,S21_dB\n1,-1,-40\n2,-2,-41\n3,-3,-42\n",
        "GHz,Return loss (dB),Insertion loss (dB)\n1,10,40\n2,11,41\n3,12,42\n",
        "GHz,S21,Phase (deg)\n1,-40,170\n2,-41,20\n3,-42,-100\n",
        "GHz,S21 V-V (dB)\n1,-40\n2,-41\n3,-42\n",
        "#\"f / GHz\"\t\"S1,1 / dB\"\n1\t-10\n2\t-11\n3\t-12\n#\"f / GHz\"\t\"S2,1 / dB\"\n1\t-40\n2\t-41\n3\t-42\n",
        "# S11\nGHz,dB\n1,-10\n2,-11\n3,-12\n# S21\n1,-40\n2,-41\n3,-42\n",
        "GHz,parameter,dB\n1,S11,-10\n1,S21,-40\n2,S11,-11\n2,S21,-41\n3,S11,-12\n3,S21,-42\n",
        "run,GHz,dB\n1,1,-40\n2,1,-50\n1,2,-41\n2,2,-51\n1,3,-42\n2,3,-52\n",
        ",S11,,S21,\nGHz,dB,deg,dB,deg\n1,-10,1,-40,100\n2,-11,2,-41,10\n3,-12,3,-42,-90\n",
        "Frequency (GHz),1,2,3\nS11 (dB),-10,-11,-12\nS21 (dB),-40,-41,-42\n",
        "\"f_ghz\" \"gain_db\"\n\"1\" 1 -40\n\"2\" 2 -41\n\"3\" 3 -42\n",
        "GHz,dB\n1,-40\n2,-41\n3,-42\nMean,-41\n",
        "GHz,dB\n1,-40\ndoor opened here\n2,-41\n3,-42\n",
        "GHz,dB\n1,-40\n2,-41\n3,-42\nMédia,-41\n",
        "GHz,Transmit power (dBm),Received power (dBm)\n1,-9,-40\n2,-8,-41\n3,-9,-42\n",
        "GHz,LNA gain (dB),Level (dB),Antenna angle (deg)\n1,20,-40,0\n2,21,-41,10\n3,20,-42,20\n",
        "GHz,-S21 (dB)\n1,40\n2,41\n3,42\n",
        "# Path loss\nGHz,dB\n1,40\n2,41\n3,42\n",
        "Cable only\nGHz,dB\n1,-1\n2,-2\n3,-3\nRoom\nGHz,dB\n1,-40\n2,-41\n3,-42\n",
        "\"Frequency\n(GHz)\",\"S11\n(dB)\",\"S21\n(dB)\"\n1,-10,-40\n2,-11,-41\n3,-12,-42\n",
        ",S11,S21\n,dB,dB\nFrequency (GHz),,\n1,-10,-40\n2,-11,-41\n3,-12,-42\n",
        "# column 1: f (GHz)\n# column 2: S11 (dB)\n# column 3: S21 (dB)\n1 -10 -40\n2 -11 -41\n3 -12 -42\n",
        "   f_ghz  s21_db\n0  1  -40\n1  2  -41\n2  3  -42\n",
        "0,1\n950000000,-40\n951000000,-41\n952000000,-42\n",
        "Frequency,Level\n950M,-40 dBm\n1G,-41 dBm\n1.05G,-42 dBm\n",
        "Ｆｒｅｑ（ＧＨｚ）,Ｓ２１（ｄＢ）\n1,-40\n2,-41\n3,-42\n",
        "GHz,S21 (dB),Phase\n1,-40,NaN\n2,-41,NaN\n3,-42,NaN\n",
        "GHz,S11 dB,S21 dB\n1,,-40\n2,#N/A,-41\n3,-12,-42\n",
    ] {
        for flags in ["", "--parameter S21"] {
            let sweep = bench.read("a.csv", text, flags).unwrap_or_else(|error| panic!("{error}\n{text}"));
            assert_eq!(levels_db(&sweep), [-40.0, -41.0, -42.0], "{text}");
        }
    }
}

#[test]
fn numbers_that_cannot_be_what_they_are_called_are_questioned() {
    let bench = Bench::new();
    for (name, text, words) in [
        (
            "a.csv",
            "GHz;Häviö (dB)\n1;40\n2;41\n",
            "may be a loss; set `columns` (--columns), for example to \"ghz,db\" or \"ghz,loss_db\"",
        ),
        ("a.csv", "GHz,S21 (linear)\n1,-40\n2,-41\n", "negative"),
        ("a.csv", "GHz,Gain (linear)\n1,0.01\n2,0.02\n", "voltages or of powers"),
        ("a.csv", "GHz,P (linear)\n1,0.01\n2,0.02\n", "voltages or of powers"),
        ("a.csv", "GHz,S21 dB,Value\n1,-40,170\n2,-41,-150\n", "moves like a phase"),
        ("a.csv", "GHz,re,im\n1,-40,0\n2,-41,0\n", "as decibels are"),
        ("a.csv", "GHz,dB,phase (rad)\n1,-40,170\n2,-41,-150\n", "wraps as degrees"),
        ("a.csv", "GHz,dB,Vaihe\n1,-40,170\n2,-41,-150\n", "moves like a phase"),
        ("a.csv", "GHz,S21M,S21A\n1,0.01,170\n2,0.02,-150\n", "moves like a phase"),
        ("a.csv", "GHz,log10(|S21|)\n1,-2\n2,-2.1\n", "a factor"),
        ("a.csv", "f (x10^6 Hz),dB\n950,-40\n960,-41\n", "a factor"),
        ("a.csv", "GHz,raw (dB),S21 (dB)\n1,-43,=B2+3\n2,-44,=B3+3\n", "has no result yet"),
        ("a.s1p", "# GHz S RI\n1 0.01 170\n2 0.02 -150\n", "write MA"),
        ("a.s1p", "# GHz S MA\n1 -40 170\n2 -41 120\n", "write DB"),
    ] {
        assert_refused(bench.read(name, text, ""), words);
    }
    for (name, text, words) in [
        ("a.csv", "GHz,S21 (dB)\n1,40\n2,41\n", "passive link"),
        ("a.csv", "Hz,dB\n950,-40\n960,-41\n", "not radio"),
        ("a.csv", "GHz,dB,deg\n1,-40,3\n2,-41,-3\n", "radians"),
        ("a.csv", "GHz,S21 (dB)\n1,0.01\n2,0.02\n", "a linear size"),
        ("a.csv", "GHz,S21 (dB)\n1,-40\n2,0\n3,0\n", "had not finished"),
        ("a.s1p", "# GHz S DB\n1 0.01 -0.01\n2 -0.01 0.005\n", "write RI"),
    ] {
        assert_warns(bench.read(name, text, "").unwrap().warnings(), Implausible, words);
    }
}

#[test]
fn a_complex_value_is_the_same_however_it_is_laid_out() {
    let bench = Bench::new();
    for (heading, row) in [
        ("Hz S21", "F 0.006 - 0.008i"),
        ("Hz,S21", "F,(0.006, -0.008)"),
        ("Hz,S21", "F,np.complex128(0.006-0.008j)"),
        ("# Hz S21", " (F+0j)  (0.006-0.008j)"),
        ("Hz\tS(2,1)", "F\t0.01 / -53.130102"),
        ("Hz\tV(out)", "F\t(-40dB,-53.130102°)"),
        ("Hz,S21 (dB)", "F,-40∠-53.130102°"),
        ("Hz,S21r,S21i", "F,0.006,-0.008"),
        ("Hz,I (mV),Q (mV)", "F,6,-8"),
        ("Hz,quantity,value", "F,phase_deg,-53.130102\nF,mag_db,-40"),
    ] {
        let rows = ["1e9", "2e9", "3e9"].map(|hz| row.replace('F', hz) + "\n").concat();
        let sweep = bench.read("a.csv", format!("{heading}\n{rows}"), "").unwrap_or_else(|it| panic!("{it}\n{row}"));
        let is_right = |value: &Complex64| (value - Complex64::new(0.006, -0.008)).norm() < 1e-9;
        assert!(sweep.values().len() == 3 && sweep.values().iter().all(is_right), "{row}: {sweep:?}");
    }
}

#[test]
fn positions_may_head_the_columns_or_begin_the_rows() {
    let row = |name: &str, cell: &dyn Fn(u32) -> String| (0..20).fold(name.to_owned(), |row, k| row + "," + &cell(k));
    let rows =
        [row("position", &|k| format!("{} MHz", 950 + k)), row("P1", &|_| "-50".into()), row("P2", &|_| "-40".into())];
    let by_angle = "Frequency (GHz),0°,45°\n1,-50,-40\n2,-51,-41\n".to_owned();
    for (text, name) in [(rows.join("\n") + "\n", "P2"), (by_angle, "45")] {
        assert_eq!(levels_db(&Bench::new().read("a.csv", text, &format!("--parameter {name}")).unwrap())[0], -40.0);
    }
}

#[test]
fn a_phase_that_never_moves_is_no_phase_unless_the_level_is_still_too() {
    let bench = Bench::new();
    for text in
        ["GHz,dB,phase\n1,-40,0\n2,-41,0\n", "GHz,re,im\n1,0.01,0\n2,0.02,0\n", "# GHz S DB R 50\n1 -40 9\n2 -41 9\n"]
    {
        let sweep = bench.read("a.txt", text, "").unwrap();
        assert!(!sweep.has_phase(), "{text}");
        assert_warns(sweep.warnings(), Implausible, "not measured");
    }
    assert!(bench.read("a.txt", "GHz,dB,deg\n1,-40,0\n2,-40,0\n", "").unwrap().has_phase());
}

#[test]
fn what_was_asked_for_is_never_replaced() {
    let bench = Bench::new();
    let two = "GHz,Port A (dB),Port B (dB)\n1,-10,-40\n2,-11,-41\n";
    assert_refused(bench.read("a.csv", two, "--parameter S21"), "which of its traces is S21");
    assert_eq!(levels_db(&bench.read("a.csv", two, "--parameter port_b").unwrap()), [-40.0, -41.0]);
    assert_refused(
        bench.read("a.csv", "# Measurement: S11\nGHz,dB\n1,-10\n2,-11\n", "--parameter S21"),
        "no trace `S21`",
    );
    assert!(bench.read("a.s1p", "! Measurement: S21\n# GHz S DB\n1 -40 1\n2 -41 9\n", "--parameter S21").is_ok());

    let timed = "10:00:00,1,-40,-50\n10:00:01,2,-41,-51\n";
    for columns in ["--columns skip,ghz,db", "--columns ghz,db"] {
        let sweep = bench.read("a.csv", format!("when,GHz,x,y\n{timed}"), columns).unwrap();
        assert_eq!(levels_db(&sweep), [-40.0, -41.0], "{columns}");
    }
}

#[test]
fn traces_with_different_names_are_not_averaged() {
    let (bench, text) = (Bench::new(), "GHz,S21 V (dB),S21 H (dB),S21 H (dBm)\n1,-40,-50,-60\n2,-41,-51,-61\n");
    let sweep = bench.read("a.csv", text, "--average coherent").unwrap();
    assert_eq!(levels_db(&sweep), [-40.0, -41.0]);
    assert_warns(sweep.warnings(), Choice, "v S21, h S21");
    assert_eq!(levels_db(&bench.read("a.csv", text, "--parameter S21_H").unwrap()), [-50.0, -51.0]);
}

#[test]
fn the_columns_that_were_read_are_named() {
    let sweep = Bench::new().read("a.csv", "Note,f/MHz,Perda (dB),PhaseRad\nok,950,40,1\nok,960,41,2\n", "").unwrap();
    assert_eq!(sweep.columns(), "`f/MHz` as MHz, `Perda (dB)` as a loss in dB, `PhaseRad` as radians");
}

#[test]
fn touchstone_may_have_a_number_on_each_line_or_a_comment_that_contradicts_it() {
    let bench = Bench::new();
    let text = "[Version] 2.1\n# GHz S DB\n[Number of Ports] 1\n[Network Data]\n1\n-40\n10\n2\n-41\n20\n[End]\n";
    assert_eq!(levels_db(&bench.read("a.ts", text, "").unwrap()), [-40.0, -41.0]);
    let text = "! freq S11 S12 S21 S22\n# GHz S DB\n1 -9 0 -60 0 -40 0 -9 0\n";
    assert_warns(bench.read("a.s2p", text, "").unwrap().warnings(), Assumption, "lists S12 before S21");
}

#[test]
fn sheets_structures_cells_and_passes_are_chosen() {
    let bench = Bench::new();
    let read = |name, flags| bench.read(name, Fixture::named(name).bytes, flags);
    for name in ["workbook.xlsx", "workbook.ods"] {
        assert_warns(read(name, "").unwrap().warnings(), Choice, "Room, Hall");
        assert_eq!(levels_db(&read(name, "--sheet hall").unwrap())[0], -46.02);
        assert_refused(read(name, "--sheet yard"), "one of Positions, Room, Hall");
    }
    for name in ["matlab_structures.mat", "matlab_7_3_structures.mat", "matlab_cells.mat", "octave.txt"] {
        assert_eq!(levels_db(&read(name, "--sweep 2").unwrap())[0], -46.02, "{name}");
    }
    for name in ["hackrf_sweep.csv", "rtl_power.csv", "mdif_acdata.mdf"] {
        assert_eq!(levels_db(&read(name, "--sweep 2").unwrap())[0], -46.0, "{name}");
    }
    assert_eq!(levels_db(&read("matlab_7_3.mat", "--parameter S12").unwrap())[0], -46.02);
    let stopped = Fixture::named("hackrf_sweep.csv").bytes;
    let sweep = bench.read("a.csv", &stopped[..stopped.len() - 20], "--average profiles").unwrap();
    assert!(is_the_fixture(&sweep) && sweep.repeats().len() == 1);
    assert_warns(sweep.warnings(), Incomplete, "not whole");
}

#[test]
fn a_note_on_a_cell_is_not_its_text_and_a_sheet_must_end() {
    let sheet = "<table><table-row><table-cell><annotation><p>a</p><p>note</p></annotation><p>GHz</p></table-cell>\
        </table-row></table>";
    let read = |xml: &str| files::worksheets(&archive(&[("content.xml", xml.as_bytes())]), 1).unwrap();
    assert_eq!(read(sheet).unwrap()[0].text, "GHz\n");
    assert!(read(sheet.trim_end_matches("</table>")).is_err());
}

#[test]
fn a_compressed_file_reads_like_the_plain_one() {
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(&Fixture::named("touchstone_1.s2p").bytes).unwrap();
    assert!(is_the_fixture(&Bench::new().read("a.s2p.gz", packed.finish().unwrap(), "").unwrap()));
}

#[test]
fn small_files_that_ask_for_much_are_refused() {
    let bench = Bench::new();
    let repeated = r#"<table:table><table:table-row table:number-rows-repeated="1000000">
        <table:table-cell table:number-columns-repeated="16000" office:value="1"/></table:table-row></table:table>"#;
    assert_refused(bench.read("a.ods", archive(&[("content.xml", repeated.as_bytes())]), ""), "limit of 200 MB");
    let nested = "<office:annotation>".repeat(200);
    assert_refused(bench.read("a.ods", archive(&[("content.xml", nested.as_bytes())]), ""), "nested too deeply");
    assert_refused(bench.read("a.h5", include_bytes!("../refused/hdf5_large_chunks.h5"), ""), "once it is unpacked");
    let range = "# name: f\n# type: range\n# base, limit, increment\n0 1e12 1\n";
    assert_refused(bench.read("a.txt", range, ""), "limit of 20000000 numbers");
    assert_refused(bench.read("a.csv", "1 ".repeat(6_000_000), ""), "limit of 10000000 bytes in a line");
    assert_refused(
        bench.read("a.csv", (0..5000u32).map(|byte| (byte * 7) as u8).collect::<Vec<_>>(), ""),
        "binary file",
    );
    let padded = archive(&[("xl/workbook.xml", &vec![b' '; 1_000_001])]);
    assert_eq!(files::worksheets(&padded, 1), Some(Err(files::WorkbookError::TooLarge(1))));
}
