//! Runs every example in the README and the manual.
//!
//! A page runs from top to bottom in one scratch folder that holds a copy of `scenarios/`. What is done with a fenced
//! block depends on the words after its opening fence:
//!
//! | words | the block |
//! | --- | --- |
//! | `sh` | is run line by line. A line must exit with 0, or as its `# exits N` says |
//! | `console` | likewise for lines after `$ `. The lines below each must be in its output, with numbers within 1% |
//! | `sh norun` | is not run, and may not call `feixe` |
//! | `toml` | must load when it is merged over a small room |
//! | `file=NAME`, `append=NAME` | is written to that file |
//! | `toml cargo`, `json` | must parse |
//! | `rust` | must be part of a source file, where the compiler checks it |
//! | any other language | is prose |

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use scenario::Scenario;

use crate::support::{PROGRAM, Scratch, files_under, project};

const BASE: &str = r#"
rooms = [{ size = [9, 6] }]
transmitters = [{ name = "tx", position = [1.3, 1.2, 1.4] }]
receivers = [{ name = "r", route = [[3, 2, 1.2], [7, 4, 1.2]], count = 3 }]
"#;

struct Block {
    line: usize,
    words: Vec<String>,
    text: String,
}

fn blocks(page: &str) -> Vec<Block> {
    let (mut blocks, mut open) = (Vec::new(), None::<(usize, Block)>);
    for (text, line) in page.lines().zip(1..) {
        match (text.trim_start().strip_prefix("```"), &mut open) {
            (Some(_), Some(_)) => blocks.extend(open.take().map(|(_, block)| block)),
            (Some(words), None) => {
                let words = words.split_whitespace().map(str::to_owned).collect();
                open = Some((text.len() - text.trim_start().len(), Block { line, words, text: String::new() }));
            }
            (None, Some((indent, block))) => block.text.extend([text.get(*indent..).unwrap_or_default(), "\n"]),
            (None, None) => {}
        }
    }
    blocks
}

/// A reader who follows one page.
struct Reader {
    scratch: Scratch,
    folder: PathBuf,
}

impl Reader {
    fn new() -> Self {
        let scratch = Scratch::new();
        for file in files_under(&project("scenarios")) {
            scratch.write(file.strip_prefix(project("")).unwrap().to_str().unwrap(), fs::read(&file).unwrap());
        }
        Self { folder: scratch.path(""), scratch }
    }

    fn follow(&mut self, Block { words, text, .. }: &Block) -> Result<(), String> {
        match words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
            [] => Err("name the block's language".to_owned()),
            [language, option] if option.contains('=') => {
                let (mode, name) = option.split_once('=').unwrap_or_default();
                let path = self.folder.join(name);
                let before =
                    if mode == "append" { fs::read_to_string(&path).map_err(describe)? + "\n" } else { String::new() };
                self.scratch.write(path.to_str().unwrap(), before + text);
                if language == "toml" { Scenario::load(path).map(drop).map_err(describe) } else { Ok(()) }
            }
            ["sh"] => text.replace("\\\n", " ").lines().try_for_each(|line| self.run(line).map(drop)),
            ["sh", "norun"] if text.lines().any(|line| line.starts_with("feixe ")) => {
                Err("`feixe` can be run".to_owned())
            }
            ["console"] => format!("\n{}", text.replace("\\\n", " ")).split("\n$ ").skip(1).try_for_each(|exchange| {
                let (command, shown) = exchange.split_once('\n').unwrap_or((exchange, ""));
                let output = self.run(command)?;
                let missing = shown.lines().find(|shown| !output.lines().any(|line| is_shown_as(line, shown)));
                missing.map_or(Ok(()), |shown| Err(format!("`{command}` does not print\n{shown}\nbut\n{output}")))
            }),
            ["toml"] => {
                let mut scenario: toml::Table = BASE.parse().unwrap();
                scenario.extend(text.parse::<toml::Table>().map_err(describe)?);
                Scenario::parse(scenario.to_string(), self.folder.join("example.toml")).map(drop).map_err(describe)
            }
            ["toml", "cargo"] => text.parse::<toml::Table>().map(drop).map_err(describe),
            ["json"] => serde_json::from_str::<serde_json::Value>(text).map(drop).map_err(describe),
            ["rust"] if !is_in_the_sources(text) => Err("this is in no source file".to_owned()),
            ["bash" | "shell" | "zsh", ..] => Err("mark it `sh`".to_owned()),
            _ => Ok(()),
        }
    }

    /// What a command line prints on both streams.
    fn run(&mut self, line: &str) -> Result<String, String> {
        let status = line.split_once("# exits ").map_or(Ok(0), |(_, rest)| rest[..1].parse()).map_err(describe)?;
        let words = shlex::split(line).ok_or("a quote is not closed")?;
        let words: Vec<&str> = words.iter().map(String::as_str).collect();
        let (words, redirect) = match words[..] {
            [ref words @ .., ">", file] => (words, Some(file)),
            _ => (&words[..], None),
        };
        let arguments = match *words {
            [] => return Ok(String::new()),
            ["cd", folder] => {
                self.folder.push(folder);
                return Ok(String::new());
            }
            ["feixe", ref arguments @ ..] | ["cargo", "run", "--release", "--", ref arguments @ ..] => arguments,
            ["cargo", "run", "--", ref arguments @ ..] => arguments,
            _ => return Err(format!("`{line}` cannot be run here; put it in a block marked `sh norun`")),
        };
        let arguments = arguments.iter().flat_map(|word| self.expand(word));
        let output = Command::new(PROGRAM).current_dir(&self.folder).args(arguments).output().unwrap();
        let printed = String::from_utf8_lossy(&[&output.stderr[..], &output.stdout].concat()).into_owned();
        if output.status.code() != Some(status) {
            return Err(format!("`{line}` ends with {}\n{printed}", output.status));
        }
        redirect
            .into_iter()
            .for_each(|file| self.scratch.write(self.folder.join(file).to_str().unwrap(), &output.stdout));
        Ok(printed)
    }

    /// The files that a shell would put in place of a word with one `*`.
    fn expand(&self, word: &str) -> Vec<String> {
        let names = files_under(&self.folder)
            .into_iter()
            .map(|file| file.strip_prefix(&self.folder).unwrap().display().to_string());
        let fits = |name: &String| {
            word.split_once('*').is_some_and(|(start, end)| name.starts_with(start) && name.ends_with(end))
        };
        Some(names.filter(fits).collect::<Vec<_>>())
            .filter(|names| !names.is_empty())
            .unwrap_or_else(|| vec![word.to_owned()])
    }
}

fn describe(error: impl ToString) -> String {
    error.to_string()
}

/// Whether `shown` has the words of `line`, up to where it breaks off with `...`.
fn is_shown_as(line: &str, shown: &str) -> bool {
    let is_close = |word: &str, shown: &str| {
        let [found, quoted] = [word, shown].map(|word| word.trim_end_matches([',', '.', ';', ':', '%', ')']));
        let last_digit = 0.1f64.powi(quoted.split_once('.').map_or(9, |(_, decimals)| decimals.len() as i32));
        let numbers = found.parse::<f64>().ok().zip(quoted.parse::<f64>().ok());
        word == shown || numbers.is_some_and(|(a, b)| (a - b).abs() <= (0.01 * b.abs()).max(1.01 * last_digit))
    };
    let mut words = line.split_whitespace();
    shown
        .split_whitespace()
        .take_while(|&shown| shown != "...")
        .all(|shown| words.next().is_some_and(|word| is_close(word, shown)))
}

fn is_in_the_sources(code: &str) -> bool {
    let bare = |text: &str| -> String {
        text.lines()
            .flat_map(|line| line.trim_start().trim_start_matches("//!").trim_start_matches("///").split_whitespace())
            .collect()
    };
    let mut sources =
        files_under(&project("crates")).into_iter().filter(|file| file.extension().is_some_and(|it| it == "rs"));
    sources.any(|file| bare(&fs::read_to_string(file).unwrap()).contains(&bare(code)))
}

fn pages() -> Vec<PathBuf> {
    let manual = files_under(&project("docs")).into_iter().filter(|file| file.extension().is_some_and(|it| it == "md"));
    ["README.md", "scenarios/README.md"].map(project).into_iter().chain(manual).collect()
}

fn failures(page: &Path) -> Vec<String> {
    let mut reader = Reader::new();
    let failure = |block: &Block| Some(format!("{}:{}: {}", page.display(), block.line, reader.follow(block).err()?));
    blocks(&fs::read_to_string(page).unwrap()).iter().filter_map(failure).collect()
}

/// `FEIXE_PAGE=tutorial` runs only the pages with that word in their name.
#[test]
fn every_example_works() {
    let wanted = std::env::var("FEIXE_PAGE").unwrap_or_default();
    let pages = pages().into_iter().filter(|page| page.file_name().unwrap().to_string_lossy().contains(&wanted));
    let failures: Vec<String> = pages.flat_map(|page| failures(&page)).collect();
    assert!(failures.is_empty(), "\n{}", failures.join("\n\n"));
}

#[test]
fn every_link_leads_to_a_file() {
    let mut broken = Vec::new();
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let targets = text.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next());
        let local = targets.filter(|target| !target.contains("://"));
        broken.extend(local.map(|target| page.parent().unwrap().join(target)).filter(|file| !file.exists()));
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn a_wrong_example_is_noticed() {
    for page in [
        "```sh\nfeixe simulate nowhere.toml\n```",
        "```console\n$ feixe --version\nfeixe 99.0.0\n```",
        "```toml\n[band]\npoint = 3\n```",
        "```rust\nlet never = compiled();\n```",
    ] {
        assert!(Reader::new().follow(&blocks(page)[0]).is_err(), "{page}");
    }
}
