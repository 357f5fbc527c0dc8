//! Finds the known name that a misspelt one was meant to be.

/// Longer names get no suggestion, since comparing two costs the product of their lengths.
const MAX_LENGTH: usize = 128;

/// The candidate closest to `name`, if one is within a third of its length in edits.
/// Ties go to the first in alphabetical order, so the order of `candidates` does not matter.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    if name.len() > MAX_LENGTH {
        return None;
    }
    let allowed = (name.len() / 3).clamp(usize::from(name.len() > 1), 3);
    candidates
        .into_iter()
        .filter(|&candidate| candidate != name && candidate.len().abs_diff(name.len()) <= allowed)
        .map(|candidate| (edit_distance(name, candidate), candidate))
        .filter(|&(distance, _)| distance <= allowed)
        .min()
        .map(|(_, candidate)| candidate)
}

/// Insertions, deletions, replacements and swaps of neighbouring bytes, ignoring case.
fn edit_distance(left: &str, right: &str) -> usize {
    let folded = |text: &str| text.to_ascii_lowercase().bytes().map(char::from).collect::<String>();
    strsim::osa_distance(&folded(left), &folded(right))
}
