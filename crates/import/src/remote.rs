//! Files that are named by an address.

use crate::fault::Fault;

/// Refuses a URL or a network path, also where a folder has been put before it.
pub fn refuse_remote(name: &str) -> Result<(), Fault> {
    let start = name.find("://").map(|at| name[..at].rfind(['/', '\\']).map_or(0, |slash| slash + 1));
    match start.or((name.starts_with("//") || name.starts_with("\\\\")).then_some(0).filter(|_| cfg!(not(windows)))) {
        Some(start) => Err(Fault::new(format!(
            "`{}` is a remote file, and nothing is fetched; copy it here, and give its relative path",
            files::excerpt(&name[start..])
        ))),
        None => Ok(()),
    }
}
