//! Puts the results in the performance page.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};

const PAGE: &str = "performance.md";
const CHART: &str = "performance.svg";
const START: &str = "<!-- results: written by the benchmark -->";
const END: &str = "<!-- end of results -->";

pub fn write(docs: &Path, report: &str, chart: &str) -> Result<()> {
    let path = docs.join(PAGE);
    let page =
        fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.display()))?;
    let marked =
        page.split_once(START).and_then(|(before, rest)| Some((before, rest.split_once(END)?.1)));
    let (before, after) =
        marked.with_context(|| format!("{PAGE} needs `{START}` and then `{END}`"))?;
    let image = format!("![Each workload's time against the faster of LuaJIT and Node]({CHART})");
    fs::write(docs.join(CHART), chart)?;
    Ok(fs::write(path, format!("{before}{START}\n\n{image}\n\n{report}\n\n{END}{after}"))?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_marked_region_of_the_real_page_changes() {
        let docs = tempfile::tempdir().unwrap();
        let original = fs::read_to_string(crate::repository().join("docs").join(PAGE)).unwrap();
        fs::write(docs.path().join(PAGE), &original).unwrap();
        write(docs.path(), "STALE", "<svg/>").unwrap();
        write(docs.path(), "FRESH", "<svg/>").unwrap();

        let page = fs::read_to_string(docs.path().join(PAGE)).unwrap();
        assert!(page.contains("FRESH") && !page.contains("STALE"));
        assert!(page.starts_with(original.split_once(START).unwrap().0));
        assert!(page.ends_with(original.split_once(END).unwrap().1));
        assert_eq!(fs::read_to_string(docs.path().join(CHART)).unwrap(), "<svg/>");
    }

    #[test]
    fn a_page_without_markers_is_left_alone() {
        let docs = tempfile::tempdir().unwrap();
        fs::write(docs.path().join(PAGE), "Prose").unwrap();
        assert!(write(docs.path(), "FRESH", "<svg/>").is_err());
        assert_eq!(fs::read_to_string(docs.path().join(PAGE)).unwrap(), "Prose");
    }
}
