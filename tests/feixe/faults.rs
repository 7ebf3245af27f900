//! What goes wrong around the program: no fault may cost a file or leave half of one.

use std::{fs, path::Path};

use crate::{
    simulate::{TWO_WALLS, free_space, scratch_with},
    support::Scratch,
};

fn names_in(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).into_iter().flatten();
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

/// [`TWO_WALLS`] with its own simulation as the sweeps of `near` and `desk`.
pub(crate) fn campaign() -> Scratch {
    let measurement = |name| format!("[[measurements]]\nreceiver = '{name}'\nfile = 'sweeps/tx_{name}.s2p'\n");
    let scratch = scratch_with(TWO_WALLS);
    scratch.run(&["simulate", "room.toml", "--out", "sweeps"]).succeeded();
    scratch.write("room.toml", format!("{TWO_WALLS}{}{}", measurement("near"), measurement("desk")));
    scratch
}

#[test]
fn no_output_replaces_an_input() {
    let scratch = campaign();
    let inputs = || ["room.toml", "sweeps/tx_desk.s2p"].map(|name| scratch.read(name));
    let before = inputs();
    let attempts: [&[&str]; 7] = [
        &["simulate", "room.toml", "--report", "./room.toml"],
        &["simulate", "room.toml", "--out", "sweeps"],
        &["compare", "room.toml", "--report", "sweeps/../sweeps/tx_desk.s2p"],
        &["analyze", "sweeps/tx_desk.s2p", "--report", "sweeps/tx_desk.s2p"],
        &["convert", "sweeps/tx_desk.s2p", "sweeps/tx_desk.s2p"],
        &["calibrate", "room.toml", "--out", "room.toml"],
        &["calibrate", "room.toml", "--out", "fitted.toml", "--report", "room.toml"],
    ];
    for arguments in attempts {
        scratch.run(arguments).refused(&["is an input"]);
    }
    scratch.run(&["calibrate", "room.toml", "--out", "both", "--report", "./both"]).refused(&["a name of its own"]);
    assert_eq!(inputs(), before);
}

#[test]
fn names_neither_leave_the_folder_nor_collide_in_it() {
    let receivers = ["a/../../b", "a_______b", "R", "r"].iter().zip(1..);
    let receivers: String =
        receivers.map(|(name, x)| format!("[[receivers]]\nname = '{name}'\nposition = [{x}, 0, 0]\n")).collect();
    let scratch = scratch_with(&(free_space([]).replace("'tx'", "'../tx'") + &receivers));
    let json = scratch.run(&["simulate", "room.toml", "--json", "--out", "deep/out", "--paths"]).json();
    scratch.run(&["map", "room.toml", "--spacing", "2", "--out", "deep/maps"]).succeeded();
    scratch.run(&["simulate", "room.toml", "--figures", "deep/figures"]).succeeded();

    assert_eq!(names_in(&scratch.path("")), ["deep", "room.toml"]);
    assert_eq!(names_in(&scratch.path("deep")), ["figures", "maps", "out"]);
    let file = |link: &serde_json::Value| link["file"].as_str().unwrap().to_owned();
    let files: Vec<_> = json["links"].as_array().unwrap().iter().map(file).collect();
    assert!(files.iter().all(|file| scratch.path(file).is_file()));
    assert_eq!(files.iter().map(|file| file.to_lowercase()).collect::<std::collections::HashSet<_>>().len(), 4);
}

#[test]
fn one_bad_sweep_is_reported_and_the_others_are_compared() {
    let scratch = campaign();
    scratch.write("sweeps/tx_near.s2p", "# Hz S RI R 50\n950e6 0 0 0.1\n");
    let run = scratch.run(&["compare", "room.toml", "--json", "--report", "report.html"]);
    let json: serde_json::Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!(json["links"].as_array().unwrap().iter().map(|link| &link["receiver"]).collect::<Vec<_>>(), ["desk"]);
    assert_eq!(json["failures"][0]["file"], "sweeps/tx_near.s2p");
    assert!(scratch.read("report.html").contains("tx_near.s2p"));
    run.refused(&["tx_near.s2p:2", "1 of 2 sweeps"]);
}

#[test]
fn a_sweep_that_is_not_chosen_is_not_read_and_still_not_overwritten() {
    let scratch = campaign();
    scratch.write("sweeps/tx_near.s2p", "damaged");
    for job in [&["compare", "room.toml"][..], &["calibrate", "room.toml", "--out", "fitted.toml"]] {
        let run = |more: &[&str]| scratch.run(&[job, more].concat());
        let json = run(&["--receiver", "desk", "--transmitter", "tx", "--json"]).json();
        assert_eq!(
            json["links"].as_array().unwrap().iter().map(|link| &link["receiver"]).collect::<Vec<_>>(),
            ["desk"]
        );
        run(&["--receiver", "desk", "--report", "sweeps/tx_near.s2p"]).refused(&["is an input"]);
        run(&["--receiver", "dsek"]).refused(&["did you mean `desk`?"]);
    }
    assert!(scratch.read("fitted.toml").contains("tx_near.s2p"));
}

#[test]
fn a_place_that_cannot_be_written_is_named_and_keeps_what_it_had() {
    let scratch = scratch_with(TWO_WALLS);
    scratch.write("report.html", "old");
    let mut permissions = fs::metadata(scratch.path("report.html")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(scratch.path("report.html"), permissions).unwrap();
    scratch.run(&["simulate", "room.toml", "--report", "report.html"]).refused(&["report.html", "read-only"]);
    scratch.run(&["simulate", "room.toml", "--out", "report.html/out"]).refused(&["report.html", "cannot be written"]);
    assert_eq!(scratch.read("report.html"), "old");
    assert_eq!(names_in(&scratch.path("")), ["report.html", "room.toml"]);
}

#[test]
fn the_shell_completes_commands_and_flags() {
    let script = Scratch::new().run(&["completions", "bash"]).succeeded().stdout;
    assert!(["simulate", "calibrate", "--report", "--spacing"].iter().all(|word| script.contains(word)));
}

#[cfg(target_os = "linux")]
mod linux {
    use std::{
        os::unix::{fs::PermissionsExt, process::ExitStatusExt},
        process::{Command, Stdio},
        time::Duration,
    };

    use super::*;
    use crate::support::{PROGRAM, Run};

    fn feixe(scratch: &Scratch, arguments: &[&str]) -> Command {
        let mut command = Command::new(PROGRAM);
        command.current_dir(scratch.path("")).args(arguments);
        command
    }

    #[test]
    fn a_closed_pipe_is_quiet_and_the_files_are_still_written() {
        let scratch = scratch_with(&TWO_WALLS.replace("max_interactions = 1", "max_interactions = 2"));
        let commands: [&[&str]; 4] = [
            &["simulate", "room.toml", "--quiet", "--report", "report.html"],
            &["simulate", "room.toml", "--quiet", "--json"],
            &["completions", "zsh"],
            &["--help"],
        ];
        for arguments in commands {
            let (reader, writer) = std::io::pipe().unwrap();
            drop(reader);
            assert_eq!(Run::of(feixe(&scratch, arguments).stdout(writer)).succeeded().stderr, "");
        }
        assert!(scratch.read("report.html").trim_end().ends_with("</html>"));
    }

    #[test]
    fn a_full_disk_leaves_the_old_result_and_no_piece_of_the_new() {
        let scratch = scratch_with(TWO_WALLS);
        scratch.write("out/report.html", "old");
        for more in [["--report", "out/report.html"], ["--out", "out"]] {
            scratch
                .run_limited("-f 8", &[["simulate", "room.toml"], more].concat())
                .refused(&["out/", "free some space"]);
        }
        assert_eq!(names_in(&scratch.path("out")), ["report.html"]);
        assert_eq!(scratch.read("out/report.html"), "old");

        let full = fs::File::options().write(true).open("/dev/full").unwrap();
        Run::of(feixe(&scratch, &["simulate", "room.toml"]).stdout(full)).refused(&["standard output"]);
    }

    #[test]
    fn a_read_only_folder_is_refused() {
        let scratch = scratch_with(TWO_WALLS);
        let mut folder = scratch.path("locked");
        fs::create_dir(&folder).unwrap();
        fs::set_permissions(&folder, fs::Permissions::from_mode(0o555)).unwrap();
        // Permissions do not bind the superuser, but nobody can make a file in /proc.
        if fs::write(folder.join("probe"), "").is_ok() {
            folder = "/proc".into();
        }
        let folder = folder.to_str().unwrap();
        scratch.run(&["simulate", "room.toml", "--out", folder]).refused(&[folder, "cannot be written"]);
    }

    #[test]
    fn ctrl_c_leaves_only_whole_files() {
        let scratch = scratch_with(&("[band]\npoints = 20001\n".to_owned() + &free_space((1..=2000).map(f64::from))));
        let mut child =
            feixe(&scratch, &["simulate", "room.toml", "--out", "out"]).stdout(Stdio::null()).spawn().unwrap();
        while names_in(&scratch.path("out")).len() < 4 && child.try_wait().unwrap().is_none() {
            std::thread::sleep(Duration::from_millis(2));
        }
        Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
        assert_eq!(child.wait().unwrap().signal(), Some(2));
        for name in names_in(&scratch.path("out")) {
            let rows =
                scratch.read(&format!("out/{name}")).lines().filter(|line| !line.starts_with(['!', '#'])).count();
            assert!(name.ends_with(".s2p") && rows == 20001, "{name} has {rows} rows");
        }
    }
}
