//! The lines and numbers of a pattern file.

use crate::fault::Fault;

/// Each line that is not blank, with its number.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let lines =
        (1..).zip(text.lines().map(|line| line.trim_matches(|c: char| c.is_whitespace() || ",;\"".contains(c))));
    lines.filter(|(_, line)| !line.is_empty())
}

/// The `N` numbers of a line, whatever separates them.
pub(super) fn numbers<const N: usize>(line: &str) -> Option<[f64; N]> {
    files::Separator::ALL.into_iter().find_map(|separator| {
        let cells = separator.split(line);
        // No angle or level is in the thousands, so a comma that does not separate marks decimals.
        let number = |cell: &str| cell.replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite());
        cells.iter().map(|cell| number(cell)).collect::<Option<Vec<_>>>()?.try_into().ok()
    })
}

pub(super) fn expected(line: usize, what: &str, found: &str) -> Fault {
    Fault::at(line, format!("expected {what}, but found `{}`; mend the file or export it again", files::excerpt(found)))
}

pub(super) fn cut_short(text: &str) -> Fault {
    Fault::at(text.lines().count(), "the file ends before the pattern does; export it again")
}
