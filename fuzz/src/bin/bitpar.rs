#![no_main]

use fencepost::notation::{Lexicon, Notation};
use fencepost_fuzz::{check_error, check_grammar};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (rules, words) = bytes.split_at(bytes.len() / 2);
    match Lexicon::read(words, None) {
        Ok(lexicon) => check_grammar(rules, Some(Notation::Bitpar), Some(lexicon)),
        Err(error) => check_error(&error),
    }
});
