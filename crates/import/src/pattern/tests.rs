use std::fmt::Write;

use channel::{Frequency, power_to_db};
use raytrace::{Antenna, Vector};

use super::*;

const GHZ: Frequency = Frequency::from_hz(1e9);

fn antenna(text: &str) -> Antenna {
    Antenna::new(parse(text).unwrap().pattern, Vector::z())
}

fn towards(azimuth_deg: f64, elevation_deg: f64) -> Vector {
    let (azimuth, elevation) = (azimuth_deg.to_radians(), elevation_deg.to_radians());
    Vector::new(elevation.cos() * azimuth.cos(), elevation.cos() * azimuth.sin(), elevation.sin())
}

fn gain_dbi(antenna: &Antenna, azimuth_deg: f64, elevation_deg: f64, frequency: Frequency) -> f64 {
    power_to_db(antenna.field(&towards(azimuth_deg, elevation_deg), frequency).norm_squared())
}

/// The heading, and what `row` gives for every θ and φ in steps of 5°.
fn grid(heading: &str, thetas: [i32; 2], phis: [i32; 2], row: impl Fn(f64, f64) -> String) -> String {
    let steps = |[first, last]: [i32; 2]| (first..=last).step_by(5).map(f64::from);
    let rows = steps(thetas).flat_map(|theta| steps(phis).map(move |phi| (theta, phi)));
    rows.fold(format!("{heading}\n"), |text, (theta, phi)| text + &row(theta, phi) + "\n")
}

/// A short dipole's field along θ, which changes its sign past a pole.
fn dipole(theta_deg: f64) -> f64 {
    1.5f64.sqrt() * theta_deg.to_radians().sin()
}

fn dipole_dbi(theta_deg: f64) -> f64 {
    power_to_db(dipole(theta_deg).powi(2))
}

fn cst(total: &str, unit: &str) -> String {
    let parts = format!("Abs(Theta)[{unit:6}]  Phase(Theta)[deg.]  Abs(Phi  )[{unit:6}]  Phase(Phi  )[deg.]");
    format!("Theta [deg.]  Phi   [deg.]  Abs({total})[{unit:6}]  {parts}  Ax.Ratio[dB    ]\n------------")
}

fn dipole_files() -> [String; 10] {
    let sphere = |heading, row: &dyn Fn(f64, f64) -> String| grid(heading, [0, 180], [0, 360], row);
    let cut = |name: &str, loss: &dyn Fn(f64) -> f64| {
        grid(name, [0, 355], [0, 0], |angle, _| format!("{angle} {}", loss(angle)))
    };
    [
        sphere("theta_deg,phi_deg,gain_dbi", &|theta, phi| format!("{theta},{phi},{}", dipole_dbi(theta))),
        sphere("Range 2\nTheta [°];Phi [°];E_theta (dBi);E_theta (deg);E_phi (dBi);E_phi (deg)", &|theta, phi| {
            format!("{theta};{phi};{};0;-inf;0", dipole_dbi(theta)).replace('.', ",")
        }),
        grid("phi theta Re(Etheta) Im(Etheta) Re(Ephi) Im(Ephi)", [-180, 180], [0, 175], |theta, phi| {
            format!("{phi} {theta} {} 0 0 0", 7.0 * dipole(theta))
        }),
        grid("elevation_deg\tgain_dbi", [-90, 90], [0, 0], |angle, _| format!("{angle}\t{}", dipole_dbi(90.0 - angle))),
        grid("angle_deg,horizontal_dbi,vertical_dbi", [-180, 180], [0, 0], |angle, _| {
            format!("{angle},{},{}", dipole_dbi(90.0), dipole_dbi(90.0 - angle))
        }),
        sphere("0 180 37\n0 360 73\nFrequencies 1\nFrequency 1e9", &|theta, _| {
            format!("{} 0 0 0", 9.0 * dipole(theta))
        }),
        sphere(&cst("Dir.", "dBi"), &|theta, phi| {
            format!("{theta} {phi} 0 {} 0 -200 0 40", dipole_dbi(theta).max(-200.0))
        }),
        sphere(&cst("Grlz", ""), &|theta, phi| format!("{theta} {phi} 0 {:e} 0 0 0 40", dipole(theta).powi(2))),
        sphere(&cst("E   ", "V/m"), &|theta, phi| format!("{theta} {phi} 0 {} 0 0 0 40", 8.0 * dipole(theta))),
        format!("NAME dipole\nFREQUENCY 1000\nGAIN {}\n", dipole_dbi(90.0) - 2.15)
            + &cut("HORIZONTAL 72", &|_| 0.0)
            + &cut("VERTICAL 72", &|angle| (dipole_dbi(90.0) - dipole_dbi(90.0 + angle)).min(200.0)),
    ]
}

#[test]
fn a_dipole_in_every_format_equals_the_built_in_one() {
    let built_in = Antenna::new(Pattern::ShortDipole, Vector::z());
    for text in dipole_files() {
        let table = antenna(&text);
        for direction in (0..200).map(|step| towards(37.7 * f64::from(step), 0.9 * f64::from(step) - 89.7)) {
            let error = (table.field(&direction, GHZ) - built_in.field(&direction, GHZ)).norm();
            assert!(error < 2e-4, "{error} towards {direction} in {}", &text[..60]);
        }
    }
}

#[test]
fn planet_angles_run_clockwise_and_downwards_and_files_can_be_joined() {
    let mut text = String::new();
    for (mhz, gain) in [(1000, "5 dBi"), (2000, "3.85")] {
        let cut = |name, peak: f64| {
            grid(name, [0, 355], [0, 0], |angle, _| {
                format!("{angle}\t{}", 10.0 - 10.0 * (angle - peak).to_radians().cos())
            })
        };
        write!(
            text,
            "NAME panel\nFREQUENCY {mhz}\nGAIN {gain}\n{}{}",
            cut("HORIZONTAL 72", 10.0),
            cut("VERTICAL 72", 10.0)
        )
        .unwrap();
    }
    let panel = antenna(&text);
    let below_peak = |off_deg: f64| 10.0 * off_deg.to_radians().cos() - 10.0;
    for (azimuth, elevation, off) in
        [(-10.0, -10.0, 0.0), (-10.0, 0.0, 10.0), (-10.0, 30.0, 40.0), (170.0, 20.0, 170.0)]
    {
        assert!(
            (gain_dbi(&panel, azimuth, elevation, GHZ) - 5.0 - below_peak(off)).abs() < 1e-6,
            "{azimuth} {elevation}"
        );
    }
    assert!((gain_dbi(&panel, -10.0, -10.0, Frequency::from_hz(2e9)) - 6.0).abs() < 1e-6);
}

/// A Planet file with beams at these azimuths, tilted down by 5°.
fn sector(header: &str, azimuths_deg: &[f64]) -> String {
    let loss = |angle: f64, peak: f64, width: f64| {
        (12.0 * (((angle - peak + 540.0) % 360.0 - 180.0) / width).powi(2)).min(30.0)
    };
    let horizontal = |angle| azimuths_deg.iter().map(|&peak| loss(angle, peak, 35.0)).fold(30.0, f64::min);
    grid(&format!("GAIN 17 dBi\n{header}\nHORIZONTAL 72"), [0, 355], [0, 0], |angle, _| {
        format!("{angle} {}", horizontal(angle))
    }) + &grid("VERTICAL 72", [0, 355], [0, 0], |angle, _| format!("{angle} {}", loss(angle, 5.0, 10.0)))
}

#[test]
fn planet_cuts_go_through_the_beam_wherever_it_points() {
    for azimuths_deg in [&[0.0][..], &[30.0], &[330.0], &[30.0, 300.0], &[120.0]] {
        let panel = antenna(&sector("", azimuths_deg));
        for &azimuth in azimuths_deg {
            for (aside, elevation, loss_db) in
                [(0.0, -5.0, 0.0), (0.0, 0.0, 3.0), (0.0, -15.0, 12.0), (35.0, -5.0, 12.0)]
            {
                let found_dbi = gain_dbi(&panel, aside - azimuth, elevation, GHZ);
                assert!(
                    (found_dbi - 17.0 + loss_db).abs() < 0.1,
                    "{found_dbi} at {aside}, {elevation} of {azimuths_deg:?}"
                );
            }
        }
    }
}

#[test]
fn a_planet_file_may_state_its_polarisation() {
    let stated = |header: &str| parse(&sector(header, &[0.0])).unwrap().polarization;
    for (header, expected) in [
        ("POLARIZATION Horizontal", Polarization::HORIZONTAL),
        ("Polarisation\tV-Pol", Polarization::VERTICAL),
        ("POLARIZATION Slant -45°", Polarization::Linear { slant_deg: -45.0 }),
        ("POLARIZATION +45", Polarization::Linear { slant_deg: 45.0 }),
        ("POLARIZATION Right hand circular", Polarization::RightHand),
    ] {
        assert_eq!(stated(header).unwrap(), Some(expected), "{header}");
    }
    assert_eq!(stated("").unwrap(), None);
    for header in ["POLARIZATION +/-45", "POLARIZATION H\nPOLARIZATION V", "COMMENT -45 degrees polarization"] {
        assert!(stated(header).is_err(), "{header}");
    }
}

#[test]
fn a_column_of_frequencies_makes_the_pattern_vary() {
    let table = antenna(&grid("freq [MHz],theta,gain_dbi", [0, 180], [0, 0], |theta, _| {
        format!("1000,{theta},0\n2000,{theta},-20")
    }));
    assert!((table.field(&Vector::x(), Frequency::from_hz(1.5e9)).norm() - 0.55).abs() < 1e-9);
}

#[test]
fn faults_name_their_line_and_remedy() {
    for (text, line, words) in [
        ("theta,phi,level\n0,0,1\n", 1, "`gain_dbi`"),
        ("freq,theta,gain_dbi\n1,0,1\n", 1, "with the unit"),
        ("theta,gain_dbi\n0,1\n10,x\n", 3, "`x` is not a number"),
        ("theta,gain_dbi\n0,0\n30,0\n60,0\n90,0\n", 2, "part of the sphere"),
        (&cst("Gain", "dB").replace("Abs(Theta", "Abs(Left "), 1, "spherical axes"),
        ("HORIZONTAL 360\n0 0\n", 1, "GAIN"),
        ("0 180 99999\n0 360 99999\n0 0 0 0\n", 3, "limit"),
    ] {
        let fault = parse(text).unwrap_err();
        assert!(fault.line == Some(line) && fault.message.contains(words), "{fault:?}");
    }
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    for text in dipole_files() {
        let cut = &text[..text.floor_char_boundary(text.len() * 2 / 3)];
        assert!(parse(cut).is_err(), "{}", &text[..60]);
    }
}

/// Set `FEIXE_FUZZ_CASES` for a longer run.
#[test]
fn random_changes_never_cause_a_panic() {
    const TOKENS: [&str; 14] =
        ["\n", ",", " ", "\"", "é", "-", "0", "9", ".", "e308", "e-320", "-inf", "99999999999", "180"];
    let coarse = |row: &dyn Fn(u32, u32) -> String| {
        (0..20).map(|index| row(index / 4 * 45, index % 4 * 90) + "\n").collect::<String>()
    };
    let circle = |row: &dyn Fn(u32) -> String| (0..8).map(|index| row(index * 45) + "\n").collect::<String>();
    let seeds = [
        format!(
            "freq_ghz,theta,phi,gain_dbi\n{}",
            coarse(&|theta, phi| format!("1,{theta},{phi},-1\n2,{theta},{phi},0"))
        ),
        format!(
            "theta phi e_theta_re e_theta_im e_phi_re e_phi_im\n{}",
            coarse(&|theta, phi| format!("{theta} {phi} 1 2 3 4"))
        ),
        format!("{}\n{}", cst("Gain", "dB"), coarse(&|theta, phi| format!("{theta} {phi} 0 -3 10 -4 20 40"))),
        format!("0 180 5\n0 270 4\nFrequencies 1\nFrequency 1e9\n{}", coarse(&|_, _| "1 2 3 4".into())),
        format!("angle,horizontal_dbi,vertical_dbi\n{}", circle(&|angle| format!("{angle},-1,-2"))),
        format!("FREQUENCY 1000\nGAIN 0\nHORIZONTAL 8\n{0}VERTICAL 8\n{0}", circle(&|angle| format!("{angle} 3"))),
    ];
    assert!(seeds.iter().all(|text| parse(text).is_ok()));
    let mut state = 1u64;
    let mut below = |limit: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as usize % limit
    };
    for _ in 0..std::env::var("FEIXE_FUZZ_CASES").map_or(500, |cases| cases.parse().unwrap()) {
        let mut text = seeds[below(seeds.len())].clone();
        for _ in 0..=below(3) {
            let at = text.floor_char_boundary(below(text.len() + 1));
            let longest = 1 << below(6);
            let end = text.floor_char_boundary(at + below(longest));
            text.replace_range(at..end, TOKENS.get(below(TOKENS.len() + 2)).unwrap_or(&""));
        }
        let gain = std::panic::catch_unwind(|| {
            parse(&text)
                .map_or(0.0, |table| Antenna::new(table.pattern, Vector::z()).field(&towards(200.0, 50.0), GHZ).norm())
        });
        assert!(gain.is_ok_and(f64::is_finite), "{text}");
    }
}
