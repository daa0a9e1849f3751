//! The terminals that stand for a word that a trained grammar has not seen.
//!
//! Stored grammars rely on these spellings, so they belong to the format version.

/// From the most telling to the least: `<unk-Cap-ing>`, `<unk-Cap-ng>`, `<unk-Cap-g>`, `<unk-Cap>`,
/// `<unk>`. A capital at the start of a sentence says little, so it has a name of its own.
pub(crate) fn shapes(word: &str, is_first: bool) -> impl Iterator<Item = String> {
    let has = |kind: fn(char) -> bool| word.contains(kind);
    let case = match (word.starts_with(char::is_uppercase), has(char::is_lowercase)) {
        (true, true) if is_first => "First",
        (true, true) => "Cap",
        (_, false) if has(char::is_uppercase) => "CAPS",
        _ if has(char::is_alphabetic) => "low",
        _ if has(char::is_numeric) => "num",
        _ => "sign",
    };
    let digits = if has(char::is_alphabetic) && has(char::is_numeric) { "-num" } else { "" };
    let dash = if has(char::is_alphanumeric) && word.contains('-') { "-dash" } else { "" };
    let endings = [3, 2, 1].into_iter().filter_map(move |length| {
        let (start, _) = word.char_indices().nth_back(length - 1)?;
        let (stem, ending) = word.split_at(start);
        let tells = stem.chars().count() >= 2 && ending.chars().all(char::is_alphabetic);
        tells.then(|| format!("<unk-{case}{digits}{dash}-{}>", ending.to_lowercase()))
    });
    let general = [format!("<unk-{case}{digits}{dash}>"), format!("<unk-{case}>"), "<unk>".into()];
    endings.chain(general)
}
