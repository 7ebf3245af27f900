//! The named levels of clutter.

use crate::{
    context::Context,
    source::Key,
    typed::{CLUTTER_LEVELS, Scalar},
};

/// The share that `clutter` in a table stands for.
pub(crate) fn share(table: &Key, typed: Option<&Scalar>, cx: &mut Context) -> Option<f64> {
    let key = table.field("clutter");
    match typed? {
        Scalar::Text(word) => match CLUTTER_LEVELS.iter().find(|(name, _)| name.eq_ignore_ascii_case(word.trim())) {
            Some(&(_, share)) => Some(share),
            None => cx.unknown(&key, "level of clutter", word, CLUTTER_LEVELS.map(|(name, _)| name)),
        },
        &Scalar::Number(share) if (0.0..=1.0).contains(&share) => Some(share),
        Scalar::Number(share) => {
            cx.refuse(&key, format!("`clutter` is {share}; give a share from 0 to 1, or a level such as \"furnished\""))
        }
    }
}
