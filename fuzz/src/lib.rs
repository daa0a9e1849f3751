//! What must hold for any bytes. Run a target with `cargo fuzz run -s none text -- -timeout=10`.

use fencepost::Error;
use fencepost::notation::{Lexicon, Notation, ReadOptions, read};

/// A reader never panics, its faults can be drawn, and what it reads is written so that it reads back.
pub fn check_grammar(bytes: &[u8], notation: Option<Notation>, lexicon: Option<Lexicon>) {
    let mut options = ReadOptions::default();
    (options.notation, options.lexicon) = (notation, lexicon);
    match read(bytes, &options) {
        Ok(reading) => {
            let text = reading.grammar.to_string();
            let again = read(text.as_bytes(), &ReadOptions::default()).expect(&text).grammar;
            assert_eq!(serde_json::json!(again), serde_json::json!(reading.grammar), "{text}");
        }
        Err(error) => check_error(&error),
    }
}

pub fn check_error(error: &Error) {
    let Error::Unreadable(faults) = error else { panic!("{error}") };
    assert!(faults.iter().take(3).all(|fault| fault.render("file", false).starts_with("error")));
}
