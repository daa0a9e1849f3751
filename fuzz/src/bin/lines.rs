#![no_main]

use fencepost::notation::LineReader;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut reader = LineReader::new(bytes, None).unwrap();
    while let Some(lines) = reader.next_lines(3).ok().filter(|lines| !lines.is_empty()) {
        assert!(lines.ends_with('\n') && !lines.contains('\r'));
    }
});
