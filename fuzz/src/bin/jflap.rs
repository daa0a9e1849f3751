#![no_main]

use fencepost::notation::Notation;
use fencepost_fuzz::check_grammar;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| check_grammar(bytes, Some(Notation::Jflap), None));
